import { openStationTable, withStationLists, type StationTable } from '../../airports/stationTables.js';
import type { Airports } from '../../airports/table.js';
import type { Source } from '../../files/sources.js';
import { InputError } from '../../system/errors.js';
import { startMeter, type Watch } from '../../system/work.js';
import type { WeatherBatch } from './collector.js';
import { notWeather, openWeather } from './open.js';
import type { WeatherOptions } from './options.js';

export type { WeatherBatch } from './collector.js';

/** The other files of a QCLCD month. */
const COMPANION = /\d{6}(daily|monthly|precip|remarks)\.txt$/i;

function some(names: readonly string[]): string {
  return names.length > 1 ? `${names[0]} (and ${names.length - 1} more)` : names[0];
}

/** Looks at every file before any is read, so that a bad one stops the work at its start. */
async function survey(sources: readonly Source[], options: WeatherOptions, watch: Watch) {
  const weather: Source[] = [];
  const stationLists: StationTable[] = [];
  const others: Source[] = [];
  const assumptions = new Map<string, string[]>();
  for (const source of sources) {
    const file = await openWeather(source, options);
    if (file) {
      weather.push(source);
      if (file.assumption) assumptions.set(file.assumption, [...(assumptions.get(file.assumption) ?? []), source.name]);
      continue;
    }
    const table = await openStationTable(source, options);
    if (table?.kind === 'stations') stationLists.push(table);
    else if (source.named) throw await notWeather(source);
    else if (!COMPANION.test(source.name)) others.push(source);
  }
  if (weather.length === 0) {
    if (others.length > 0) throw await notWeather(others[0]);
    throw new InputError(`${some(sources.map(({ name }) => name))} holds no hourly weather. Add the files that do.`);
  }
  if (others.length > 0) watch.note?.(`Passed over ${some(others.map(({ name }) => name))}: not weather.`);
  for (const [assumption, names] of assumptions) watch.warn?.(`${some(names)} ${assumption}`);
  return { weather, stationLists };
}

/** Reads weather of any known layout, a batch at a time, in file order. */
export async function* readWeather(
  sources: readonly Source[],
  airports: Airports,
  options: WeatherOptions = {},
  watch: Watch = {},
): AsyncGenerator<WeatherBatch> {
  if (sources.length === 0) return;
  const { weather, stationLists } = await survey(sources, options, watch);
  const known = await withStationLists(airports, stationLists);
  const totalBytes = weather.reduce((sum, { bytes }) => sum + bytes, 0);
  const meter = startMeter(watch, 'Reading weather', 'bytes', totalBytes);
  try {
    for (const source of weather) {
      const file = await openWeather(source, options, (bytes) => meter.advance(bytes));
      for await (const batch of file?.batches(known) ?? []) {
        watch.signal?.throwIfAborted();
        yield batch;
      }
    }
  } finally {
    meter.done();
  }
}
