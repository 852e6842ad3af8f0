import { readLatest } from '../avro/latest.js';
import { openFlatTopic } from '../consume/flatTopic.js';
import type { TopicRecord } from '../consume/flatTopic.js';
import type { Log } from '../log/contract.js';
import type { Column, ColumnInfo, Table } from '../models/chunk.js';
import { factorOf } from '../records/columns.js';
import { flightSource, labelledTable } from './labelledFlights.js';

const NUMBERS = ['int', 'long', 'float', 'double', 'boolean'];
const TEXTS = ['string', 'enum', 'timestamp-millis'];

function columnOf(records: readonly TopicRecord[], { name, kind }: ColumnInfo): Column {
  if (kind === 'factor') return factorOf(records, (record) => record[name] as string | null);
  return { kind, values: new Float64Array(records.map((record) => Number(record[name] ?? NaN))) };
}

/** The latest record of each key that a topic holds now. `enriched` and `scored` come with their outcomes. */
export async function openTopicTable(log: Log, name: string): Promise<Table> {
  const topic = await openFlatTopic(log, name);
  if (name === 'enriched' || name === 'scored') return labelledTable(log, await flightSource(log, name));
  const ends = await log.ends(name);
  const columns = topic.fields
    .filter(({ type }) => NUMBERS.includes(type) || TEXTS.includes(type))
    .map((field): ColumnInfo => ({ name: field.name, kind: NUMBERS.includes(field.type) ? 'number' : 'factor' }));
  return {
    columns,
    async *chunks(names) {
      const wanted = names?.flatMap((column) => columns.filter((info) => info.name === column)) ?? columns;
      for await (const records of readLatest(log, topic, { ...topic, ends })) {
        yield { rows: records.length, columns: new Map(wanted.map((info) => [info.name, columnOf(records, info)])) };
      }
    },
  };
}
