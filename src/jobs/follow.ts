import { parseModel, writeModel } from '../models/modelFile.js';
import { Failure, InputError } from '../system/errors.js';
import { type Meter, startMeter, type Watch } from '../system/work.js';
import { hasEnded, type Job, type JobResult, type JobStore } from './job.js';

export const NO_WORKERS = 'Start one with the same --brokers, --registry and --prefix: groundstop worker';

const WAKE_MS = 1000;
const SILENCE_MS = { waiting: 5000, running: 30_000 };

export async function jobIn(store: JobStore, id: string): Promise<Job> {
  const job = (await store.list()).find((one) => one.id === id);
  if (!job) throw new Failure(`Job ${id} has been cleaned away.`);
  return job;
}

/** The job once it has started, or as it is when the time is up. */
export async function awaitStart(store: JobStore, id: string, timeoutMs: number, { signal }: Watch): Promise<Job> {
  for (const deadline = Date.now() + timeoutMs; ;) {
    const job = await jobIn(store, id);
    if (job.state !== 'waiting' || Date.now() >= deadline) return job;
    await store.changed(Math.min(WAKE_MS, deadline - Date.now()));
    signal?.throwIfAborted();
  }
}

/** Waits for a job to end, and passes its notes and progress on to the watch. */
export async function awaitEnd(store: JobStore, id: string, watch: Watch): Promise<Job> {
  let [told, passes, heardAt, heard] = [0, 0, Date.now(), ''];
  let meter: Meter | undefined;
  try {
    for (;;) {
      const job = await jobIn(store, id);
      for (const { level, text } of (await store.notes(id)).slice(told)) {
        (level === 'warning' ? watch.warn : watch.note)?.(text);
        told++;
      }
      if (hasEnded(job)) return job;

      const made = job.passes ? job.passes.count + job.passes.replayed : 0;
      if (made > passes) (meter ??= startMeter(watch, 'On the cluster', 'passes')).advance(made - passes);
      passes = Math.max(passes, made);
      const news = JSON.stringify(job);
      const limit = SILENCE_MS[job.state === 'waiting' ? 'waiting' : 'running'];
      if (news !== heard) [heard, heardAt] = [news, Date.now()];
      else if (job.place === 'cluster' && Date.now() - heardAt > limit) {
        watch.warn?.(`No worker is at work on the job, which waits for one.\n${NO_WORKERS}`);
        heardAt = Infinity;
      }

      await store.changed(WAKE_MS);
      if (watch.signal?.aborted) watch.note?.(`Job ${id} goes on. To stop it: groundstop jobs cancel ${id}`);
      watch.signal?.throwIfAborted();
    }
  } finally {
    meter?.done();
  }
}

/** Throws what the command would have, unless the job is done. */
export function checkDone({ id, state, reason, badInput }: Job): void {
  if (state === 'failed') throw new (badInput ? InputError : Failure)(reason ?? `Job ${id} has failed.`);
  if (state === 'cancelled') throw new Failure(`Job ${id} was cancelled.`);
  if (state !== 'done') throw new Failure(`Job ${id} is still ${state}. Wait for it with: groundstop jobs wait ${id}`);
}

/** A job's result. `save` names a file on this machine for a fit's model. */
export async function resultOf(store: JobStore, job: Job, save?: string): Promise<JobResult> {
  checkDone(job);
  const { result, model } = await store.output(job.id);
  if (save === undefined) return { command: job.command, result } as JobResult;
  if (!model) throw new InputError(`Job ${job.id} is a ${job.command}, so it has no model to save.`);
  await writeModel(save, parseModel(model, `The model of job ${job.id}`));
  return { command: job.command, result: { ...result, saved: save } } as JobResult;
}
