import { setTimeout as sleep } from 'node:timers/promises';
import { Unavailable } from '../log/contract.js';
import { LogInUse } from '../log/embedded/lock.js';
import { openLog } from '../log/open.js';
import type { LogOptions } from '../log/options.js';
import type { Fit } from '../models/fit.js';
import { InputError } from '../system/errors.js';
import type { Watch } from '../system/work.js';
import { formatDuration } from '../time/duration.js';
import { isoTime } from '../time/isoTime.js';
import { fitFromTopics, type TopicFitOptions } from '../training/fitFromTopics.js';
import { checkRefits, nextRefit } from '../training/refits.js';

const RETRY_MS = 1000;

/** The embedded log takes one writer, so a model has to wait for a stream that is running to stop. */
async function keepWhenFree<Kept>(keep: () => Promise<Kept>, watch: Watch): Promise<Kept> {
  for (let tries = 0; ; tries++) {
    try {
      return await keep();
    } catch (error) {
      if (!(error instanceof LogInUse)) throw error;
      if (tries === 0) watch.warn?.('Another process is writing to the log. The model is published once it stops.');
      await sleep(RETRY_MS, undefined, { signal: watch.signal });
    }
  }
}

/** Fits the flights now, and again whenever event time has moved on by `every`. On the signal, it gives the last. */
export async function refitEvery<Kept extends { readonly stored?: string }>(
  every: number,
  options: LogOptions & { readonly asked: TopicFitOptions },
  keep: (fit: Fit) => Promise<Kept>,
  watch: Watch,
): Promise<Fit & { readonly kept: Kept }> {
  const log = await openLog(options, 'read', watch);
  let last: (Fit & { kept: Kept }) | undefined;
  let time: number | undefined;

  async function refit(): Promise<void> {
    const due = await nextRefit(log, every, time, watch.signal);
    // Early on there may be too few outcomes, which time mends.
    const fit = await fitFromTopics(log, options.asked, watch).catch((error: unknown) => {
      if (!(error instanceof InputError)) throw error;
      watch.warn?.(`No model as of ${isoTime(due)}: ${error.message}`);
    });
    if (fit) {
      last = { ...fit, kept: await keepWhenFree(() => keep(fit), watch) };
      watch.note?.(`Published ${last.kept.stored} as of ${isoTime(due)}.`);
    }
    time = due;
  }

  try {
    await checkRefits(log, every, options.asked);
    watch.note?.(`Refitting whenever event time has moved on by ${formatDuration(every)}.`);
    for (;;) {
      await refit().catch((error: unknown) => {
        if (!(error instanceof Unavailable) || watch.signal?.aborted) throw error;
      });
    }
  } catch (error) {
    if (watch.signal?.aborted && last) return last;
    throw error;
  } finally {
    await log.close();
  }
}
