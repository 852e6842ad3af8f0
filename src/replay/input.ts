import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { listSources, type Source } from '../files/sources.js';
import { parseColumnMap } from '../ingest/flights/columns.js';
import { InputError } from '../system/errors.js';
import { packageFile } from '../system/packageFile.js';
import type { Watch } from '../system/work.js';
import type { ReaderOptions, ReplayOptions } from './options.js';

/** Raise it with any change to what a replay sends, or to its scratch files. */
const READER_VERSION = 1;

/** The files of a replay, and all else that decides what it sends. */
export interface Input {
  readonly flights: readonly Source[];
  readonly weather: readonly Source[];
  readonly stations: readonly string[];
  readonly options: ReaderOptions;
  /** The same for the same contents and options, wherever the files lie. */
  readonly fingerprint: string;
}

async function digestOf({ path, member }: Source, signal?: AbortSignal): Promise<string> {
  if (member) return `${member.name} ${member.packedBytes} ${member.crc}`;
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(path, { highWaterMark: 1 << 20, signal })) hash.update(chunk as Buffer);
  return hash.digest('hex');
}

async function list(args: readonly string[] = []): Promise<Source[]> {
  const sources = await listSources(args);
  if (args.length > 0 && sources.length === 0)
    throw new InputError(`${args.join(', ')} holds no table. Check the path.`);
  return sources;
}

export async function findInput(given: ReplayOptions, watch: Watch): Promise<Input> {
  if (!given.flights?.length && !given.weather?.length) {
    throw new InputError('There is nothing to replay. Name files with --flights, --weather or both.');
  }
  const { column, dateOrder, decimal, weatherZone, weatherUnits, weatherMonth } = given;
  const options = { column, dateOrder, decimal, weatherZone, weatherUnits, weatherMonth };
  parseColumnMap(column);
  const flights = await list(given.flights);
  const weather = await list(given.weather);
  const { stations = [], departures = true } = given;
  const tables = await list([packageFile('data/airports.csv'), ...stations]);
  const hash = createHash('sha256').update(
    JSON.stringify([READER_VERSION, options, departures, flights.length, weather.length]),
  );
  for (const source of [...flights, ...weather, ...tables]) hash.update(await digestOf(source, watch.signal));
  return { flights, weather, stations, options, fingerprint: hash.digest('hex') };
}
