import type { Chunk, ColumnInfo } from './chunk.js';

export const MODEL_KINDS = ['logit', 'linear', 'forest', 'boost'] as const;
export type ModelKind = (typeof MODEL_KINDS)[number];

/** What every model file holds, beside the parts of its kind. */
export interface ModelDocument {
  readonly format: 'groundstop-model';
  readonly version: number;
  readonly kind: ModelKind;
}

/** A fitted model. It needs nothing but the columns of its inputs. */
export interface Model {
  readonly kind: ModelKind;
  readonly task: 'classification' | 'regression';
  readonly response: string;
  /** For a classifier whose response was not 0 and 1: the two values that stand for them. */
  readonly classes?: readonly [string, string];
  /** The columns that it reads. A factor input takes a number column too, as `F(x)` does. */
  readonly inputs: readonly ColumnInfo[];

  /**
   * A probability or a value for each row, NaN where a missing input rules one out. A row's result does not depend
   * on the other rows. `unseen` is told how many rows of an input had a level that training did not.
   */
  predict(chunk: Chunk, unseen?: (input: string, rows: number) => void): Float64Array;

  /**
   * How far each input moved each row away from the typical training row: in log-odds for a classifier, else in
   * the response's unit. Row `r` and input `i` are at `r * inputs.length + i`.
   */
  explain(chunk: Chunk): Float64Array;

  toJSON(): ModelDocument;
}
