// The topics that carry jobs. Every key starts with a job's id and a slash.
import type { Log, TopicSpec } from '../log/contract.js';
import { flights } from '../records/topics.js';

const compacted = { cleanup: 'compact', churns: true } as const;

/** Requests, progress, notes and results. */
export const JOBS: TopicSpec = { ...compacted, name: 'jobs', partitions: 'one' };

/** What a job's leader asks of all shards. */
export const ORDERS: TopicSpec = { ...compacted, name: 'job-orders', partitions: 'one' };

/** A partition for each shard. The workers' consumer group shares these partitions, and with them the rows. */
export const ANSWERS: TopicSpec = { ...compacted, name: 'job-answers', partitions: 'shared' };

/** Merged answers, in the partition of the job's id. */
export const CHECKPOINTS: TopicSpec = { ...compacted, name: 'job-checkpoints', partitions: 'shared' };

/** What these hold of a job is of no use once it has ended. */
export const WORKING_TOPICS = [ORDERS, ANSWERS, CHECKPOINTS];

/** Creates the topics, with as many shards as the flights have partitions. Gives the number of shards. */
export async function ensureJobTopics(log: Log): Promise<number> {
  const [hasFlights, shards] = await Promise.all([log.partitions(flights.name), log.partitions(ANSWERS.name)]);
  await log.ensureTopics([...(hasFlights && !shards ? [flights] : []), JOBS, ...WORKING_TOPICS]);
  return log.partitions(ANSWERS.name);
}

/** All who may end a job write under one id, so that each fences the others. */
export const writerOfJob = (id: string): string => `job-${id}`;
