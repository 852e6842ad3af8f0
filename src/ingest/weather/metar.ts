// Raw METAR and SPECI reports, one after another. A report gives only the day of the month, so a date goes before it.
import { dayNumber, parseDateTime } from '../../files/dates.js';
import type { Source } from '../../files/sources.js';
import { readLines } from '../../files/table.js';
import { InputError } from '../../system/errors.js';
import { DAY } from '../../time/duration.js';
import { Collector, type Row } from './collector.js';
import type { WeatherFile } from './layout.js';
import { reportTimeNear, stampOf } from './metarTime.js';
import type { WeatherOptions } from './options.js';
import { stationFinder } from './stations.js';

const REPORT = /\b([A-Z][A-Z\d]{3}) +\d{6}Z\b/i;
const LONGEST_LEAD = 80;
const LONGEST_ENTRY = 4000;

/** A report with the date above or before it, and the indented lines that go on with it. */
interface Entry {
  readonly line: number;
  text: string;
}

export function isMetarLine(line: string): boolean {
  const start = line.slice(0, 2 * LONGEST_LEAD);
  return (REPORT.exec(start)?.index ?? Infinity) <= LONGEST_LEAD;
}

/** Midnight of the date in the text before a report, or NaN. */
function leadingDate(lead: string, options: WeatherOptions): number {
  const yearFirst = /(?<!\d)((?:19|20)\d\d)\D?(\d\d)\D?(\d\d)/.exec(lead);
  if (yearFirst) return dayNumber(Number(yearFirst[1]), Number(yearFirst[2]), Number(yearFirst[3])) * DAY;
  const yearLast = /\d\d?[-/.]\d\d?[-/.]\d{4}/.exec(lead)?.[0] ?? '';
  return (parseDateTime(yearLast, options.dateOrder)?.day ?? NaN) * DAY;
}

function timeOf(lead: string, report: string, options: WeatherOptions): number {
  if (/\d/.test(lead)) return reportTimeNear(report, leadingDate(lead, options));
  const [year, month] = (options.weatherMonth ?? '').split('-').map(Number);
  const stamp = stampOf(report);
  return stamp ? dayNumber(year, month, stamp.day) * DAY + stamp.sinceMidnight : NaN;
}

function continues({ text }: Entry, line: string): boolean {
  if (text.length > LONGEST_ENTRY) return false;
  if (isMetarLine(line)) return /^[\d/ :-]{8,20}$/.test(text) && !/\d/.test(line.slice(0, REPORT.exec(line)?.index));
  return /^\s/.test(line) && isMetarLine(text) && !text.endsWith('=');
}

function checkDated(name: string, firstLines: readonly string[], { weatherMonth }: WeatherOptions): void {
  if (weatherMonth !== undefined && !/^\d{4}-(0?[1-9]|1[0-2])$/.test(weatherMonth)) {
    throw new InputError(`--weather-month "${weatherMonth}" is not a month. Write it like 2016-12.`);
  }
  const leads = firstLines.map((line) => line.slice(0, REPORT.exec(line)?.index));
  if (weatherMonth !== undefined || leads.some((lead) => /(19|20)\d\d\D?\d\d\D?\d\d|\d[-/.]\d{4}/.test(lead))) return;
  throw new InputError(
    `${name} holds METAR reports without dates, and a report gives only the day of the month.\n` +
      'Give the month with --weather-month, as in --weather-month 2016-12.',
  );
}

export async function openMetar(
  source: Source,
  firstLines: readonly string[],
  options: WeatherOptions,
  onRead?: (storedBytes: number) => void,
): Promise<WeatherFile> {
  checkDated(source.name, firstLines, options);
  const { decodeMetar } = await import('./metarReport.js');
  return {
    layout: 'raw METAR',
    units: 'as each report says',
    clock: 'UTC',
    async *batches(airports) {
      const stationNamed = stationFinder(airports, 'call');
      const collector = new Collector(source.name);
      function collect({ line, text }: Entry): void {
        const row: Row = {
          line,
          reject: (reason) => ({ file: source.name, line, reason, text: text.slice(0, LONGEST_ENTRY) }),
        };
        const found = REPORT.exec(text);
        const lead = text.slice(0, found?.index);
        if (!found || /\bTAF\b/i.test(lead)) return collector.reject(row, 'not a METAR report');
        const report = text.slice(found.index);
        const time = timeOf(lead.replace(found[1], ''), report, options);
        if (Number.isNaN(time)) return collector.reject(row, `bad date: ${text.slice(0, found.index + 12).slice(-60)}`);
        const measures = decodeMetar(report);
        if (typeof measures === 'string') return collector.reject(row, measures);
        collector.observe(row, found[1], stationNamed(found[1])?.postings ?? [], time, measures);
      }

      let entry: Entry | undefined;
      for await (const rows of readLines(source, onRead)) {
        while (rows.next()) {
          const line = rows.raw().replaceAll('"', '').trimEnd();
          if (line.startsWith('#')) continue;
          if (entry && continues(entry, line)) {
            entry.text += ` ${line.trim()}`;
            continue;
          }
          if (entry) collect(entry);
          entry = { line: rows.line, text: line.trim() };
        }
        yield collector.take();
      }
      if (entry) collect(entry);
      yield collector.finish();
    },
  };
}
