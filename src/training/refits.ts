import { setTimeout as sleep } from 'node:timers/promises';
import { lastRecord } from '../avro/readTopic.js';
import type { Log } from '../log/contract.js';
import { fitColumns } from '../models/fit.js';
import { settingsOf } from '../runtime/publish.js';
import { enrichProgress, scoreProgress } from '../runtime/topics.js';
import { InputError } from '../system/errors.js';
import type { TopicFitOptions } from './fitFromTopics.js';
import { flightFitOptions } from './formulas.js';
import { labelledColumns } from './labelledFlights.js';

const POLL_MS = 1000;

/** Refuses at once what no later refit could do. */
export async function checkRefits(log: Log, every: number, options: TopicFitOptions): Promise<void> {
  if (!(every > 0)) throw new InputError('--every needs a duration above 0, such as 7d.');
  const settings = await settingsOf(log);
  fitColumns(labelledColumns('scored'), flightFitOptions(options.fit, settings));
}

/** How far the stream has come. The cuts can be far ahead of the flights that are there to fit. */
async function eventTime(log: Log): Promise<number> {
  const scored = await lastRecord(log, scoreProgress);
  if (scored) return scored.time ?? -Infinity;
  const partitions = Array.from({ length: await log.partitions(enrichProgress.name) }, (_, partition) => partition);
  const lasts = await Promise.all(partitions.map((partition) => lastRecord(log, enrichProgress, partition)));
  return lasts.length > 0 ? Math.min(...lasts.map((last) => last?.time ?? -Infinity)) : -Infinity;
}

/** Waits until event time is `every` past the last fit, or for the first, until there are flights. Gives that time. */
export async function nextRefit(log: Log, every: number, last = -Infinity, signal?: AbortSignal): Promise<number> {
  for (;;) {
    const time = await eventTime(log);
    if (time > -Infinity && time >= last + every && (await log.ends('enriched')).some((end) => end > 0)) return time;
    await sleep(POLL_MS, undefined, { signal });
  }
}
