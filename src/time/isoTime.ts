import { DAY } from './duration.js';

const TWO_DIGITS = Array.from({ length: 60 }, (_, n) => String(n).padStart(2, '0'));
let lastDay = NaN;
let lastDate = '';

/** A UTC time as `2013-01-01T10:15:00Z`, with milliseconds only where there are some. */
export function isoTime(time: number): string {
  const day = Math.floor(time / DAY);
  const milliseconds = (time - day * DAY) | 0;
  if (milliseconds % 1000 !== 0) return new Date(time).toISOString();
  if (day !== lastDay) {
    lastDate = new Date(time).toISOString().slice(0, -13);
    lastDay = day;
  }
  const seconds = milliseconds / 1000;
  return `${lastDate}${TWO_DIGITS[(seconds / 3600) | 0]}:${TWO_DIGITS[((seconds / 60) | 0) % 60]}:${TWO_DIGITS[seconds % 60]}Z`;
}
