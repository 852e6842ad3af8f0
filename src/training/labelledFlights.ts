import { readLatest } from '../avro/latest.js';
import type { Log } from '../log/contract.js';
import type { Chunk, Column, ColumnInfo, Table } from '../models/chunk.js';
import { ENRICHED_COLUMNS, flightChunk, SCORED_COLUMNS } from '../records/columns.js';
import type { FlightRow } from '../records/columns.js';
import { enriched, outcomes, scored } from '../records/topics.js';
import type { Enriched } from '../records/types.js';
import type { Watch } from '../system/work.js';
import { DELAY, LABEL, OutcomeIndex, TIME } from './outcomeIndex.js';

/** Which flights to read. The ends fix them, so a stream that goes on changes nothing. */
export interface FlightSource {
  readonly topic: 'enriched' | 'scored';
  readonly ends: readonly number[];
  readonly outcomeEnds: readonly number[];
  /** Outcomes from this time on count as unknown. */
  readonly knownBefore?: number;
  /** No flight is in the topic twice, as when only `replay` has fed the log. */
  readonly isUnique?: boolean;
}

/** Flights in score order, and their outcomes by column. NaN is unknown. */
export interface LabelledBatch {
  readonly rows: readonly FlightRow[];
  readonly outcomeTime: Float64Array;
  readonly ArrDelay: Float64Array;
  readonly ArrDel15: Float64Array;
}

export async function flightSource(log: Log, topic: FlightSource['topic']): Promise<FlightSource> {
  return { topic, ends: await log.ends(topic), outcomeEnds: await log.ends(outcomes.name) };
}

function isScoredBefore({ flight: a }: Enriched, { flight: b }: Enriched): boolean {
  return a.ScheduledDeparture === b.ScheduledDeparture
    ? a.FlightId < b.FlightId
    : a.ScheduledDeparture < b.ScheduledDeparture;
}

async function* readRows(log: Log, source: FlightSource, watch: Watch): AsyncGenerator<readonly FlightRow[]> {
  const options = { ends: source.ends, keepAll: source.isUnique };
  if (source.topic === 'scored') {
    yield* readLatest(log, scored, { ...options, isBefore: (a, b) => isScoredBefore(a.enriched, b.enriched) }, watch);
    return;
  }
  for await (const batch of readLatest(log, enriched, { ...options, isBefore: isScoredBefore }, watch)) {
    yield batch.map((record) => ({ enriched: record, live: null }));
  }
}

/** Joins flights with their outcomes, in an order that does not depend on the partitions, and in bounded memory. */
export async function* labelledFlights(
  log: Log,
  source: FlightSource,
  watch: Watch = {},
  lent?: OutcomeIndex,
): AsyncGenerator<LabelledBatch> {
  const index = lent ?? (await OutcomeIndex.read(log, source.outcomeEnds, watch));
  const { knownBefore = Infinity } = source;
  try {
    for await (const rows of readRows(log, source, watch)) {
      const [outcomeTime, ArrDelay, ArrDel15] = [0, 1, 2].map(() => new Float64Array(rows.length).fill(NaN));
      for (let i = 0; i < rows.length; i++) {
        const outcome = index.get(rows[i].enriched.flight.FlightId);
        if (!(outcome[TIME] < knownBefore)) continue;
        outcomeTime[i] = outcome[TIME];
        ArrDelay[i] = outcome[DELAY];
        ArrDel15[i] = outcome[LABEL];
      }
      yield { rows, outcomeTime, ArrDelay, ArrDel15 };
    }
  } finally {
    if (!lent) index.close();
  }
}

export function labelledColumns(topic: FlightSource['topic']): ColumnInfo[] {
  const labels = ['ArrDelay', 'ArrDel15'].map((name): ColumnInfo => ({ name, kind: 'number' }));
  return [...(topic === 'scored' ? SCORED_COLUMNS : ENRICHED_COLUMNS), ...labels];
}

export function labelledChunk(batch: LabelledBatch, names: readonly string[]): Chunk {
  const columnOf = (name: string): Column =>
    name === 'ArrDelay' || name === 'ArrDel15'
      ? { kind: 'number', values: batch[name] }
      : (flightChunk(batch.rows, [name]).columns.get(name) as Column);
  return { rows: batch.rows.length, columns: new Map(names.map((name) => [name, columnOf(name)])) };
}

export function labelledTable(log: Log, source: FlightSource, watch: Watch = {}): Table {
  const columns = labelledColumns(source.topic);
  return {
    columns,
    async *chunks(names = columns.map(({ name }) => name)) {
      for await (const batch of labelledFlights(log, source, watch)) yield labelledChunk(batch, names);
    },
  };
}
