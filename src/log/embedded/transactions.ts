import { Failure } from '../../system/errors.js';
import type { Append, Commit } from '../contract.js';
import type { Chunk } from './chunks.js';
import type { Extent } from './manifest.js';
import type { Store } from './store.js';

interface Staged {
  readonly topic: string;
  readonly partition: number;
  readonly extents: Extent[];
  readonly chunks: Chunk[];
}

/** Makes several transactions durable with one round of syncs: the records first, then the manifest. */
export async function commitTogether(store: Store, prefix: string, commits: readonly Commit[]): Promise<void> {
  const manifest = structuredClone(store.manifest);
  const staged = new Map<string, Staged>();

  const stage = ({ topic: name, partition, records }: Append): number => {
    const topic = prefix + name;
    const extents = store.topic(topic, manifest)?.partitions;
    if (!extents?.[partition]) throw new Failure(`The log has no partition ${partition} of ${topic}.`);
    const place = `${topic}/${partition}`;
    const chunks = staged.get(place)?.chunks ?? [];
    staged.set(place, { topic, partition, extents, chunks });
    const first = chunks.at(-1)?.next ?? extents[partition].end;
    chunks.push({ records, first, next: first + records.count });
    return first + records.count;
  };
  for (const { appends, seal } of commits) {
    const ends = appends.map(stage);
    seal?.(ends).forEach(stage);
  }

  await Promise.all(
    [...staged.values()].map(async ({ topic, partition, extents, chunks }) => {
      const files = await store.files(topic, partition, extents[partition].generation);
      extents[partition] = await files.append(extents[partition], chunks);
      await files.sync();
    }),
  );
  await store.commit(manifest);
}
