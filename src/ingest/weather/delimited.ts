// Reads the weather layouts of `dialects.ts`.
import type { Airports } from '../../airports/table.js';
import { parseDateTime, wallTime, type DateOrder, type DateTime } from '../../files/dates.js';
import type { Rows } from '../../files/rows.js';
import { findDateOrder, type Table } from '../../files/table.js';
import { DAY, MINUTE } from '../../time/duration.js';
import { measureReader, type MeasureReader } from './cells.js';
import { clockOf, type Clock } from './clocks.js';
import { Collector } from './collector.js';
import type { Dialect } from './dialects.js';
import type { WeatherFile } from './layout.js';
import type { WeatherOptions } from './options.js';
import { columnFinder } from './recognise.js';
import { stationFinder, type Station } from './stations.js';

const SUMMARY = /^SO[DMY]$/i;

/** Gives a row's UTC time, or the reason that it has none. */
type TimeReader = (rows: Rows, station: Station) => number | string;

function timeReader(table: Table, dialect: Dialect, clock: Clock, order: DateOrder | undefined): TimeReader {
  const find = columnFinder(table.header);
  const [dateColumn, timeColumn] = [find(dialect.date), find(dialect.time)];
  // R and pandas write midnight as a bare date. In a file that has lost all its clock times, it is no midnight.
  const hasClocks = table.sample.some((cells) => parseDateTime(cells[dateColumn] ?? '', order)?.minutes !== undefined);
  let lastText: string | undefined;
  let date: DateTime | undefined;
  return (rows, station) => {
    const text = rows.text(dateColumn);
    if (text !== lastText) date = parseDateTime((lastText = text), order);
    if (!date) return `bad date: ${text.slice(0, 40)}`;
    if (timeColumn < 0 && date.minutes === undefined && !hasClocks) return `no clock time: ${text}`;
    const wall = timeColumn < 0 ? wallTime(date) : date.day * DAY + Math.round(rows.clock(timeColumn) * MINUTE);
    if (Number.isNaN(wall)) return `bad time: ${rows.text(timeColumn).slice(0, 40)}`;
    // A tool that saves NOAA's local times may label them UTC, which they are not.
    const offset = dialect.clock === 'standard' && date.offsetMinutes === 0 ? undefined : date.offsetMinutes;
    const time = offset === undefined ? clock.toUtc(wall, station, rows) : wall - offset * MINUTE;
    return Number.isNaN(time) ? 'unknown time zone: give it with --weather-zone' : time + (clock.lag ?? 0);
  };
}

async function metarColumnReader(column: number): Promise<MeasureReader> {
  const { decodeMetar } = await import('./metarReport.js');
  return (rows) => decodeMetar(rows.text(column));
}

export async function openDelimited(table: Table, dialect: Dialect, options: WeatherOptions): Promise<WeatherFile> {
  const find = columnFinder(table.header);
  const order = options.dateOrder ?? (await findDateOrder(table, find(dialect.date)));
  const clock = clockOf(table, dialect, options, order);
  const timeOf = timeReader(table, dialect, clock, order);
  const measuresOf = measureReader(table.header, dialect) ?? (await metarColumnReader(find(dialect.metar)));
  const stationColumn = find(dialect.station.column);
  const typeColumn = find(...(dialect.reportType ?? []));

  async function* batches(airports: Airports) {
    const stationNamed = stationFinder(airports, dialect.station.holds);
    const collector = new Collector(table.name);
    function collect(rows: Rows): void {
      if (rows.problem) return collector.reject(rows, rows.problem);
      const name = rows.text(stationColumn);
      const station = stationNamed(name);
      if (!station) return collector.reject(rows, `bad station: ${name.slice(0, 40)}`);
      if (station.postings.length === 0) return collector.noAirport(rows, name);
      if (SUMMARY.test(rows.text(typeColumn))) return collector.summary(rows);
      const time = timeOf(rows, station);
      if (typeof time === 'string') return collector.reject(rows, time);
      const measures = measuresOf(rows);
      if (typeof measures === 'string') return collector.reject(rows, measures);
      collector.observe(rows, name, station.postings, time, measures);
    }
    for await (const rows of table.batches()) {
      while (rows.next()) collect(rows);
      yield collector.take();
    }
    yield collector.finish();
  }
  return {
    layout: dialect.name,
    units: dialect.units,
    clock: clock.description,
    assumption: clock.assumption,
    batches,
  };
}
