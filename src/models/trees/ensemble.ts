import type { Bins } from './bins.js';
import type { Task, TreeKind } from './options.js';
import type { Tree } from './tree.js';

/** A fitted forest or boosted model. A row's score is `base` plus the value of its leaf in each tree. */
export interface Ensemble {
  readonly kind: TreeKind;
  readonly task: Task;
  readonly response: string;
  /** For a response that is a factor, the levels that stand for 0 and 1. */
  readonly classes?: readonly [string, string];
  readonly inputs: readonly Bins[];
  readonly base: number;
  readonly trees: readonly Tree[];
}
