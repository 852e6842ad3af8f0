import { readLatest } from '../avro/latest.js';
import { openFlatTopic } from '../consume/flatTopic.js';
import type { FlatTopic, TopicRecord } from '../consume/flatTopic.js';
import type { Log } from '../log/contract.js';
import type { Chunk, Column, ColumnInfo, Table } from '../models/chunk.js';
import { factorOf } from '../records/columns.js';
import type { Watch } from '../system/work.js';
import { flightSource, labelledChunk, labelledFlights, labelledTable } from './labelledFlights.js';
import type { FlightSource } from './labelledFlights.js';
import { OutcomeIndex } from './outcomeIndex.js';
import { checkRowCount, storedTableOf } from './storedTable.js';

const NUMBERS = ['int', 'long', 'float', 'double', 'boolean'];
const TEXTS = ['string', 'enum', 'timestamp-millis'];

/** How far to read a topic, and for flights, their outcomes. */
export type Extent = Pick<FlightSource, 'ends' | 'knownBefore'> & Partial<Pick<FlightSource, 'outcomeEnds'>>;

export interface TopicTable extends Table {
  /** How many rows it must have, where its schema says so. */
  readonly declaredRows?: number;
  /** The rows of some groups of partitions, a group after the other. Each chunk comes with its group's index. */
  chunksOf(groups: readonly (readonly number[])[], names: readonly string[]): AsyncIterable<[number, Chunk]>;
}

const hasOutcomes = (name: string): name is FlightSource['topic'] => name === 'enriched' || name === 'scored';

const endsOnly = (partitions: readonly number[], ends: readonly number[]): number[] =>
  ends.map((end, partition) => (partitions.includes(partition) ? end : 0));

/** All that a topic holds now. */
export async function extentOf(log: Log, name: string): Promise<Extent> {
  if (!hasOutcomes(name)) return { ends: await log.ends(name) };
  const { ends, outcomeEnds } = await flightSource(log, name);
  return { ends, outcomeEnds };
}

function flightTable(log: Log, source: FlightSource, watch: Watch): TopicTable {
  return {
    ...labelledTable(log, source, watch),
    async *chunksOf(groups, names) {
      // All partitions, since another producer may have put an outcome on any.
      const index = await OutcomeIndex.read(log, source.outcomeEnds, watch);
      try {
        for (const [group, partitions] of groups.entries()) {
          const part = { ...source, ends: endsOnly(partitions, source.ends) };
          for await (const batch of labelledFlights(log, part, watch, index))
            yield [group, labelledChunk(batch, names)];
        }
      } finally {
        index.close();
      }
    },
  };
}

function columnOf(records: readonly TopicRecord[], field: string, { kind }: ColumnInfo): Column {
  if (kind === 'factor') return factorOf(records, (record) => record[field] as string | null);
  return { kind, values: new Float64Array(records.map((record) => Number(record[field] ?? NaN))) };
}

function flatTable(log: Log, topic: FlatTopic, { ends }: Extent, watch: Watch): TopicTable {
  const stored = storedTableOf(topic);
  const fields = topic.fields.filter(({ type }) => NUMBERS.includes(type) || TEXTS.includes(type));
  const columns =
    stored?.columns ??
    fields.map(({ name, type }): ColumnInfo => ({ name, kind: NUMBERS.includes(type) ? 'number' : 'factor' }));

  async function* read(until: readonly number[], names: readonly string[]): AsyncGenerator<Chunk> {
    const wanted = names.map((name) => columns.findIndex((column) => column.name === name)).filter((at) => at >= 0);
    for await (const records of readLatest(log, topic, { ...topic, ends: until }, watch)) {
      const made = wanted.map((at) => [columns[at].name, columnOf(records, fields[at].name, columns[at])] as const);
      yield { rows: records.length, columns: new Map(made) };
    }
  }
  return {
    columns,
    declaredRows: stored?.rows,
    async *chunks(names = columns.map(({ name }) => name)) {
      let rows = 0;
      for await (const chunk of read(ends, names)) {
        rows += chunk.rows;
        yield chunk;
      }
      checkRowCount(topic.name, stored?.rows, rows);
    },
    async *chunksOf(groups, names) {
      for (const [group, partitions] of groups.entries()) {
        for await (const chunk of read(endsOnly(partitions, ends), names)) yield [group, chunk];
      }
    },
  };
}

/** The latest record of each key, by default of all that a topic holds now. Flights come with their outcomes. */
export async function openTopicTable(log: Log, name: string, extent?: Extent, watch: Watch = {}): Promise<TopicTable> {
  const topic = await openFlatTopic(log, name);
  const { ends, outcomeEnds = [], knownBefore } = extent ?? (await extentOf(log, name));
  if (hasOutcomes(name)) return flightTable(log, { topic: name, ends, outcomeEnds, knownBefore }, watch);
  return flatTable(log, topic, { ends }, watch);
}
