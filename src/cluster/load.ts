import { createHash } from 'node:crypto';
import type { Writer } from '../log/contract.js';
import { openLog } from '../log/open.js';
import type { CacheDescription } from '../models/cache/layout.js';
import { cachedTable } from '../models/cache/selection.js';
import { cacheTable, removeCache } from '../models/cache/writer.js';
import { startMeter, type Watch } from '../system/work.js';
import { withTable } from '../tables/open.js';
import type { DataOptions } from '../tables/options.js';
import { noRowsError } from '../toolkit/dataset.js';
import { persist, withWriter } from './retry.js';
import { prepareTableTopic, topicNameOf, writeTablePart } from './tableWriter.js';

export interface LoadOptions extends DataOptions {
  /** The topic to make, without the prefix. */
  readonly topic: string;
}

export interface LoadResult {
  readonly topic: string;
  readonly rows: number;
  readonly columns: number;
  readonly partitions: number;
  readonly rowsRejected: number;
}

/** Tells a load that is repeated after a crash from one of another table. */
async function digestOf(cache: CacheDescription): Promise<string> {
  const hash = createHash('sha256').update(JSON.stringify(cache.columns));
  for await (const { columns } of cachedTable(cache).chunks()) {
    for (const column of columns.values()) {
      if (column.kind === 'number') hash.update(column.values);
      else hash.update(column.codes).update(JSON.stringify(column.levels));
    }
  }
  return hash.digest('hex').slice(0, 32);
}

async function store(cache: CacheDescription, topic: string, options: LoadOptions, watch: Watch): Promise<number> {
  const { columns, rows } = cache;
  const digest = await digestOf(cache);
  const log = await openLog(options, 'write', watch);
  const meter = startMeter(watch, 'Loading', 'rows', rows);
  try {
    const partitions = await prepareTableTopic(log, topic, digest);
    // Each partition takes a run of rows, so that the partitions in turn give the table in its order.
    const startOf = (partition: number): number => Math.ceil((partition * rows) / partitions);
    for (let partition = 0; partition < partitions; partition++) {
      const run = cachedTable(cache, { from: startOf(partition), to: startOf(partition + 1) });
      const part = { topic, table: { columns, rows, digest }, part: partition, rows: run };
      const write = (writer: Writer) => writeTablePart(log, writer, part, { signal: watch.signal, meter });
      await persist(() => withWriter(log, `table-${topic}`, write), watch.signal);
    }
    return partitions;
  } finally {
    meter.done();
    await log.close();
  }
}

/** Writes a table to a new topic, a record a row. All of it is read and checked before the first is written. */
export async function load(options: LoadOptions, watch: Watch = {}): Promise<LoadResult> {
  const topic = topicNameOf(options.topic);
  const { cache, rowsRejected } = await withTable(
    options.data,
    options,
    watch,
    async (table) => ({
      cache: await cacheTable(table, {}, { signal: watch.signal }),
      rowsRejected: table.rowsRejected,
    }),
    () => true,
  );
  try {
    if (cache.rows === 0) throw noRowsError(options, rowsRejected);
    const partitions = await store(cache, topic, options, watch);
    return { topic, rows: cache.rows, columns: cache.columns.length, partitions, rowsRejected };
  } finally {
    removeCache(cache);
  }
}
