import type { Airports } from '../airports/table.js';
import type { Source } from '../files/sources.js';
import { openFlightFile, type FlightOptions } from '../ingest/flights/file.js';
import { readFlights } from '../ingest/flights/read.js';
import { DAY_MINUTES, type FlightRow } from '../ingest/flights/row.js';
import { MINUTE } from '../time/duration.js';
import { LEG_INTEGERS, packLeg } from './leg.js';
import { RejectWriter, type Rejects } from './rejects.js';
import { spillValue, SpillWriter, type Spilled } from './spill.js';

/** One flight file, read and sorted into the UTC days of its scheduled departures. */
export interface SortedFlights {
  readonly name: string;
  readonly header: readonly string[];
  /** Rows that gave a flight. Without any, the ranges below mean nothing. */
  readonly count: number;
  readonly legs: Spilled;
  readonly words: Spilled;
  readonly rejects: Rejects;
  readonly airports: readonly string[];
  /** The first and last scheduled departure. */
  readonly first: number;
  readonly last: number;
  /** The first and last local date, in days. */
  readonly firstDay: number;
  readonly lastDay: number;
  /** How long before and after its scheduled departure a flight's other events can lie. */
  readonly mostEarly: number;
  readonly mostLate: number;
}

export interface SortFlightsTask {
  readonly source: Source;
  readonly options: FlightOptions;
  /** How the names of its scratch files begin. */
  readonly stem: string;
}

/** Undefined if the source is not a flight file. */
export async function sortFlights(
  { source, options, stem }: SortFlightsTask,
  airports: Airports,
  onRead: (bytes: number) => void,
  signal?: AbortSignal,
): Promise<SortedFlights | undefined> {
  const file = await openFlightFile(source, options, onRead);
  if (!file) return undefined;
  const legs = new SpillWriter(`${stem}.legs`);
  const rejects = new RejectWriter(`${stem}.rejects`);
  const packed = new Int32Array(LEG_INTEGERS);
  const packedBytes = new Uint8Array(packed.buffer);
  const codes: string[] = [];
  const seen = { count: 0, first: 1e9, last: -1e9, firstDay: 1e9, lastDay: -1e9, mostEarly: 0, mostLate: 0 };

  function flight(row: FlightRow): void {
    const { departure } = row;
    packLeg(row, packed);
    legs.add(Math.floor(departure / DAY_MINUTES), packedBytes);
    codes[row.origin.word] = row.origin.code;
    codes[row.dest.word] = row.dest.code;
    seen.count++;
    if (departure < seen.first) seen.first = departure;
    if (departure > seen.last) seen.last = departure;
    if (row.day < seen.firstDay) seen.firstDay = row.day;
    if (row.day > seen.lastDay) seen.lastDay = row.day;
    if (departure - row.actualDeparture > seen.mostEarly) seen.mostEarly = departure - row.actualDeparture;
    const lastEvent = row.status === undefined ? row.actualDeparture : row.outcomeTime;
    if (lastEvent - departure > seen.mostLate) seen.mostLate = lastEvent - departure;
  }

  const words = await readFlights(file, airports, { flight, reject: (rejected) => rejects.add(rejected) }, signal);
  return {
    ...seen,
    name: source.name,
    header: file.table.header,
    legs: legs.finish(),
    words: spillValue(`${stem}.words`, words),
    rejects: rejects.finish(),
    airports: [...new Set(Object.values(codes))],
    first: seen.first * MINUTE,
    last: seen.last * MINUTE,
    mostEarly: Math.ceil(seen.mostEarly) * MINUTE,
    mostLate: Math.ceil(seen.mostLate) * MINUTE,
  };
}
