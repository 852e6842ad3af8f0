import type { Log } from '../log/contract.js';
import { findSuperseded } from '../log/superseded.js';
import type { Watch } from '../system/work.js';
import { RecordCursor } from './readTopic.js';
import type { Decoded } from './readTopic.js';
import type { Topic } from './topic.js';

const BATCH = 512;

export interface LatestOptions<T> {
  /** Where each partition ends for this read. */
  readonly ends: readonly number[];
  /** Merges the partitions. Without it they come one after the other. */
  readonly isBefore?: (a: T, b: T) => boolean;
  /** Gives every record, which saves a pass over the keys. */
  readonly keepAll?: boolean;
}

interface Head<T> {
  readonly source: AsyncGenerator<Decoded<T>>;
  records: T[];
  index: number;
}

/** The latest record of each key, whether or not the topic has been compacted, in bounded memory. */
export async function* readLatest<T>(
  log: Log,
  topic: Pick<Topic<T>, 'name' | 'codec'>,
  { ends, isBefore, keepAll }: LatestOptions<T>,
  { signal, warn }: Watch = {},
): AsyncGenerator<T[]> {
  const superseded = keepAll ? [] : await findSuperseded(log, topic.name, ends, signal);
  const cursors = ends.map((_, partition) => new RecordCursor(log, topic, partition));
  const all = cursors.map((cursor, p): Head<T> => ({ source: cursor.until(ends[p], signal), records: [], index: 0 }));
  const refill = async (head: Head<T>): Promise<boolean> => {
    const stale = superseded[all.indexOf(head)];
    while (head.index === head.records.length) {
      const { done, value } = await head.source.next();
      if (done) return false;
      head.records = stale?.size ? value.records.filter((_, i) => !stale.has(value.offsets[i])) : value.records;
      head.index = 0;
    }
    return true;
  };

  const filled = await Promise.all(all.map(refill));
  let heads = all.filter((_, p) => filled[p]);
  let batch: T[] = [];
  while (heads.length > 0) {
    let first = heads[0];
    for (let i = 1; isBefore && i < heads.length; i++) {
      if (isBefore(heads[i].records[heads[i].index], first.records[first.index])) first = heads[i];
    }
    batch.push(first.records[first.index++]);
    if (first.index === first.records.length && !(await refill(first))) heads = heads.filter((head) => head !== first);
    if (batch.length < BATCH && heads.length > 0) continue;
    yield batch;
    batch = [];
  }
  const undecodable = cursors.reduce((sum, cursor) => sum + cursor.undecodable, 0);
  if (undecodable > 0) warn?.(`${undecodable} records of ${topic.name} cannot be decoded, and were left out.`);
}
