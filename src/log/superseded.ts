import { SpillBuckets } from '../system/spillBuckets.js';
import type { Log } from './contract.js';
import { Cursor } from './cursor.js';
import { lengthAt, skipPart } from './records.js';

const BUCKET_BITS = 11;

/**
 * For each partition, the offsets below its end whose key comes again later: what compaction would remove. A
 * partition whose end is given as 0 is left out. Keys are told apart by a 64-bit hash, which is spilled to disk.
 */
export async function findSuperseded(
  log: Log,
  topic: string,
  ends: readonly number[],
  signal?: AbortSignal,
): Promise<Set<number>[]> {
  const buckets = new SpillBuckets();
  try {
    for (const [partition, end] of ends.entries()) {
      for await (const { records, offsets } of new Cursor(log, topic, partition).until(end, signal)) {
        const { bytes } = records;
        for (let i = 0, at = 0; i < records.count; i++, at = skipPart(bytes, skipPart(bytes, at))) {
          const length = lengthAt(bytes, at);
          if (length < 0) continue;
          let low = 0x811c9dc5;
          let high = length;
          for (let byte = at + 4; byte < at + 4 + length; byte++) {
            low = Math.imul(low ^ bytes[byte], 0x01000193);
            high = Math.imul(high + bytes[byte], 0x9e3779b1) ^ (high >>> 15);
          }
          const rest = (high >>> BUCKET_BITS) * 2 ** 32 + (low >>> 0);
          buckets.push(high & (2 ** BUCKET_BITS - 1), [rest, offsets[i] * ends.length + partition]);
        }
      }
    }

    const superseded = ends.map(() => new Set<number>());
    for (const key of buckets.keys()) {
      const entries = buckets.get(key);
      const seen = new Set<number>();
      for (let at = entries.length - 2; at >= 0; at -= 2) {
        const place = entries[at + 1];
        if (seen.has(entries[at])) superseded[place % ends.length].add(Math.floor(place / ends.length));
        else seen.add(entries[at]);
      }
    }
    return superseded;
  } finally {
    buckets.close();
  }
}
