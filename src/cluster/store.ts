import { randomBytes } from 'node:crypto';
import { type Ending, endingOf, type JobOutput, type JobStore } from '../jobs/job.js';
import type { Log } from '../log/contract.js';
import { Failure } from '../system/errors.js';
import { endingRecord, isOpen, jobOf, Ledger } from './ledger.js';
import { persist, withWriter } from './retry.js';
import { sweep } from './sweep.js';
import { JOBS, WORKING_TOPICS, writerOfJob } from './topics.js';

/** Ends a job unless it has ended. Opening its writer fences its leader, so only one ending is ever written. */
export function endJob(log: Log, id: string, ending: Ending, signal?: AbortSignal): Promise<void> {
  const end = () =>
    withWriter(log, writerOfJob(id), async (writer) => {
      const entry = (await new Ledger(log, false).catchUp(signal)).get(id);
      if (isOpen(entry)) await writer.commit({ appends: [endingRecord(id, ending)] });
    });
  return persist(end, signal);
}

/** The jobs of a cluster. */
export function clusterJobs(log: Log, signal?: AbortSignal): JobStore {
  const ledger = new Ledger(log);
  const read = () => persist(() => ledger.catchUp(signal), signal);
  return {
    list: async () => (await read()).all().map(jobOf),
    notes: async (id) => ledger.get(id)?.notes ?? [],
    changed: (timeoutMs) => log.waitForGrowth([ledger.position], timeoutMs, signal),
    async output(id) {
      const json = ledger.get(id)?.result?.value();
      if (typeof json !== 'string') throw new Failure(`The result of job ${id} is gone from the topic ${JOBS.name}.`);
      return JSON.parse(json) as JobOutput;
    },
    cancel: (id) => endJob(log, id, endingOf('cancelled'), signal),
    async remove(ids) {
      // The request goes last, so that a clean that is cut short can be repeated.
      const topics = [...WORKING_TOPICS, JOBS];
      const writerId = `sweep-${randomBytes(6).toString('hex')}`;
      await persist(() => sweep(log, writerId, { topics, takes: (id) => ids.includes(id) }), signal);
    },
  };
}
