import type { Log } from '../log/contract.js';
import { replay } from '../replay/replay.js';
import type { ReplayOptions, ReplaySummary } from '../replay/replay.js';
import type { CommitReport } from '../runtime/observer.js';
import { ensureStreamTopics } from '../runtime/topics.js';
import { startMeter } from '../system/work.js';
import type { Meter, Watch } from '../system/work.js';
import { withObserver } from './observers.js';
import type { MetricsOptions } from './observers.js';
import { runTopologies } from './topologies.js';
import type { TopologyOptions } from './topologies.js';

/** Replays files while both topologies run, until all is scored. If either side fails, the other stops. */
export async function scoreFiles(
  log: Log,
  options: ReplayOptions & TopologyOptions & MetricsOptions,
  watch: Watch,
): Promise<ReplaySummary> {
  const failure = new AbortController();
  const stop = AbortSignal.any(watch.signal ? [watch.signal, failure.signal] : [failure.signal]);
  const inputEnded = new AbortController();

  // Scoring is what takes the time, so it is shown in the replay's place, against the replay's total.
  let scoring: Meter | undefined;
  const meter: Watch['meter'] = (label, unit, total) => {
    if (label !== 'Replaying') return startMeter(watch, label, unit, total);
    scoring ??= startMeter(watch, 'Scoring', unit, total);
    return startMeter({}, label, unit);
  };
  const onCommit = ({ topology, tallies }: CommitReport): void => {
    if (topology === 'score') scoring?.advance(tallies.reduce((sum, tally) => sum + tally.written, 0));
  };

  await ensureStreamTopics(log);
  return withObserver(options, onCommit, watch, async (observer) => {
    const fail = (error: unknown): undefined => void failure.abort(error);
    const [summary] = await Promise.all([
      replay(log, options, { ...watch, signal: stop, meter }).then((done) => (inputEnded.abort(), done), fail),
      runTopologies(log, options, { inputEnded: inputEnded.signal, stop, observer }).catch(fail),
    ]);
    scoring?.done();
    stop.throwIfAborted();
    return summary as ReplaySummary;
  });
}
