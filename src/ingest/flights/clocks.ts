// Zones, in the minutes that flight rows count in.
import { parseDateTime, wallTime, type DateOrder } from '../../files/dates.js';
import type { Rows } from '../../files/rows.js';
import { MINUTE } from '../../time/duration.js';
import type { Zone } from '../../time/zones.js';
import { DAY_MINUTES } from './row.js';

export function utcOf(zone: Zone, local: number): number {
  return Math.floor(zone.toUtc(local * MINUTE) / MINUTE);
}

export function nextClock(zone: Zone, after: number, clock: number): number {
  return Math.floor(zone.nextClockTime(after * MINUTE, clock) / MINUTE);
}

/** The instant that a cell with a date and a time stands for. Unless it names an offset, it is local in `zone`. */
export function stampIn(rows: Rows, column: number, zone: Zone, order: DateOrder | undefined): number {
  const stamp = parseDateTime(rows.text(column), order);
  if (stamp?.minutes === undefined) return NaN;
  const wall = Math.floor(wallTime(stamp) / MINUTE);
  return stamp.offsetMinutes === undefined ? utcOf(zone, wall) : wall - stamp.offsetMinutes;
}

/** The first instant after `after` that a cell's clock time can mean, or the very instant if it has a date too. */
export function instantIn(rows: Rows, column: number, zone: Zone, after: number, order: DateOrder | undefined): number {
  const clock = Math.floor(rows.clock(column));
  if (clock === clock) return nextClock(zone, after, clock);
  return rows.isMissing(column) ? NaN : stampIn(rows, column, zone, order);
}

/** The clock time some minutes before another. */
export function clockBefore(clock: number, minutes: number): number {
  const earlier = Math.round(clock - minutes);
  return earlier === DAY_MINUTES ? earlier : ((earlier % DAY_MINUTES) + DAY_MINUTES) % DAY_MINUTES;
}
