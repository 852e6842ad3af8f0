import { map } from 'rxjs';
import type { OperatorFunction } from 'rxjs';
import { flightChunk } from '../records/columns.js';
import type { FlightRow } from '../records/columns.js';
import type { Reason } from '../records/types.js';
import type { BatchModel, ScorerState } from '../state/scorer.js';
import type { FeaturedTimeline } from './addLiveFeatures.js';

/** What a batch model says of a step's rows. */
export interface Opinion {
  readonly name: string;
  /** NaN where it lacks an input. */
  readonly probabilities: Float64Array;
  /** The effect of every input on one row. */
  effects(row: number): Reason[];
}

export type JudgedTimeline = FeaturedTimeline & { readonly base: Opinion | null; readonly published: Opinion | null };

function opinionOf({ name, model }: BatchModel, rows: readonly FlightRow[]): Opinion {
  const columns = model.inputs.map((input) => input.name);
  const chunk = flightChunk(rows, columns);
  let all: Float64Array | undefined;
  return {
    name,
    // A regression on the label can leave the range.
    probabilities: model.predict(chunk).map((value) => Math.min(1, Math.max(0, value))),
    effects(row) {
      const effects = (all ??= model.explain(chunk));
      return columns.map((column, i) => ({ column, effect: effects[row * columns.length + i] }));
    },
  };
}

/** Lets a step's new models take over, then adds what the batch models in force predict for its rows. */
export function applyBatchModels(state: ScorerState): OperatorFunction<FeaturedTimeline, JudgedTimeline> {
  return map((step) => {
    for (const takeover of step.takeovers) state.takeOver(takeover);
    const ask = (batch: BatchModel | null): Opinion | null => batch && opinionOf(batch, step.rows);
    return { ...step, base: ask(state.base), published: ask(state.published) };
  });
}
