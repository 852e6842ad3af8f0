import { DAY, MINUTE } from '../time/duration.js';
import { parseClock } from './cells.js';

/** How to read `1/5/2013`: month first or day first. */
export type DateOrder = 'mdy' | 'dmy';

export interface DateTime {
  /** Days since 1970. */
  readonly day: number;
  /** After midnight. Undefined for a bare date. */
  readonly minutes: number | undefined;
  /** East of UTC, if the text gives a zone. */
  readonly offsetMinutes: number | undefined;
}

const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
const YEAR_FIRST = /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?!\d)(.*)$/;
const COMPACT = /^(\d{4})(\d\d)(\d\d)(?:[.,]0+$)?(.*)$/;
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?!\d)(.*)$/;
const DAY_THEN_NAME = /^(\d\d?)\.?[- ]?([a-z]{3,9})\.?[- ,]{0,2}(\d{4}|\d\d)(?!\d)(.*)$/i;
const NAME_THEN_DAY = /^([a-z]{3,9})\.? (\d\d?),? (\d{4})(?!\d)(.*)$/i;

/** Days since 1970, or NaN if the calendar has no such date from 1900 to 2999. */
export function dayNumber(year: number, month: number, day: number): number {
  if (!(year >= 1900 && year < 3000 && month >= 1 && month <= 12 && day >= 1)) return NaN;
  if (!Number.isInteger(year) || !Number.isInteger(month) || !Number.isInteger(day)) return NaN;
  const time = Date.UTC(year, month - 1, day);
  return time < Date.UTC(year, month, 1) ? time / DAY : NaN;
}

/** `2013-01-05` for a number of days since 1970. */
export function formatDay(day: number): string {
  return new Date(day * DAY).toISOString().slice(0, 10);
}

/** From 1 to 12 for an English name of a month, else NaN. */
export function monthNamed(name: string): number {
  return MONTHS.indexOf(name.slice(0, 3).toLowerCase()) + 1 || NaN;
}

function fullYear(text: string): number {
  return Number(text) + (text.length === 4 ? 0 : Number(text) < 70 ? 2000 : 1900);
}

/**
 * What a date says of its file's order: one that it proves, `ambiguous` if it reads two ways, or undefined if the
 * order does not matter to it. Dots are day first, and the `12:00:00 AM` of BTS is month first.
 */
export function dateOrderOf(text: string): DateOrder | 'ambiguous' | undefined {
  const match = YEAR_LAST.exec(text.trim());
  if (!match) return undefined;
  const [first, second] = [Number(match[1]), Number(match[3])];
  if (first > 12 || second > 12) return first > 12 && second > 12 ? undefined : first > 12 ? 'dmy' : 'mdy';
  if (match[2] === '.') return 'dmy';
  if (match[5] === ' 12:00:00 AM') return 'mdy';
  return first === second ? undefined : 'ambiguous';
}

function splitDate(text: string, order: DateOrder | undefined): [day: number, rest: string] {
  let m = YEAR_FIRST.exec(text) ?? COMPACT.exec(text);
  if (m) return [dayNumber(Number(m[1]), Number(m[2]), Number(m[3])), m[4]];
  if ((m = YEAR_LAST.exec(text))) {
    const settled = order ?? dateOrderOf(text);
    const [month, day] = settled === 'dmy' ? [m[3], m[1]] : [m[1], m[3]];
    return [settled === 'ambiguous' ? NaN : dayNumber(fullYear(m[4]), Number(month), Number(day)), m[5]];
  }
  if ((m = DAY_THEN_NAME.exec(text))) return [dayNumber(fullYear(m[3]), monthNamed(m[2]), Number(m[1])), m[4]];
  if ((m = NAME_THEN_DAY.exec(text))) return [dayNumber(Number(m[3]), monthNamed(m[1]), Number(m[2])), m[4]];
  return [NaN, ''];
}

/** A date, perhaps with a clock time and a zone. Undefined if it is none, or is ambiguous and no order is given. */
export function parseDateTime(cell: string, order?: DateOrder): DateTime | undefined {
  if (cell.length > 64) return undefined;
  const [day, rest] = splitDate(cell.trim(), order);
  if (Number.isNaN(day)) return undefined;
  if (rest === '') return { day, minutes: undefined, offsetMinutes: undefined };
  const match = /^[T\s,]*(\d.*?)\s*(?:(Z|UTC|GMT)|([+-])(\d\d):?(\d\d)?)?$/i.exec(rest);
  const minutes = match ? parseClock(match[1].replace(/^(\d\d)(\d\d)(\d\d)$/, '$1:$2:$3')) : NaN;
  if (!match || Number.isNaN(minutes)) return undefined;
  const offset = match[3] && (match[3] === '-' ? -1 : 1) * (Number(match[4]) * 60 + Number(match[5] ?? 0));
  return { day, minutes, offsetMinutes: match[2] ? 0 : typeof offset === 'number' ? offset : undefined };
}

/** Milliseconds since 1970 as the clock showed them, whatever its zone. */
export function wallTime({ day, minutes }: DateTime): number {
  return day * DAY + Math.round((minutes ?? 0) * MINUTE);
}
