import type { Log, TopicSpec } from '../log/contract.js';
import { Cursor } from '../log/cursor.js';
import { packRecords, unpackRecords } from '../log/records.js';
import type { JobRequest } from './request.js';
import { withWriter } from './retry.js';

export interface Sweep {
  readonly topics: readonly TopicSpec[];
  readonly takes: (jobId: string) => boolean;
  readonly since?: JobRequest['since'];
}

/** Writes a tombstone for every key of some jobs, so that compaction frees their space. */
export function sweep(log: Log, writerId: string, { topics, takes, since }: Sweep): Promise<void> {
  return withWriter(log, writerId, async (writer) => {
    for (const { name: topic } of topics) {
      const appends = [];
      for (const [partition, end] of (await log.ends(topic)).entries()) {
        const keys = new Set<string>();
        for await (const { records } of new Cursor(log, topic, partition, since?.[topic]?.[partition]).until(end)) {
          for (const record of unpackRecords(records)) {
            const key = record.key?.toString();
            if (key === undefined || !takes(key.split('/')[0])) continue;
            if (record.value) keys.add(key);
            else keys.delete(key);
          }
        }
        const records = packRecords([...keys].map((key) => ({ key: Buffer.from(key), value: null })));
        if (records.count > 0) appends.push({ topic, partition, records });
      }
      await writer.commit({ appends });
    }
  });
}
