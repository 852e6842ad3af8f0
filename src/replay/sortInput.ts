import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { loadAirports } from '../airports/load.js';
import { parseColumnMap, placeIn } from '../ingest/flights/columns.js';
import { whyNotFlights } from '../ingest/flights/file.js';
import { InputError } from '../system/errors.js';
import { startMeter, type Watch } from '../system/work.js';
import type { Input } from './input.js';
import type { Lane } from './lane.js';
import type { SortedFlights } from './sortFlights.js';
import type { SortedWeather } from './sortWeather.js';

const SMALL_BYTES = 1 << 20;
const MOST_THREADS = 4;

/** All the input, sorted into days on disk. */
export interface SortedInput {
  readonly flights: readonly SortedFlights[];
  readonly weather: SortedWeather;
  readonly warnings: readonly string[];
}

type Span = Pick<SortedFlights, 'first' | 'last' | 'firstDay' | 'lastDay' | 'mostEarly' | 'mostLate'>;

/** The reach of all flight files together. Without flights, it starts at Infinity and ends at -Infinity. */
export function spanOf({ flights }: SortedInput): Span {
  const files = flights.filter(({ count }) => count > 0);
  const least = (key: keyof Span): number => files.reduce((best, file) => Math.min(best, file[key]), Infinity);
  const most = (key: keyof Span, floor = -Infinity): number =>
    files.reduce((best, file) => Math.max(best, file[key]), floor);
  return {
    first: least('first'),
    last: most('last'),
    firstDay: least('firstDay'),
    lastDay: most('lastDay'),
    mostEarly: most('mostEarly', 0),
    mostLate: most('mostLate', 0),
  };
}

function bytesOf(input: Input): number {
  return [...input.flights, ...input.weather].reduce((sum, { bytes }) => sum + bytes, 0);
}

/** How many threads to read on, where 0 is the caller's own. */
export function threadsFor(input: Input, wanted: number | undefined): number {
  const tasks = input.flights.length + Math.min(input.weather.length, 1);
  return Math.min(tasks, wanted ?? (bytesOf(input) < SMALL_BYTES ? 0 : Math.min(availableParallelism(), MOST_THREADS)));
}

/** Refuses a file that was named and holds no flights. Of others, it tells which ones were passed over. */
async function passOver(input: Input, sorted: readonly (SortedFlights | undefined)[]): Promise<string[]> {
  const others = input.flights.filter((_, i) => !sorted[i]);
  const culprit = others.find(({ named }) => named) ?? (sorted.some(Boolean) ? undefined : others[0]);
  if (culprit) throw new InputError(await whyNotFlights(culprit));
  const weatherNames = new Set(input.weather.map(({ name }) => name));
  const names = others
    .map(({ name }) => name)
    .filter((name) => !weatherNames.has(name) && !/\.(html?|md|pdf|json)$|readme[^/]*$/i.test(name));
  if (names.length === 0) return [];
  const more = names.length > 3 ? `, and ${names.length - 3} more` : '';
  return [`Passed over, since they are in no flight layout: ${names.slice(0, 3).join(', ')}${more}.`];
}

/** A header that was mistyped would otherwise leave its column unread, unnoticed. */
function checkColumnMap(input: Input, files: readonly SortedFlights[]): void {
  for (const [field, name] of Object.entries(parseColumnMap(input.options.column))) {
    if (files.length === 0 || files.some(({ header }) => placeIn(header, name) >= 0)) continue;
    throw new InputError(
      `No flight file has a column ${name}, for --column ${field}. ${files[0].name} has: ${files[0].header.join(', ')}.`,
    );
  }
}

async function sort(input: Input, folder: string, lanes: readonly Lane[], watch: Watch): Promise<SortedInput> {
  const { options } = input;
  const airports = await loadAirports(input.stations, watch, options);
  await Promise.all(lanes.map((lane) => lane.run('useAirports', airports)));
  const meter = startMeter(watch, 'Reading', 'bytes', bytesOf(input));
  const flights: (SortedFlights | undefined)[] = input.flights.map(() => undefined);
  const queue = input.flights.entries();
  async function work(lane: Lane): Promise<void> {
    for (const [i, source] of queue) {
      const task = { source, options, stem: join(folder, `flights-${i}`) };
      // A file may be read twice, to settle the order of its dates.
      let left = source.bytes;
      flights[i] = await lane.run('sortFlights', task, (bytes) =>
        meter.advance(left - (left = Math.max(0, left - bytes))),
      );
    }
  }
  try {
    const task = { sources: input.weather, options, stem: join(folder, 'weather') };
    const weather = lanes[0].run('sortWeather', task, (bytes) => meter.advance(bytes));
    await Promise.all([weather.then(() => work(lanes[0])), ...lanes.slice(1).map(work)]);
    for (const note of (await weather).notes) watch.note?.(note);
    const warnings = await passOver(input, flights);
    const files = flights.filter((file) => file !== undefined);
    checkColumnMap(input, files);
    return { flights: files, weather: await weather, warnings };
  } finally {
    meter.done();
  }
}

/** Reads and sorts the input into a folder, unless an interrupted replay of the same input has left it there. */
export async function sortInput(
  input: Input,
  folder: string,
  lanes: readonly Lane[],
  watch: Watch,
): Promise<SortedInput> {
  const path = join(folder, 'index.json');
  // The index holds paths and names, so it is of no use once they have changed.
  const stamp = JSON.stringify([
    input.fingerprint,
    folder,
    [...input.flights, ...input.weather].map(({ name }) => name),
  ]);
  const kept = await readFile(path, 'utf8')
    .then((text) => JSON.parse(text) as { stamp: string; sorted: SortedInput })
    .catch(() => undefined);
  if (kept?.stamp === stamp) return kept.sorted;
  await rm(folder, { recursive: true, force: true });
  await mkdir(folder, { recursive: true });
  const sorted = await sort(input, folder, lanes, watch);
  await writeFile(path, JSON.stringify({ stamp, sorted }));
  return sorted;
}
