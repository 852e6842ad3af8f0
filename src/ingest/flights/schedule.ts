import { CellCache } from '../../files/cellCache.js';
import { parseNumber } from '../../files/cells.js';
import { dayNumber, formatDay, monthNamed, parseDateTime } from '../../files/dates.js';
import type { Rows } from '../../files/rows.js';
import { MINUTE } from '../../time/duration.js';
import { zoneNamed } from '../../time/zones.js';
import { clockBefore, instantIn, nextClock, stampIn, utcOf } from './clocks.js';
import { faultIn } from './faults.js';
import type { FlightFile } from './file.js';
import { DAY_MINUTES, type FlightRow } from './row.js';

const [FIRST_DAY, LAST_DAY] = [dayNumber(1900, 1, 1), dayNumber(2199, 12, 31)];
/** The number that a spreadsheet has for 1 January 1970. */
const FIRST_SERIAL = 25_569;
const OWN_ID = /^(\d{4}-\d\d-\d\d)\/.*\/([01]\d|2[0-4])([0-5]\d)(\/\d+)?$/;
const UTC = zoneNamed('UTC');

/** The delay, where it is exact: a clipped 0 hides how early the flight was. */
function exactDelay(rows: Rows, signed: number, clipped: number): number {
  return signed >= 0 ? rows.number(signed) : rows.number(clipped) || NaN;
}

/** Reads when a flight is due to leave and to arrive. */
export class ScheduleReader {
  private readonly dates: CellCache<number>;
  private readonly days = new Map<number, number>();

  constructor(private readonly file: FlightFile) {
    this.dates = new CellCache(file.columns.Date, 'Date', (text) => {
      const number = parseNumber(text, file.table.decimal);
      if (Number.isInteger(number) && number >= FIRST_SERIAL && number < 100_000) return number - FIRST_SERIAL;
      return parseDateTime(number > 0 ? String(number) : text, file.dateOrder)?.day ?? NaN;
    });
  }

  /** Fills in the row, whose airports are known, or gives the reason why not. */
  read(rows: Rows, row: FlightRow): string | undefined {
    const { columns, stamped, dateOrder } = this.file;
    row.arrival = NaN;
    const fault = stamped ? this.readStamp(rows, row) : this.readDateAndClock(rows, row);
    if (fault) return fault;
    if (row.day < FIRST_DAY || row.day > LAST_DAY) return `bad date: ${formatDay(row.day)}`;
    if (row.arrival === row.arrival) return undefined;
    const zone = columns.FlightId >= 0 && stamped ? UTC : row.dest.zone;
    row.arrival = instantIn(rows, columns.ScheduledArrival, zone, row.departure, dateOrder);
    if (row.arrival > row.departure && row.arrival <= row.departure + 2 * DAY_MINUTES) return undefined;
    if (!rows.isMissing(columns.ScheduledArrival)) return faultIn(rows, columns.ScheduledArrival, 'scheduled arrival');
    row.arrival = row.departure + this.elapsed(rows);
    return undefined;
  }

  private readDateAndClock(rows: Rows, row: FlightRow): string | undefined {
    const { columns } = this.file;
    const day = columns.Date >= 0 ? this.dates.get(rows) : this.dayFromParts(rows);
    if (day !== day) return this.dateFault(rows);
    let clock = Math.floor(rows.clock(columns.ScheduledDeparture));
    if (clock !== clock) return faultIn(rows, columns.ScheduledDeparture, 'scheduled departure');
    const zeroed = clock === 0 && rows.clock(columns.ScheduledArrival) === 0;
    if (zeroed) {
      clock = clockBefore(rows.clock(columns.DepTime), exactDelay(rows, columns.DepDelay, columns.DepDelayClipped));
      if (clock !== clock) return 'no schedule: both times are 0, and there is no actual departure to rebuild from';
    }
    row.day = day;
    row.clock = clock | 0;
    row.departure = utcOf(row.origin.zone, day * DAY_MINUTES + clock);
    if (!zeroed) return undefined;
    const due = clockBefore(rows.clock(columns.ArrTime), exactDelay(rows, columns.ArrDelay, columns.ArrDelayClipped));
    row.arrival = due === due ? nextClock(row.dest.zone, row.departure, due) : row.departure + this.elapsed(rows);
    if (row.arrival === row.arrival) return undefined;
    return 'no schedule: both times are 0, and there is no actual arrival to rebuild from';
  }

  private readStamp(rows: Rows, row: FlightRow): string | undefined {
    const { columns, dateOrder } = this.file;
    // Our own output is in UTC, even after a tool has dropped the Z.
    const zone = columns.FlightId >= 0 ? UTC : row.origin.zone;
    row.departure = stampIn(rows, columns.ScheduledDeparture, zone, dateOrder);
    if (row.departure !== row.departure) return faultIn(rows, columns.ScheduledDeparture, 'scheduled departure');
    const local = Math.floor(row.origin.zone.toLocal(row.departure * MINUTE) / MINUTE);
    row.day = Math.floor(local / DAY_MINUTES);
    row.clock = local - row.day * DAY_MINUTES;
    // The instant alone does not tell 2400 from 0000, or a skipped time from the one it moved to.
    const id = OWN_ID.exec(rows.text(columns.FlightId));
    const day = id && parseDateTime(id[1])?.day;
    const clock = Number(id?.[2]) * 60 + Number(id?.[3]);
    if (day && clock <= DAY_MINUTES && utcOf(row.origin.zone, day * DAY_MINUTES + clock) === row.departure) {
      row.day = day;
      row.clock = clock;
    }
    return undefined;
  }

  private elapsed(rows: Rows): number {
    const minutes = Math.round(rows.number(this.file.columns.ScheduledElapsed));
    return minutes > 0 && minutes <= 2 * DAY_MINUTES ? minutes : NaN;
  }

  private dayFromParts(rows: Rows): number {
    const { columns } = this.file;
    const year = rows.number(columns.Year);
    const month = rows.number(columns.Month) || monthNamed(rows.text(columns.Month));
    const date = rows.number(columns.DayOfMonth);
    if (year !== (year & 4095) || month !== (month & 15) || date !== (date & 31)) return NaN;
    const key = (year << 9) | (month << 5) | date;
    let day = this.days.get(key);
    if (day === undefined) this.days.set(key, (day = dayNumber(year, month, date)));
    return day;
  }

  private dateFault(rows: Rows): string {
    const { Date: date, Year, Month, DayOfMonth } = this.file.columns;
    if (date >= 0) return faultIn(rows, date, 'date');
    return `bad date: ${[Year, Month, DayOfMonth].map((column) => rows.text(column).slice(0, 12)).join('-')}`;
  }
}
