import { rm } from 'node:fs/promises';
import { Level } from 'level';
import { codeOf, Failure, messageOf } from '../system/errors.js';

/**
 * Opens LevelDB for state that the log can rebuild. So a damaged folder is cleared, and one that another process
 * holds, such as a frozen worker, is left to it.
 */
export async function openLevel(folder: string): Promise<Level> {
  for (let copy = 1, wasCleared = false; ;) {
    const path = copy === 1 ? folder : `${folder}.${copy}`;
    const db = new Level(path);
    try {
      await db.open();
      return db;
    } catch (error) {
      const cause = error instanceof Error ? (error.cause ?? error) : error;
      if (codeOf(cause) === 'LEVEL_LOCKED') {
        copy++;
        continue;
      }
      if (wasCleared) throw new Failure(`Cannot keep state in ${path}: ${messageOf(cause)}`);
      await rm(path, { recursive: true, force: true });
      wasCleared = true;
    }
  }
}
