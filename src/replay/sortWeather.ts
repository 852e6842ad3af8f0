import type { Airports } from '../airports/table.js';
import type { Source } from '../files/sources.js';
import type { WeatherOptions } from '../ingest/weather/options.js';
import { readWeather } from '../ingest/weather/read.js';
import { READINGS, type Observation } from '../records/types.js';
import { DAY } from '../time/duration.js';
import { RejectWriter, type Rejects } from './rejects.js';
import { readDay, SpillWriter, type Spilled } from './spill.js';

/** An observation waits on disk as doubles: these four, then its readings. */
const [TIME, POST, FILE, LINE, FIRST_READING] = [0, 1, 2, 3, 4];
const WIDTH = FIRST_READING + READINGS.length;

/** All weather files, read and sorted into UTC days. */
export interface SortedWeather {
  readonly observations: Spilled;
  readonly posts: readonly (readonly [airport: string, station: string])[];
  readonly files: readonly string[];
  readonly counts: Readonly<Record<'read' | 'rejected' | 'impossibleValues', number>>;
  readonly rejects: Rejects;
  readonly warnings: readonly string[];
  readonly notes: readonly string[];
}

export interface SortWeatherTask {
  readonly sources: readonly Source[];
  readonly options: WeatherOptions;
  /** How the names of its scratch files begin. */
  readonly stem: string;
}

export async function sortWeather(
  { sources, options, stem }: SortWeatherTask,
  airports: Airports,
  onRead: (bytes: number) => void,
  signal?: AbortSignal,
): Promise<SortedWeather> {
  const writer = new SpillWriter(`${stem}.observations`);
  const rejects = new RejectWriter(`${stem}.rejects`);
  const packed = new Float64Array(WIDTH);
  const packedBytes = new Uint8Array(packed.buffer);
  const posts: [string, string][] = [];
  const postsByName = new Map<string, number>();
  const files: string[] = [];
  const warnings: string[] = [];
  const notes: string[] = [];
  const counts = { read: 0, rejected: 0, impossibleValues: 0 };
  let post = -1;

  function add(observation: Observation, line: number): void {
    const { Airport, Station, Time } = observation;
    if (post < 0 || posts[post][0] !== Airport || posts[post][1] !== Station) {
      const name = `${Airport}/${Station}`;
      post = postsByName.get(name) ?? posts.push([Airport, Station]) - 1;
      postsByName.set(name, post);
    }
    packed[TIME] = Time;
    packed[POST] = post;
    packed[FILE] = files.length - 1;
    packed[LINE] = line;
    for (let i = 0; i < READINGS.length; i++) packed[FIRST_READING + i] = observation[READINGS[i]] ?? NaN;
    writer.add(Math.floor(Time / DAY), packedBytes);
  }

  const meter = () => ({ advance: onRead, done: () => undefined });
  const into = (list: string[]) => (message: string) => void list.push(message);
  const watch = { signal, meter, warn: into(warnings), note: into(notes) };
  for await (const batch of readWeather(sources, airports, options, watch)) {
    if (files.at(-1) !== batch.file) files.push(batch.file);
    batch.observations.forEach((observation, i) => add(observation, batch.lines[i]));
    for (const rejected of batch.rejected) rejects.add(rejected, rejected.rows);
    for (const key of ['read', 'rejected', 'impossibleValues'] as const) counts[key] += batch.counts[key];
  }
  return { observations: writer.finish(), posts, files, counts, rejects: rejects.finish(), warnings, notes };
}

export interface WeatherRow {
  readonly file: string;
  readonly line: number;
}

function unpack(sorted: SortedWeather, packed: Float64Array, at: number): Observation {
  const [Airport, Station] = sorted.posts[packed[at + POST]];
  const reading = (i: number): number | null => {
    const value = packed[at + FIRST_READING + i];
    return value === value ? value : null;
  };
  return {
    Airport,
    Station,
    Time: packed[at + TIME],
    Visibility: reading(0),
    DryBulbCelsius: reading(1),
    DewPointCelsius: reading(2),
    RelativeHumidity: reading(3),
    WindSpeed: reading(4),
    Altimeter: reading(5),
    WindGust: reading(6),
    Precipitation: reading(7),
    Ceiling: reading(8),
  };
}

/** A UTC day's observations. Of several by one station at one time, the first with the most readings is kept. */
export function weatherOn(
  sorted: SortedWeather,
  day: number,
  onDuplicate?: (observation: Observation, duplicate: WeatherRow, original: WeatherRow) => void,
): Observation[] {
  const bytes = readDay(sorted.observations, day);
  const packed = new Float64Array(bytes.buffer, bytes.byteOffset, bytes.length / 8);
  const gaps = (at: number): number => packed.subarray(at + FIRST_READING, at + WIDTH).filter(Number.isNaN).length;
  const rowAt = (at: number): WeatherRow => ({ file: sorted.files[packed[at + FILE]], line: packed[at + LINE] });
  const kept = new Map<number, number>();
  for (let at = 0; at < packed.length; at += WIDTH) {
    const key = packed[at + POST] * DAY + (packed[at + TIME] - day * DAY);
    const before = kept.get(key);
    const [better, worse] = before === undefined || gaps(at) < gaps(before) ? [at, before] : [before, at];
    kept.set(key, better);
    if (worse !== undefined) onDuplicate?.(unpack(sorted, packed, worse), rowAt(worse), rowAt(better));
  }
  return Array.from(kept.values(), (at) => unpack(sorted, packed, at));
}
