import { z } from 'zod';
import { binsSchema } from './bins.js';
import { type Task, TASKS, TREE_KINDS, type TreeKind } from './options.js';
import { holdoutSchema, targetSchema } from './target.js';

/** All that is settled before the first tree. Every shard gets it. */
export const planSchema = z.object({
  kind: z.enum(TREE_KINDS),
  task: z.enum(TASKS),
  inputs: z.array(binsSchema),
  target: targetSchema,
  holdout: holdoutSchema,
  seed: z.int(),
  rowShare: z.number().gt(0).max(1),
  /** Of the training rows. Weights are divided by theirs, so that their unit does not matter. */
  meanResponse: z.number(),
  meanWeight: z.number(),
  /** No residual counts for more than this. */
  largestResidual: z.number(),
  /** What each kind of term is multiplied by to make it a whole number. `square` is for a scaled gradient's square. */
  scales: z.record(z.enum(['gradient', 'hessian', 'square', 'weight', 'squaredError', 'logLoss']), z.number()),
  /** A shard may keep this many bytes in memory for each of its rows. */
  bytesPerRow: z.number(),
});
export type Plan = z.infer<typeof planSchema>;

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
