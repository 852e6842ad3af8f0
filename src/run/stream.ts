import { openLog } from '../log/open.js';
import { readModel } from '../models/modelFile.js';
import type { CommitReport } from '../runtime/observer.js';
import { asTakeover, settingsOf } from '../runtime/publish.js';
import { startMeter } from '../system/work.js';
import type { Watch } from '../system/work.js';
import { withObserver } from './observers.js';
import type { MetricsOptions } from './observers.js';
import { runTopologies } from './topologies.js';
import type { TopologyOptions } from './topologies.js';

export interface StreamOptions extends TopologyOptions, MetricsOptions {
  /** Stops at the end of what the log holds, instead of waiting for more. */
  readonly untilEnd?: boolean;
  /** A model file. The online logit starts from a logit, and any other kind scores in its place. */
  readonly model?: string;
}

/** What this call committed. */
export interface StreamSummary {
  enriched: number;
  scored: number;
  learned: number;
  /** Flights that came after their score time had passed. */
  late: number;
  /** Flights that came again, and were not scored again. */
  repeated: number;
  deadLetters: number;
}

function add(summary: StreamSummary, { topology, tallies }: CommitReport): void {
  for (const tally of tallies) {
    summary[topology === 'enrich' ? 'enriched' : 'scored'] += tally.written;
    summary.learned += tally.learned;
    summary.late += tally.late.flights ?? 0;
    summary.repeated += tally.repeated;
    for (const count of Object.values(tally.dead)) summary.deadLetters += count;
  }
}

/** Runs `enrich` and `score`, or one of them, until the signal or with `untilEnd` to the end of the log. */
export async function stream(options: StreamOptions, watch: Watch = {}): Promise<StreamSummary> {
  const model = options.model === undefined ? undefined : await readModel(options.model);
  const summary: StreamSummary = { enriched: 0, scored: 0, learned: 0, late: 0, repeated: 0, deadLetters: 0 };
  const last = options.topologies?.includes('score') === false ? 'enriched' : 'scored';
  const meter = startMeter(watch, last === 'scored' ? 'Scoring' : 'Enriching', 'flights');
  const onCommit = (report: CommitReport): void => {
    const before = summary[last];
    add(summary, report);
    if (summary[last] > before) meter.advance(summary[last] - before);
  };

  const never = new AbortController().signal;
  await withObserver(options, onCommit, watch, async (observer) => {
    const log = await openLog(options, 'write', watch);
    try {
      const settings = await settingsOf(log, options);
      const fileModel = model && asTakeover(model, settings, true);
      const inputEnded = options.untilEnd ? AbortSignal.abort() : never;
      await runTopologies(log, options, { inputEnded, stop: watch.signal ?? never, observer, fileModel });
    } finally {
      meter.done();
      await log.close();
    }
  });
  if (options.untilEnd) watch.signal?.throwIfAborted();
  return summary;
}
