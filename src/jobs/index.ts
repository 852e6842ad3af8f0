// Jobs as the package exports them. Each function loads its work when it is first called.
import type { LogOptions } from '../log/options.js';
import type { Watch } from '../system/work.js';
import type { Call, Job, JobNote, JobResult } from './job.js';
import type { Jobs } from './jobs.js';

export type { Call as JobCall, Job, JobNote, JobResult, Jobs };

/** Starts a fit, a summary or a prediction as a job: on the workers if its options say `cluster`, else on this machine. */
export async function submit(call: Call, watch: Watch = {}): Promise<Job> {
  return (await import('./jobs.js')).submit(call, watch);
}

/** Opens the jobs, to list, await, fetch, cancel or delete them. Close them after use. */
export async function openJobs(options: LogOptions = {}, watch: Watch = {}): Promise<Jobs> {
  return (await import('./jobs.js')).openJobs(options, watch);
}
