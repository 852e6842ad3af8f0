import type { Log } from '../../log/contract.js';
import type { CacheDescription } from '../../models/cache/layout.js';
import { CacheWriter } from '../../models/cache/writer.js';
import type { Table } from '../../models/chunk.js';
import { openTopicTable, type TopicTable } from '../../training/topicTable.js';
import type { Rows } from '../request.js';

export interface ShardReading {
  readonly rows: Rows;
  /** Which shards to read, out of how many. */
  readonly shards: readonly number[];
  readonly shardCount: number;
  readonly scratch: string;
}

export interface CachedShard {
  readonly cache: CacheDescription;
  readonly warnings: readonly string[];
}

/** A row's place in the table shows only when all partitions are merged, so the chunks are dealt out in turn. */
async function dealOut(table: Table, { rows, shards, shardCount }: ShardReading, writers: readonly CacheWriter[]) {
  let [turn, place] = [0, 0];
  for await (const chunk of table.chunks(rows.columns)) {
    const writer = writers[shards.indexOf(turn++ % shardCount)] as CacheWriter | undefined;
    writer?.append(
      chunk,
      new Float64Array(chunk.rows).map((_, row) => place + row),
    );
    place += chunk.rows;
  }
}

async function readPartitions(
  table: TopicTable,
  { rows, shards, shardCount }: ShardReading,
  writers: readonly CacheWriter[],
) {
  const groups = shards.map((shard) => [...rows.ends.keys()].filter((partition) => partition % shardCount === shard));
  for await (const [group, chunk] of table.chunksOf(groups, rows.columns)) writers[group].append(chunk);
}

/** Replays some shards of a topic into a cache each. */
export async function readShards(log: Log, reading: ShardReading): Promise<CachedShard[]> {
  const { rows, shards, scratch } = reading;
  const warnings: string[] = [];
  const table = await openTopicTable(log, rows.topic, rows, { warn: (text) => warnings.push(text) });
  const columns = table.columns.filter(({ name }) => rows.columns.includes(name));
  const writers = shards.map(() => new CacheWriter(columns, { scratch, numbered: rows.numbered }));
  try {
    await (rows.numbered ? dealOut : readPartitions)(table, reading, writers);
    return writers.map((writer) => ({ cache: writer.finish(), warnings }));
  } catch (error) {
    for (const writer of writers) writer.discard();
    throw error;
  }
}
