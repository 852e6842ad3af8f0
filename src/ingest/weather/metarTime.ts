import { DAY, HOUR, MINUTE } from '../../time/duration.js';

/** The day of the month and the milliseconds after midnight of a report's `DDhhmmZ` group. */
export function stampOf(report: string): { day: number; sinceMidnight: number } | undefined {
  const match = /\b([0-3]\d)([01]\d|2[0-3])([0-5]\d)Z\b/i.exec(report);
  if (!match) return undefined;
  return { day: Number(match[1]), sinceMidnight: Number(match[2]) * HOUR + Number(match[3]) * MINUTE };
}

/** A report's UTC time, if its day of the month falls within a day of `near`. Otherwise NaN. */
export function reportTimeNear(report: string, near: number): number {
  const stamp = stampOf(report);
  const midnight = Math.floor(near / DAY) * DAY;
  const day = [midnight, midnight + DAY, midnight - DAY].find((time) => new Date(time).getUTCDate() === stamp?.day);
  return stamp && day !== undefined ? day + stamp.sinceMidnight : NaN;
}
