import { InputError } from '../system/errors.js';

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

const UNITS: Readonly<Record<string, number>> = { d: DAY, h: HOUR, m: MINUTE, s: SECOND, ms: 1 };

/** Milliseconds in a duration written like `30m`, `2h` or `7d`. Zero needs no unit. */
export function parseDuration(text: string): number {
  if (text.trim() === '0') return 0;
  const match = /^(\d+(?:\.\d+)?) ?(ms|s|m|h|d)$/.exec(text.trim());
  if (!match) throw new InputError(`"${text}" is not a duration. Write a number and a unit, like 30m, 2h or 7d.`);
  return Math.round(Number(match[1]) * UNITS[match[2]]);
}

/** The inverse of `parseDuration`, in the largest unit that leaves a whole number. */
export function formatDuration(milliseconds: number): string {
  const whole = Object.entries(UNITS).find(([, size]) => milliseconds % size === 0);
  return milliseconds === 0 || !whole ? String(milliseconds) : `${milliseconds / whole[1]}${whole[0]}`;
}
