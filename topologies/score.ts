import { addLiveFeatures } from '../src/operators/addLiveFeatures.js';
import { applyBatchModels } from '../src/operators/applyBatchModels.js';
import { dropRepeats } from '../src/operators/dropRepeats.js';
import { inEventTimeOrder } from '../src/operators/inEventTimeOrder.js';
import { scoreAndLearn } from '../src/operators/scoreAndLearn.js';
import { departures, enriched, outcomes, scored } from '../src/records/topics.js';
import { scoreProgress } from '../src/runtime/topics.js';
import { topology } from '../src/runtime/topology.js';
import { ScorerState } from '../src/state/scorer.js';
import { enrich } from './enrich.js';

/** Merges all partitions by event time, scores each flight, and learns from it once it has landed. */
export const score = topology({
  name: 'score',
  tasks: 'one',
  reads: { enriched, departures, outcomes },
  after: enrich,
  writes: scored,
  progress: scoreProgress,
  pins: ['lead', 'features', 'aircraft'],
  checkpointsAs: 'online',
  state: ({ options, checkpoint }) => new ScorerState(options, checkpoint),
  flow: (steps, { state, options }) =>
    steps.pipe(
      inEventTimeOrder({ enriched, departures, outcomes }, options.lead),
      dropRepeats(state.flights),
      addLiveFeatures(state.live, options),
      applyBatchModels(state),
      scoreAndLearn(state, options),
    ),
});
