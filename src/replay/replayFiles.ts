import { rmdir } from 'node:fs/promises';
import { join } from 'node:path';
import { DEFAULT_DATA_DIR, DEFAULT_PREFIX, type LogOptions } from '../log/options.js';
import type { Watch } from '../system/work.js';
import type { ReplayOptions } from './options.js';
import type { ReplaySummary } from './summary.js';

/** Sends flight and weather files to a log, in order of event time. It adds nothing twice, and resumes if stopped. */
export async function replayFiles(options: ReplayOptions & LogOptions, watch: Watch = {}): Promise<ReplaySummary> {
  const [{ openLog }, { replay }] = await Promise.all([import('../log/open.js'), import('./replay.js')]);
  const own = join(
    options.dataDir ?? DEFAULT_DATA_DIR,
    `${encodeURIComponent(options.prefix ?? DEFAULT_PREFIX)}replay`,
  );
  const log = await openLog(options, 'write', watch);
  try {
    return await replay(log, { ...options, scratch: options.scratch ?? own }, watch);
  } finally {
    await log.close();
    // It stays if it still holds the sorted input of an interrupted replay.
    await rmdir(own).catch(() => undefined);
  }
}
