// What happened to a flight, and when it became known. Where a file leaves the time open, the latest that fits is
// taken, so that nothing is learned too soon.
import { parseFlag } from '../../files/cells.js';
import type { Rows } from '../../files/rows.js';
import { instantIn } from './clocks.js';
import { faultIn, isBad } from './faults.js';
import type { FlightFile } from './file.js';
import { DAY_MINUTES, type FlightRow } from './row.js';

const LATE_MINUTES = 15;
const LEAST_DELAY = -DAY_MINUTES;
const MOST_DELAY = 7 * DAY_MINUTES;
/** A clock time further ahead of the schedule than this is taken for the next day's. */
const MOST_EARLY = 180;
/** Stands in for a missing schedule. Boston to Honolulu takes a little less. */
const LONGEST_FLIGHT = 720;

function flagIn(rows: Rows, column: number): number {
  const value = rows.number(column);
  if (value === 0 || value === 1) return value;
  return rows.isMissing(column) ? NaN : parseFlag(rows.text(column), rows.decimal);
}

/** The later of two times, of which the second may be missing. */
function notBefore(time: number, bound: number): number {
  return bound > time ? bound : time;
}

function readDeparture(rows: Rows, { columns, dateOrder }: FlightFile, row: FlightRow): string | undefined {
  const column = columns.DepDelay >= 0 ? columns.DepDelay : columns.DepDelayClipped;
  const delay = rows.number(column);
  if (isBad(rows, column, delay, LEAST_DELAY, MOST_DELAY)) return faultIn(rows, column, 'departure delay');
  row.actualDeparture = row.departure + delay;
  if (delay === delay && (delay !== 0 || column === columns.DepDelay)) return undefined;
  const byClock = instantIn(rows, columns.DepTime, row.origin.zone, row.departure - MOST_EARLY, dateOrder);
  const minutes = byClock - row.departure;
  if (minutes >= LEAST_DELAY && minutes <= (delay === 0 ? 0 : MOST_DELAY)) row.actualDeparture = byClock;
  return undefined;
}

function arrivalByClock(rows: Rows, { columns, dateOrder }: FlightFile, row: FlightRow): number {
  const left = notBefore(row.departure - MOST_EARLY, row.actualDeparture);
  const time = instantIn(rows, columns.ArrTime, row.dest.zone, left, dateOrder);
  return time > left && time <= row.departure + MOST_DELAY ? time : NaN;
}

function readLanding(rows: Rows, file: FlightFile, row: FlightRow): string | undefined {
  const { columns } = file;
  const column = columns.ArrDelay >= 0 ? columns.ArrDelay : columns.ArrDelayClipped;
  let delay = rows.number(column);
  if (isBad(rows, column, delay, LEAST_DELAY, MOST_DELAY)) return faultIn(rows, column, 'arrival delay');
  const flag = delay === delay ? NaN : flagIn(rows, columns.ArrDel15);
  if (delay !== delay && isBad(rows, columns.ArrDel15, flag, 0, 1)) return faultIn(rows, columns.ArrDel15, 'ArrDel15');
  if (column < 0 || (delay === 0 && column === columns.ArrDelayClipped)) {
    const minutes = arrivalByClock(rows, file, row) - row.arrival;
    const agrees = column < 0 ? flag !== Number(minutes < LATE_MINUTES) : minutes <= 0;
    if (agrees && minutes === minutes) delay = minutes;
  }
  row.label = delay === delay ? Number(delay >= LATE_MINUTES) : flag;
  if (row.label !== row.label) return undefined;
  row.status = 'landed';
  row.delayMinutes = delay;
  const after = delay === delay ? delay : LATE_MINUTES;
  if (row.arrival === row.arrival) row.outcomeTime = row.arrival + after;
  else row.outcomeTime = arrivalByClock(rows, file, row) || row.departure + LONGEST_FLIGHT + Math.max(after, 0);
  return undefined;
}

function divert(rows: Rows, file: FlightFile, row: FlightRow): void {
  const block = row.arrival - row.departure || LONGEST_FLIGHT;
  const overdue = notBefore(row.departure + block + LATE_MINUTES, row.actualDeparture + block);
  row.status = 'diverted';
  row.outcomeTime = notBefore(overdue, arrivalByClock(rows, file, row));
}

/** Fills in the departure and the outcome of a row whose schedule is known, or gives the reason why not. */
export function readOutcome(rows: Rows, file: FlightFile, row: FlightRow): string | undefined {
  const { columns } = file;
  row.status = undefined;
  row.outcomeTime = row.delayMinutes = row.label = NaN;
  const cancelled = flagIn(rows, columns.Cancelled);
  const diverted = flagIn(rows, columns.Diverted);
  if (isBad(rows, columns.Cancelled, cancelled, 0, 1)) return faultIn(rows, columns.Cancelled, 'cancelled flag');
  if (isBad(rows, columns.Diverted, diverted, 0, 1)) return faultIn(rows, columns.Diverted, 'diverted flag');
  const fault = readDeparture(rows, file, row) ?? (cancelled || diverted ? undefined : readLanding(rows, file, row));
  if (fault) return fault;
  if (row.status === undefined) {
    // nycflights has neither flag: a cancelled flight never left, and a diverted one arrived without a delay.
    const neverLeft = columns.DepTime >= 0 && row.actualDeparture !== row.actualDeparture;
    const strayed = columns.ArrDelay >= 0 && !rows.isMissing(columns.ArrTime);
    if (cancelled) row.status = 'cancelled';
    else if (diverted || (columns.Diverted < 0 && strayed)) divert(rows, file, row);
    else if (columns.Cancelled < 0 && neverLeft) row.status = 'cancelled';
    else return undefined;
  }
  row.outcomeTime = notBefore(notBefore(row.departure, row.actualDeparture), row.outcomeTime);
  return undefined;
}
