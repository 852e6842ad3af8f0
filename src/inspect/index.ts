import type { Watch } from '../system/work.js';
import type { Inspection, InspectOptions } from './options.js';

export type { InspectedFile, Inspection, InspectOptions } from './options.js';

/** Tells each file's layout, dates, airports and first problems, and how many flights will find weather. */
export async function inspect(options: InspectOptions, watch?: Watch): Promise<Inspection> {
  const { inspectFiles } = await import('./inspect.js');
  return inspectFiles(options, watch);
}
