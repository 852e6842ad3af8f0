import { z } from 'zod';

export const TREE_KINDS = ['boost', 'forest'] as const;
export type TreeKind = (typeof TREE_KINDS)[number];
export const TASKS = ['classification', 'regression'] as const;
export type Task = (typeof TASKS)[number];

/** A row's node is kept in two bytes. */
export const MAX_LEAVES = 32_768;

const share = z.number().gt(0).max(1);

export const treeOptionsSchema = z.strictObject({
  /** The default is to classify a response that is text, or holds only 0 and 1. */
  task: z.enum(TASKS).optional(),
  /** How many trees to grow. Boosting may stop sooner. */
  rounds: z.int().min(1).optional(),
  depth: z.int().min(1).max(64).optional(),
  leaves: z.int().min(2).max(MAX_LEAVES).optional(),
  minLeafRows: z.int().min(1).optional(),
  /** The most bins for a number column. Missing values get one more. */
  bins: z.int().min(2).max(255).optional(),
  /** The share of the rows that each tree draws. A forest draws with replacement. */
  rowShare: share.optional(),
  /** The share of the predictors on offer: to each tree in boosting, and to each level of a tree in a forest. */
  columnShare: share.optional(),
  /** Boosting only. */
  learningRate: share.optional(),
  /** Added to the sum of hessians under each leaf's value. */
  leafL2: z.number().min(0).optional(),
  /** A split on a factor must gain this many times what pure noise would gain from as many levels. */
  factorPenalty: z.number().min(0).optional(),
  /** Boosting only: the share of the rows held out to tell when to stop. 0 grows every round. */
  validation: z.number().min(0).lt(1).optional(),
  /** Hold out a seeded share, or the table's last rows, which suits rows in time order. */
  validateOn: z.enum(['random', 'last']).optional(),
  /** Stop after this many rounds without a lower validation loss. */
  patience: z.int().min(1).optional(),
  seed: z.int().min(0).optional(),
  /** Binned rows beyond this, over all shards, are kept on disk. Results do not depend on it. */
  memoryMegabytes: z.number().min(0).optional(),
});

export type TreeOptions = z.infer<typeof treeOptionsSchema>;
export type TreeSettings = Required<TreeOptions>;

/** What the defaults depend on. */
export interface Problem {
  readonly kind: TreeKind;
  readonly task: Task;
  readonly rows: number;
  readonly predictors: number;
}

type Defaults = Omit<TreeSettings, 'task' | 'leaves' | 'validateOn' | 'patience' | 'seed' | 'memoryMegabytes'>;

function boostDefaults({ rows, predictors }: Problem): Defaults {
  const large = rows >= 1_000_000;
  return {
    rounds: 400,
    depth: large ? 8 : 6,
    minLeafRows: rows < 200 ? 5 : 20,
    bins: predictors > 20 ? 63 : 255,
    rowShare: large ? 0.3 : 0.8,
    columnShare: predictors > 20 ? 0.5 : 1,
    learningRate: large ? 0.1 : 0.05,
    leafL2: 10,
    factorPenalty: 1,
    // A tenth of a smaller table is too noisy to stop by.
    validation: rows >= 1000 ? 0.1 : 0,
  };
}

function forestDefaults({ task, rows, predictors }: Problem): Defaults {
  const offered = task === 'classification' ? Math.sqrt(predictors) : predictors / 3;
  return {
    rounds: 100,
    depth: 12,
    minLeafRows: 5,
    bins: predictors > 20 ? 63 : 255,
    rowShare: Math.min(1, 1_000_000 / rows),
    columnShare: Math.min(1, Math.max(3, Math.ceil(offered)) / predictors),
    learningRate: 1,
    leafL2: 0,
    factorPenalty: 1,
    validation: 0,
  };
}

export function treeSettings(options: TreeOptions, problem: Problem): TreeSettings {
  const given: TreeOptions = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
  return {
    ...(problem.kind === 'boost' ? boostDefaults(problem) : forestDefaults(problem)),
    task: problem.task,
    leaves: MAX_LEAVES,
    validateOn: 'random',
    patience: 30,
    seed: 1,
    memoryMegabytes: 512,
    ...given,
  };
}
