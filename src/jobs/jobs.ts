import type { LogOptions } from '../log/options.js';
import { InputError } from '../system/errors.js';
import type { Watch } from '../system/work.js';
import { awaitEnd, resultOf } from './follow.js';
import { type Call, hasEnded, type Job, type JobNote, type JobResult, type JobStore } from './job.js';
import { localJobs } from './localStore.js';
import { startLocalJob } from './startLocal.js';

/** The jobs in the data folder, and with `brokers`, those of the cluster too. */
export interface Jobs {
  /** Oldest first. */
  list(): Promise<Job[]>;
  status(id: string): Promise<Job>;
  /** Gives the job once it has ended, in whatever way. */
  wait(id: string): Promise<Job>;
  /** Throws the reason of a job that failed. `save` writes a fit's model to a file on this machine. */
  result(id: string, options?: { readonly save?: string }): Promise<JobResult>;
  logs(id: string): Promise<readonly JobNote[]>;
  /** Gives the job once it has stopped. One that had ended stays as it was. */
  cancel(id: string): Promise<Job>;
  /** Deletes these jobs with their results, by default all that have ended. Gives their ids. */
  clean(ids?: readonly string[]): Promise<string[]>;
  close(): Promise<void>;
}

export async function submit(call: Call, watch: Watch): Promise<Job> {
  if (!call.options.cluster) return startLocalJob(call);
  if (call.command === 'fit' && call.options.save !== undefined) {
    throw new InputError(
      'Workers write no files, and with --no-wait nobody is here to.\n' +
        'Leave out --save, and fetch the model later with: groundstop jobs result ID --save FILE',
    );
  }
  return (await import('../cluster/submit.js')).submitToCluster(call, watch);
}

export async function openJobs(options: LogOptions, watch: Watch): Promise<Jobs> {
  const stores = [localJobs(options.dataDir)];
  const log = options.brokers?.length
    ? await (await import('../log/open.js')).openLog(options, 'write', watch)
    : undefined;
  if (log) stores.push((await import('../cluster/store.js')).clusterJobs(log, watch.signal));

  async function find(id: string): Promise<{ store: JobStore; job: Job }> {
    for (const store of stores) {
      const job = (await store.list()).find((one) => one.id === id);
      if (job) return { store, job };
    }
    const where = log ? 'Check --prefix and --data-dir.' : 'For those of a cluster, add --brokers and --registry.';
    throw new InputError(`There is no job ${id}.\ngroundstop jobs list shows the jobs. ${where}`);
  }

  return {
    async list() {
      const all = (await Promise.all(stores.map((store) => store.list()))).flat();
      return all.sort((a, b) => (a.submitted ?? '').localeCompare(b.submitted ?? ''));
    },
    status: async (id) => (await find(id)).job,
    wait: async (id) => awaitEnd((await find(id)).store, id, watch),
    result: (id, { save } = {}) => find(id).then(({ store, job }) => resultOf(store, job, save)),
    logs: async (id) => (await find(id)).store.notes(id),
    async cancel(id) {
      const { store, job } = await find(id);
      if (hasEnded(job)) return job;
      await store.cancel(id);
      // Its refit under way would otherwise still publish a model.
      const refits = (await store.list()).filter((other) => other.id.startsWith(`${id}-`) && !hasEnded(other));
      for (const refit of refits) await store.cancel(refit.id);
      return awaitEnd(store, id, { signal: watch.signal });
    },
    async clean(ids = []) {
      for (const id of ids) {
        const { job } = await find(id);
        if (!hasEnded(job)) throw new InputError(`Job ${id} is ${job.state}. First: groundstop jobs cancel ${id}`);
      }
      const removed: string[] = [];
      for (const store of stores) {
        const ended = (await store.list()).filter(hasEnded).map(({ id }) => id);
        const chosen = ended.filter((id) => ids.length === 0 || ids.includes(id));
        if (chosen.length > 0) await store.remove(chosen);
        removed.push(...chosen);
      }
      return removed;
    },
    close: async () => log?.close(),
  };
}
