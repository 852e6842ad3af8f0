import { join } from 'node:path';
import type { Log } from '../contract.js';
import { Cursor } from '../cursor.js';
import { packRecords, unpackRecords } from '../records.js';
import { findSuperseded } from '../superseded.js';
import { EMPTY_EXTENT, syncFolder } from './manifest.js';
import type { Extent } from './manifest.js';
import type { Store } from './store.js';

/** Waiting until the size has doubled keeps the work of compaction in proportion to what is written. */
export function isWorthCompacting({ bytes, compactedBytes }: Extent): boolean {
  return bytes > 2 * compactedBytes + (8 << 20);
}

/** Rewrites a partition with the last record of each key only, at the same offsets. No commit may run meanwhile. */
export async function compactPartition(
  log: Log,
  store: Store,
  prefix: string,
  name: string,
  partition: number,
): Promise<void> {
  const topic = prefix + name;
  const manifest = structuredClone(store.manifest);
  const extents = store.topic(topic, manifest)?.partitions ?? [];
  const old = extents[partition];
  const ends = extents.map((extent) => (extent === old ? old.end : 0));
  const superseded = (await findSuperseded(log, name, ends))[partition];
  if (superseded.size === 0) {
    extents[partition] = { ...old, compactedBytes: old.bytes };
    return store.commit(manifest);
  }

  let extent: Extent = { ...EMPTY_EXTENT, generation: old.generation + 1 };
  const files = await store.files(topic, partition, extent.generation);
  for await (const { records, offsets, next } of new Cursor(log, name, partition).until(old.end)) {
    const kept = [...offsets].filter((offset) => !superseded.has(offset));
    if (kept.length === 0) continue;
    const keptRecords = packRecords(unpackRecords(records).filter((_, i) => !superseded.has(offsets[i])));
    extent = await files.append(extent, [{ records: keptRecords, first: kept[0], next, offsets: kept }]);
  }
  await files.sync();
  await syncFolder(join(store.folder, 'topics', topic));
  extents[partition] = { ...extent, compactedBytes: extent.bytes };
  await store.commit(manifest);
  await store.discard(topic, partition, old.generation);
}
