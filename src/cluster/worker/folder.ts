import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { lockForWriting, LogInUse } from '../../log/embedded/lock.js';
import { DEFAULT_DATA_DIR } from '../../log/options.js';

export interface WorkerFolder {
  readonly scratch: string;
  release(): Promise<void>;
}

/** The first folder in `DATA_DIR/workers` that no other worker holds, emptied of what a killed one left. */
export async function claimFolder(dataDir = DEFAULT_DATA_DIR): Promise<WorkerFolder> {
  for (let index = 0; ; index++) {
    const folder = join(dataDir, 'workers', String(index));
    const unlock = await lockForWriting(folder).catch((error: unknown) => {
      if (!(error instanceof LogInUse)) throw error;
    });
    if (!unlock) continue;
    const scratch = join(folder, 'caches');
    const empty = (): void => rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
    empty();
    mkdirSync(scratch);
    return { scratch, release: () => unlock().finally(empty) };
  }
}
