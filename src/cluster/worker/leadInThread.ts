import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { endingOf, noteOf } from '../../jobs/job.js';
import type { LeaderApi } from '../leader/thread.js';
import { noteRecord } from '../ledger.js';
import { endJob } from '../store.js';
import { sweep } from '../sweep.js';
import { WORKING_TOPICS } from '../topics.js';
import type { OpenJob } from './board.js';
import type { Post } from './post.js';
import { withThread } from './withThread.js';

const LEADER_THREAD = new URL('../leader/thread.js', import.meta.url);

/** Time for the worker to hear that it was fenced because the job was cancelled, or has moved. */
const PAUSE_MS = 1000;

async function leadToEnd({ log, options }: Post, id: string, signal: AbortSignal): Promise<void> {
  const lead = () =>
    withThread<LeaderApi, string>(LEADER_THREAD, signal, (thread) => thread.call('lead', { options, id }));
  try {
    while ((await lead()) === 'interrupted') await sleep(PAUSE_MS, undefined, { signal });
  } catch (error) {
    if (!signal.aborted) await endJob(log, id, endingOf('failed', error), signal);
  }
}

/** Leads a job until it ends or the signal fires. Once it has ended, its working records are deleted. */
export async function leadInThread(post: Post, { id, request }: OpenJob, signal: AbortSignal): Promise<void> {
  const { log, board, watch } = post;
  const note = noteOf('note', `Led by the worker with process id ${process.pid} on ${hostname()}.`);
  await post.writer.commit({ appends: [noteRecord(id, note)] });
  watch.note?.(`Leading job ${id}.`);
  post.observer?.onLead(1);
  await leadToEnd(post, id, signal).finally(() => post.observer?.onLead(-1));
  if (signal.aborted && !board.ledger.get(id)?.ending) return;
  watch.note?.(`Job ${id} has ended.`);
  await sweep(log, `sweep-${id}`, { topics: WORKING_TOPICS, takes: (other) => other === id, since: request.since });
}
