// A leg is a flight row as it waits on disk: sixteen 32-bit integers, with its text kept apart as the file's words.
import type { FlightRow } from '../ingest/flights/row.js';
import { STATUSES } from '../records/types.js';
import { HOUR, MINUTE } from '../time/duration.js';

export const LINE = 0;
/** Indexes of words. */
export const CARRIER = 1;
export const NUMBER = 2;
export const TAIL = 3;
export const ORIGIN = 4;
export const DEST = 5;
export const ID_DAY = 6;
export const ID_CLOCK = 7;
/** UTC minutes. */
export const DEPARTURE = 8;
export const ARRIVAL = 9;
/** Hours since 1970 by the origin's clock. */
export const LOCAL_HOUR = 10;
/** A byte each, from the lowest: the local hour of arrival, the index of the status, and the label. */
export const SMALL = 11;
/** Seconds after the scheduled departure. */
export const LEFT_AFTER = 12;
export const ENDED_AFTER = 13;
/** Miles and minutes, in `PARTS`. */
export const DISTANCE = 14;
export const DELAY = 15;
export const LEG_INTEGERS = 16;

export const PARTS = 10_000;
export const NONE = -(2 ** 30);
export const NO_LABEL = 2;

function whole(value: number): number {
  return value === value ? Math.round(value) : NONE;
}

export function packLeg(row: FlightRow, into: Int32Array): void {
  const arrivalHour = row.arrival === row.arrival ? Math.floor(row.dest.zone.toLocal(row.arrival * MINUTE) / HOUR) : 0;
  const status = row.status === undefined || row.status === STATUSES[0] ? 0 : STATUSES.indexOf(row.status);
  const label = row.label === row.label ? row.label : NO_LABEL;
  into[LINE] = row.line;
  into[CARRIER] = row.carrier;
  into[NUMBER] = row.number;
  into[TAIL] = row.tail;
  into[ORIGIN] = row.origin.word;
  into[DEST] = row.dest.word;
  into[ID_DAY] = row.day;
  into[ID_CLOCK] = row.clock;
  into[DEPARTURE] = row.departure;
  into[ARRIVAL] = whole(row.arrival);
  into[LOCAL_HOUR] = Math.floor(row.origin.zone.toLocal(row.departure * MINUTE) / HOUR);
  into[SMALL] = (arrivalHour - Math.floor(arrivalHour / 24) * 24) | (status << 8) | (label << 16);
  into[LEFT_AFTER] = whole((row.actualDeparture - row.departure) * 60);
  into[ENDED_AFTER] = whole((row.outcomeTime - row.departure) * 60);
  into[DISTANCE] = whole(row.distance * PARTS);
  into[DELAY] = whole(row.delayMinutes * PARTS);
}
