import { plainCodec } from '../avro/codec.js';
import { readTopic } from '../avro/readTopic.js';
import type { Topic } from '../avro/topic.js';
import type { Log } from '../log/contract.js';

/** See `schemas/replay.avsc`. */
export interface Bookmark {
  readonly fingerprint: string;
  readonly flightsUntil: number;
  readonly othersUntil: number;
  readonly flightsDone: number;
  readonly finished: boolean;
  readonly summary: string;
}

export const replayProgress: Topic<Bookmark> = {
  name: 'replay-progress',
  codec: plainCodec('replay'),
  partitions: 'one',
  cleanup: 'compact',
  churns: true,
  keyOf: ({ fingerprint }) => fingerprint,
};

/** Where the last replay of this input stopped, if there was one. */
export async function findBookmark(log: Log, fingerprint: string, signal?: AbortSignal): Promise<Bookmark | undefined> {
  let found: Bookmark | undefined;
  for await (const batch of readTopic(log, replayProgress, signal)) {
    found = batch.findLast((bookmark) => bookmark.fingerprint === fingerprint) ?? found;
  }
  return found;
}
