import { openStationTable, withStationLists, type StationTable } from '../../airports/stationTables.js';
import type { Airports } from '../../airports/table.js';
import type { Source } from '../../files/sources.js';
import { InputError } from '../../system/errors.js';
import { startMeter, type Meter, type Watch } from '../../system/work.js';
import type { WeatherBatch } from './collector.js';
import { addCounts, noCounts } from './counts.js';
import type { WeatherFile } from './layout.js';
import { notWeather, openWeather } from './open.js';
import type { WeatherOptions } from './options.js';

export type { WeatherBatch } from './collector.js';

/** The other files of a QCLCD month. */
const COMPANION = /\d{6}(daily|monthly|precip|remarks)\.txt$/i;

/** Recognising a small file costs as much as reading it, but an open file holds a sample of its rows. */
const MOST_KEPT_OPEN = 100;

type Opener = (source: Source) => Promise<WeatherFile | undefined>;

function some(names: readonly string[]): string {
  return names.length > 1 ? `${names[0]} (and ${names.length - 1} more)` : names[0];
}

/** Looks at every file before any is read, so that a bad one stops the work at its start. */
async function survey(sources: readonly Source[], open: Opener, options: WeatherOptions, watch: Watch) {
  const weather: { source: Source; file?: WeatherFile }[] = [];
  const stationLists: StationTable[] = [];
  const others: Source[] = [];
  const assumptions = new Map<string, string[]>();
  for (const source of sources) {
    const file = await open(source);
    if (file) {
      weather.push(weather.length < MOST_KEPT_OPEN ? { source, file } : { source });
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
  let meter: Meter | undefined = undefined;
  const open: Opener = (source) => openWeather(source, options, (bytes) => meter?.advance(bytes));
  const { weather, stationLists } = await survey(sources, open, options, watch);
  const known = await withStationLists(airports, stationLists);
  const totalBytes = weather.reduce((sum, { source }) => sum + source.bytes, 0);
  meter = startMeter(watch, 'Reading weather', 'bytes', totalBytes);
  try {
    for (const { source, file } of weather) {
      const counts = noCounts();
      for await (const batch of (file ?? (await open(source)))?.batches(known) ?? []) {
        watch.signal?.throwIfAborted();
        addCounts(counts, batch.counts);
        yield batch;
      }
      if (counts.impossibleValues > counts.used / 2) {
        watch.warn?.(`${source.name} has impossible values in most rows. Check its units with groundstop inspect.`);
      }
    }
  } finally {
    meter.done();
  }
}
