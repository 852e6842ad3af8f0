import { setTimeout as sleep } from 'node:timers/promises';
import { lastRecord } from '../avro/readTopic.js';
import type { Log } from '../log/contract.js';
import type { LagReport } from './observer.js';
import type { StepReader } from './stepReader.js';
import { cuts } from './topics.js';

const EVERY_MS = 2000;

type Lag = Pick<LagReport, 'offsets' | 'eventTimeSeconds'>;

async function measure(log: Log, { positions, time }: StepReader): Promise<Lag> {
  const offsets: Record<string, number> = {};
  for (const topic of new Set(positions.map((position) => position.topic))) {
    const ends = await log.ends(topic);
    const own = positions.filter((position) => position.topic === topic);
    offsets[topic] = own.reduce((sum, { partition, offset }) => sum + Math.max(0, ends[partition] - offset), 0);
  }
  const logTime = (await lastRecord(log, cuts))?.time ?? null;
  return { offsets, eventTimeSeconds: logTime === null || time === null ? 0 : Math.max(0, logTime - time) / 1000 };
}

/** Tells how far a task is behind, until the signal. */
export async function watchLag(
  log: Log,
  reader: StepReader,
  report: (lag: Lag) => void,
  signal: AbortSignal,
): Promise<void> {
  while (!signal.aborted) {
    // A log that fails shows in the task itself.
    await measure(log, reader).then(report, () => undefined);
    await sleep(EVERY_MS, undefined, { signal }).catch(() => undefined);
  }
}
