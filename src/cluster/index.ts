// The cluster as the package exports it. Each function loads its work when it is first called.
import type { Watch } from '../system/work.js';
import type { LoadOptions, LoadResult } from './load.js';
import type { WorkerOptions, WorkerSummary } from './worker/worker.js';

export type { LoadOptions, LoadResult, WorkerOptions, WorkerSummary };

/** Works on the cluster's jobs until the watch's signal fires. */
export async function worker(options: WorkerOptions, watch?: Watch): Promise<WorkerSummary> {
  return (await import('./worker/worker.js')).worker(options, watch);
}

/** Writes a table to a new topic, where workers can read it. */
export async function load(options: LoadOptions, watch?: Watch): Promise<LoadResult> {
  return (await import('./load.js')).load(options, watch);
}
