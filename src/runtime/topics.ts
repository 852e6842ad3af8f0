// The topics that carry event-time progress, apart from the data.
import { randomUUID } from 'node:crypto';
import { plainCodec } from '../avro/codec.js';
import { bind } from '../avro/topic.js';
import type { Topic } from '../avro/topic.js';
import type { Log, Position } from '../log/contract.js';
import { DATA_TOPICS } from '../records/topics.js';

/** See `schemas/cut.avsc`. */
export interface Cut {
  readonly time: number | null;
  readonly ends: readonly Position[];
  readonly lastFlight: number | null;
  readonly model: string | null;
}

/** See `schemas/progress.avsc`. */
export interface Progress {
  readonly cut: number;
  readonly time: number | null;
  readonly settings: string;
  readonly read: readonly Position[];
  readonly held: readonly Position[];
  readonly wrote: readonly Position[];
  readonly token: string;
}

// Keys never repeat, so compaction keeps these records for as long as the data that they describe.
export const cuts: Topic<Cut> = {
  name: 'cuts',
  codec: plainCodec('cut'),
  partitions: 'one',
  cleanup: 'compact',
  keyOf: () => randomUUID(),
};

const progress = { codec: plainCodec<Progress>('progress'), cleanup: 'compact' } as const;

export const enrichProgress: Topic<Progress> = {
  ...progress,
  name: 'enrich-progress',
  partitions: 'shared',
  keyOf: ({ cut }) => String(cut),
};

/** Nothing reads these but the scorer, which needs the last. */
export const scoreProgress: Topic<Progress> = {
  ...progress,
  name: 'score-progress',
  partitions: 'one',
  churns: true,
  keyOf: () => 'score',
};

export const STREAM_TOPICS: readonly Topic<unknown>[] = [...DATA_TOPICS, cuts, enrichProgress, scoreProgress];

/** Creates the topics of the dataflow, and registers their schemas, so that any producer can start. */
export async function ensureStreamTopics(log: Log): Promise<void> {
  await log.ensureTopics(STREAM_TOPICS);
  for (const topic of STREAM_TOPICS) await bind(log, topic);
}
