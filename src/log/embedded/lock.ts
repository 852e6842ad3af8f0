import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { Level } from 'level';
import { codeOf, InputError, messageOf } from '../../system/errors.js';

/** Another process is writing to the embedded log. */
export class LogInUse extends InputError {}

/**
 * Takes the writer's lock, and gives the function that frees it. Node has no file locks, but LevelDB takes one from
 * the operating system, which a killed process cannot leave behind.
 */
export async function lockForWriting(folder: string): Promise<() => Promise<void>> {
  try {
    await mkdir(folder, { recursive: true });
    const lock = new Level(join(folder, 'lock'));
    await lock.open();
    return () => lock.close();
  } catch (error) {
    const cause = error instanceof Error ? (error.cause ?? error) : error;
    if (codeOf(cause) !== 'LEVEL_LOCKED') {
      throw new InputError(`Cannot write to ${folder}: ${messageOf(cause)}\nChoose another folder with --data-dir.`);
    }
    throw new LogInUse(
      `Another groundstop process is writing to ${folder}, and the embedded log takes one writer at a time.\n` +
        'Wait for it or stop it, choose another --data-dir, or share a log through Kafka with --brokers.',
    );
  }
}
