// The dataflow as the package exports it. Each function loads its work when it is first called.
import type { ConsumeOptions } from '../consume/consume.js';
import type { TopicRecord } from '../consume/flatTopic.js';
import type { Watch } from '../system/work.js';
import type { PublishOptions } from './publish.js';
import type { RunOptions } from './run.js';
import type { StreamOptions, StreamSummary } from './stream.js';
import type { RunSummary } from './summary.js';

export type { ConsumeOptions, PublishOptions, RunOptions, RunSummary, StreamOptions, StreamSummary, TopicRecord };

/** The whole job: replays files, enriches and scores them, fits a batch model, and writes the results. */
export async function run(options: RunOptions, watch?: Watch): Promise<RunSummary> {
  return (await import('./run.js')).run(options, watch);
}

/** Runs `enrich` and `score`, or one of them, until the signal or with `untilEnd` to the end of the log. */
export async function stream(options: StreamOptions, watch?: Watch): Promise<StreamSummary> {
  return (await import('./stream.js')).stream(options, watch);
}

/** Lets a model score all input that enters the log after this call. Scored flights carry the name that it gives. */
export async function publish(options: PublishOptions, watch?: Watch): Promise<{ readonly name: string }> {
  return (await import('./publish.js')).publish(options, watch);
}

/** The latest record of each key of a topic, and with `follow` then each new one. */
export async function* consume(options: ConsumeOptions, watch?: Watch): AsyncGenerator<TopicRecord> {
  const { consumeBatches } = await import('../consume/consume.js');
  for await (const { records } of consumeBatches(options, watch)) yield* records;
}
