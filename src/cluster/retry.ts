import { setTimeout as sleep } from 'node:timers/promises';
import { Fenced, type Log, Unavailable, type Writer } from '../log/contract.js';
import { openLog } from '../log/open.js';
import type { LogOptions } from '../log/options.js';
import { messageOf } from '../system/errors.js';

/** A fault of the moment: the same work can be tried again. */
export const isInterruption = (error: unknown): boolean => error instanceof Fenced || error instanceof Unavailable;

/** Runs `work`, and again after each interruption. */
export async function persist<Result>(work: () => Promise<Result>, signal?: AbortSignal): Promise<Result> {
  for (;;) {
    try {
      return await work();
    } catch (error) {
      if (!isInterruption(error)) throw error;
      await sleep(250 + 500 * Math.random(), undefined, { signal });
    }
  }
}

export async function withWriter<Result>(
  log: Log,
  id: string,
  work: (writer: Writer) => Promise<Result>,
): Promise<Result> {
  const writer = await log.writer(id);
  try {
    return await work(writer);
  } finally {
    await writer.close();
  }
}

/** For a worker's threads. The worker has opened the log with these options, so a refusal now is an outage. */
export async function withLogAgain<Result>(options: LogOptions, work: (log: Log) => Promise<Result>): Promise<Result> {
  const log = await openLog(options, 'write').catch((error: unknown) => {
    throw new Unavailable(messageOf(error));
  });
  try {
    return await work(log);
  } finally {
    await log.close();
  }
}
