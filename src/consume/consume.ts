import { readLatest } from '../avro/latest.js';
import { RecordCursor } from '../avro/readTopic.js';
import type { Log } from '../log/contract.js';
import { openLog } from '../log/open.js';
import { DEFAULT_PREFIX } from '../log/options.js';
import type { LogOptions } from '../log/options.js';
import { columnNamed } from '../models/columnNames.js';
import type { Watch } from '../system/work.js';
import { openFlatTopic } from './flatTopic.js';
import type { FlatTopic, TopicRecord } from './flatTopic.js';

export interface ConsumeOptions extends LogOptions {
  /** With or without the prefix. */
  readonly topic: string;
  /** Goes on with new records as they come, until the signal. */
  readonly follow?: boolean;
  /** Default all. */
  readonly columns?: readonly string[];
}

export interface TopicBatch {
  readonly columns: readonly string[];
  readonly records: readonly TopicRecord[];
}

async function* following(log: Log, topic: FlatTopic, ends: readonly number[], signal?: AbortSignal) {
  const cursors = ends.map((end, partition) => new RecordCursor(log, topic, partition, end));
  while (!signal?.aborted) {
    const found = await Promise.all(cursors.map((cursor) => cursor.next(Infinity, signal)));
    if (found.some(Boolean)) yield found.flatMap((decoded) => decoded?.records ?? []);
    else
      await log.waitForGrowth(
        cursors.map(({ bytes }) => bytes.position),
        5000,
        signal,
      );
  }
}

/** Batches of the latest record of each key, by event time where records have one. The first batch is empty. */
export async function* consumeBatches(options: ConsumeOptions, watch: Watch = {}): AsyncGenerator<TopicBatch> {
  const { topic: name, prefix = DEFAULT_PREFIX } = options;
  const log = await openLog(options, 'read', watch);
  try {
    const hasPrefix = name.startsWith(prefix) && (await log.partitions(name)) === 0;
    const topic = await openFlatTopic(log, hasPrefix ? name.slice(prefix.length) : name);
    const known = topic.fields.map(({ name }) => ({ name, kind: 'factor' as const }));
    const columns = (options.columns?.map((column) => columnNamed(column, known)) ?? known).map(
      (column) => column.name,
    );
    const narrow = (record: TopicRecord): TopicRecord => Object.fromEntries(columns.map((key) => [key, record[key]]));
    const batchOf = (records: TopicRecord[]): TopicBatch => ({
      columns,
      records: options.columns ? records.map(narrow) : records,
    });
    const ends = await log.ends(topic.name);
    yield batchOf([]);
    for await (const records of readLatest(log, topic, { ...topic, ends }, watch)) yield batchOf(records);
    if (!options.follow) return;
    for await (const records of following(log, topic, ends, watch.signal)) yield batchOf(records);
  } finally {
    await log.close();
  }
}
