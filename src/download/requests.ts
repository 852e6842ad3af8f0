// What to ask of the two services.
import type { Airport } from '../airports/table.js';
import { formatDay } from '../files/dates.js';
import { InputError } from '../system/errors.js';
import { DAY } from '../time/duration.js';

export interface Request {
  readonly url: URL;
  /** The file's name on disk. */
  readonly name: string;
  /** How the real thing begins. Both services may answer 200 with a page that says sorry. */
  readonly start: string;
}

/** Months since January of the year 0. */
export type Month = number;

const FIRST_MONTH: Month = 1987 * 12 + 9;
const FIELDS = 'tmpf dwpf relh sknt gust alti mslp vsby p01i skyc1 skyc2 skyc3 skyc4 skyl1 skyl2 skyl3 skyl4 metar';
const [ROUTINE_REPORTS, SPECIAL_REPORTS] = ['3', '4'];

function startOf(month: Month): number {
  return Date.UTC(Math.floor(month / 12), month % 12);
}

function parseMonth(flag: string, text: string): Month {
  const match = /^(\d{4})-(0?[1-9]|1[0-2])$/.exec(text.trim());
  if (!match) throw new InputError(`${flag} "${text}" is not a month. Write it like 2024-01.`);
  const month = Number(match[1]) * 12 + Number(match[2]) - 1;
  if (month < FIRST_MONTH) throw new InputError(`${flag} ${text} is too early: BTS's records begin in 1987-10.`);
  if (startOf(month) > Date.now()) throw new InputError(`${flag} ${text} is in the future. Give an earlier month.`);
  return month;
}

export function monthsBetween(from: string, to: string): Month[] {
  const [first, last] = [parseMonth('--from', from), parseMonth('--to', to)];
  if (last < first) throw new InputError(`--to ${to} is before --from ${from}. Swap them.`);
  return Array.from({ length: last - first + 1 }, (_, i) => first + i);
}

export function parseUrl(flag: string, text: string): URL {
  if (URL.canParse(text) && /^https?:$/.test(new URL(text).protocol)) return new URL(text);
  throw new InputError(`${flag} "${text}" is not an http or https address.`);
}

export function flightRequest(base: URL, month: Month): Request {
  const url = new URL(base);
  const file = `On_Time_Reporting_Carrier_On_Time_Performance_1987_present_${Math.floor(month / 12)}_${(month % 12) + 1}`;
  url.pathname = `${url.pathname.replace(/\/$/, '')}/${file}.zip`;
  return { url, name: `${formatDay(startOf(month) / DAY).slice(0, 7)}.zip`, start: 'PK\x03\x04' };
}

/** A request for each calendar year. A day more at both ends covers every time zone, and the hours before a flight. */
export function weatherRequests(base: URL, airport: Airport, months: readonly Month[]): Request[] {
  const newYears = months.slice(1).filter((month) => month % 12 === 0);
  // A file is never fetched twice, so it must not claim days that are still to come.
  const end = Math.min(startOf(months[months.length - 1] + 1) + DAY, Math.floor(Date.now() / DAY) * DAY);
  const edges = [startOf(months[0]) - DAY, ...newYears.map(startOf), end].map((time) => formatDay(time / DAY));
  return edges.slice(1).map((until, i) => {
    const url = new URL(base);
    const query = {
      // The Mesonet drops the K of call signs in the 48 states.
      station: [airport.station.replace(/^K(?=...$)/, '')],
      data: FIELDS.split(' '),
      sts: [`${edges[i]}T00:00:00Z`],
      ets: [`${until}T00:00:00Z`],
      tz: ['UTC'],
      format: ['onlycomma'],
      missing: ['M'],
      trace: ['T'],
      report_type: [ROUTINE_REPORTS, SPECIAL_REPORTS],
    };
    for (const [name, values] of Object.entries(query))
      for (const value of values) url.searchParams.append(name, value);
    return { url, name: `${airport.code}_${edges[i]}_${until}.csv`, start: 'station' };
  });
}
