import { formatDuration } from '../../time/duration.js';
import { isoTime } from '../../time/isoTime.js';
import { nextRefit } from '../../training/refits.js';
import { isOpen, Ledger, requestRecord } from '../ledger.js';
import type { RequestFor } from '../request.js';
import { flightFitTask, requestOf } from '../tasks.js';
import type { Lead } from './shards.js';

/** Submits a fit whenever event time has moved on far enough, once the one before has ended. */
export async function leadRefits({ log, id, reporter }: Lead, request: RequestFor<'refit'>): Promise<never> {
  const { every, fit, features, aircraft } = request;
  const ledger = new Ledger(log, false);
  for (;;) {
    const { count = 0, time: last } = reporter.progress.refits ?? {};
    reporter.progress.phase = `Refitting every ${formatDuration(every)}: ${count} so far`;
    await reporter.commit([], 'now');
    const previous = `${id}-${count}`;
    while (isOpen((await ledger.catchUp()).get(previous))) await log.waitForGrowth([ledger.position], 5000);
    const { state, reason } = ledger.get(previous)?.ending ?? {};
    if (state === 'failed') reporter.say('warning', `Job ${previous} failed: ${reason}`);

    const time = await nextRefit(log, every, last);
    const next = `${id}-${count + 1}`;
    const refit = await requestOf(log, await flightFitTask(log, { fit, features, aircraft, publish: true }));
    reporter.progress.refits = { count: count + 1, time };
    reporter.say('note', `Job ${next} refits as of ${isoTime(time)}.`);
    await reporter.commit([requestRecord(next, refit)], 'now');
  }
}
