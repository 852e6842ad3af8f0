import type { Bins } from './bins.js';
import type { Task, TreeKind } from './options.js';
import type { Holdout, Target } from './target.js';

/** All that is settled before the first tree. Every shard gets it. */
export type Plan = {
  readonly kind: TreeKind;
  readonly task: Task;
  readonly inputs: readonly Bins[];
  readonly target: Target;
  readonly holdout: Holdout;
  readonly seed: number;
  readonly rowShare: number;
  /** Of the training rows. Weights are divided by theirs, so that their unit does not matter. */
  readonly meanResponse: number;
  readonly meanWeight: number;
  /** No residual counts for more than this. */
  readonly largestResidual: number;
  /** What each kind of term is multiplied by to make it a whole number. */
  readonly scales: {
    readonly gradient: number;
    readonly hessian: number;
    /** For the square of a scaled gradient. */
    readonly square: number;
    readonly weight: number;
    readonly squaredError: number;
    readonly logLoss: number;
  };
  /** A shard may keep this many bytes in memory for each of its rows. */
  readonly bytesPerRow: number;
};

/** Boosted classifiers add up log-odds. All other trees add up the response itself, and minimise squared error. */
export function addsLogOdds({ kind, task }: { readonly kind: TreeKind; readonly task: Task }): boolean {
  return kind === 'boost' && task === 'classification';
}

/** Probabilities are kept this far from 0 and 1 wherever their logarithm is taken. */
export const LEAST_PROBABILITY = 1e-7;

export function logOdds(probability: number): number {
  const inside = Math.min(Math.max(probability, LEAST_PROBABILITY), 1 - LEAST_PROBABILITY);
  return Math.log(inside / (1 - inside));
}

/** The score of every row before the first tree. */
export function baseScore(plan: Plan): number {
  return addsLogOdds(plan) ? logOdds(plan.meanResponse) : plan.meanResponse;
}
