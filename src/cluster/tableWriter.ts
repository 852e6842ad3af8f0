import { Outbox, bind, type Topic } from '../avro/topic.js';
import type { AvroWriter } from '../avro/writer.js';
import { openFlatTopic } from '../consume/flatTopic.js';
import type { Log, TopicSpec, Writer } from '../log/contract.js';
import { Cursor } from '../log/cursor.js';
import { unpackRecords } from '../log/records.js';
import type { Column, Table } from '../models/chunk.js';
import { STREAM_TOPICS } from '../runtime/topics.js';
import { InputError } from '../system/errors.js';
import type { Meter } from '../system/work.js';
import { type StoredTable, storedTableOf, tableSchema } from '../training/storedTable.js';
import { topicName } from './request.js';
import { ANSWERS, JOBS, WORKING_TOPICS } from './topics.js';

const specOf = (name: string): TopicSpec => ({ name, partitions: 'shared', cleanup: 'compact' });

/** Takes `NAME` or `topic:NAME`. */
export function topicNameOf(text: string): string {
  const name = text.replace(/^topic:/, '');
  if (topicName.safeParse(name).success) return name;
  throw new InputError(`${JSON.stringify(name)} cannot name a topic. Use letters, digits, ".", "_" and "-".`);
}

async function hasRecords(log: Log, topic: string): Promise<boolean> {
  for (const [partition, end] of (await log.ends(topic)).entries()) {
    if (!(await new Cursor(log, topic, partition).until(end).next()).done) return true;
  }
  return false;
}

/**
 * Makes a topic for a table, with a partition for each shard of the workers, and gives their number. It refuses one
 * that holds records, unless they are of the table with this digest.
 */
export async function prepareTableTopic(log: Log, name: string, digest?: string): Promise<number> {
  if ([...STREAM_TOPICS, ...WORKING_TOPICS, JOBS].some((topic) => topic.name === name)) {
    throw new InputError(`groundstop uses the topic ${name} itself. Choose another name.`);
  }
  if (await hasRecords(log, name)) {
    const held = await openFlatTopic(log, name).then(storedTableOf, () => undefined);
    if (digest === undefined || held?.digest !== digest) {
      throw new InputError(`The topic ${name} holds other records, and a table is never replaced. Choose a new name.`);
    }
  }
  await log.ensureTopics([...((await log.partitions(ANSWERS.name)) > 0 ? [ANSWERS] : []), specOf(name)]);
  return log.partitions(name);
}

interface Row {
  readonly key: string;
  readonly columns: readonly Column[];
  readonly at: number;
}

const NOTHING = new Uint8Array(0);

function writeRow(out: AvroWriter, { columns, at }: Row): void {
  for (const column of columns) {
    if (column.kind === 'factor') out.optionalString(column.levels[column.codes[at]] ?? null);
    else out.optionalDouble(Number.isNaN(column.values[at]) ? null : column.values[at]);
    // Only `raw` and texts make room in the buffer, and a table may have thousands of numbers in a row.
    out.raw(NOTHING);
  }
}

export interface TablePart {
  readonly topic: string;
  /** The whole table, of which `rows` are a part. */
  readonly table: StoredTable;
  readonly part: number;
  readonly rows: Table;
}

/** A row's key ends in its place, so the last key tells. */
async function rowsWritten(log: Log, topic: string, partition: number, keyPrefix: string): Promise<number> {
  for (let end = (await log.ends(topic))[partition], reach = 8; end > 0; end -= reach, reach *= 4) {
    let last: string | undefined;
    for await (const { records } of new Cursor(log, topic, partition, Math.max(0, end - reach)).until(end)) {
      const keys = unpackRecords(records).map(({ key }) => key?.toString());
      last = keys.findLast((key) => key?.startsWith(keyPrefix)) ?? last;
    }
    if (last) return Number(last.slice(keyPrefix.length)) + 1;
  }
  return 0;
}

/** Writes one part of a table, from where an earlier attempt stopped. */
export async function writeTablePart(
  log: Log,
  writer: Writer,
  { topic: name, table, part, rows }: TablePart,
  { signal, meter }: { readonly signal?: AbortSignal; readonly meter?: Meter } = {},
): Promise<void> {
  const read = (): never => {
    throw new Error('Tables are read by their schema.');
  };
  const topic: Topic<Row> = {
    ...specOf(name),
    codec: { schema: tableSchema(table), write: writeRow, read },
    keyOf: ({ key }) => key,
  };
  const binding = await bind(log, topic);
  const outbox = new Outbox(topic, binding);
  const partition = part % binding.partitions;
  const written = await rowsWritten(log, name, partition, `${part}/`);
  let first = 0;
  for await (const chunk of rows.chunks()) {
    signal?.throwIfAborted();
    const columns = table.columns.map((column) => chunk.columns.get(column.name)!);
    for (let at = Math.max(0, written - first); at < chunk.rows; at++) {
      outbox.add({ key: `${part}/${first + at}`, columns, at }, partition);
    }
    first += chunk.rows;
    if (first > written) await writer.commit({ appends: outbox.take() });
    meter?.advance(chunk.rows);
  }
}
