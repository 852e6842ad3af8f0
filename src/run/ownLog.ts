import { mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { lockForWriting } from '../log/embedded/lock.js';
import type { Watch } from '../system/work.js';

/**
 * The folder for the log of a run that named none. The same command resumes it. A log that an earlier run made from
 * other files or settings gives way, like the other files in `out`.
 */
export async function ownDataDir(
  out: string,
  identity: Readonly<Record<string, unknown>>,
  watch: Watch,
): Promise<string> {
  const dataDir = join(out, 'data');
  const path = join(dataDir, 'run.json');
  const stamp = `${JSON.stringify({ version: 1, ...identity })}\n`;
  const earlier = await readFile(path, 'utf8').catch(() => undefined);
  if (earlier === stamp) return dataDir;
  if (earlier !== undefined) {
    const unlock = await lockForWriting(join(dataDir, 'log'));
    await unlock();
    watch.note?.(`${out} holds a run with other files or settings. Starting afresh.`);
    // Renaming first means that a kill never leaves half a log.
    const old = join(dataDir, 'replaced');
    await rm(old, { recursive: true, force: true });
    await rename(join(dataDir, 'log'), old);
    await rm(old, { recursive: true });
  }
  await mkdir(dataDir, { recursive: true });
  // A log that no run made stays unmarked, and so is never replaced.
  const isOthers = await readFile(join(dataDir, 'log', 'manifest')).then(Boolean, () => false);
  if (!isOthers) await writeFile(path, stamp);
  return dataDir;
}
