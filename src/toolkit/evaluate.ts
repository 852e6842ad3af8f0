import { evaluateTable, type Evaluation } from '../models/evaluation/evaluate.js';
import type { Model } from '../models/model.js';
import type { Watch } from '../system/work.js';
import { withTable } from '../tables/open.js';
import type { DataOptions } from '../tables/options.js';

export interface EvaluateOptions extends DataOptions {
  readonly actual: string;
  readonly predicted: string;
  /** For the confusion matrix: a probability at or above it is called positive. Default 0.5. */
  readonly threshold?: number;
  /** The default is classification if the outcomes are binary and the predictions lie between 0 and 1. */
  readonly task?: Model['task'];
}

export type EvaluateResult = Evaluation & { readonly rowsRejected: number };

export function evaluate(options: EvaluateOptions, watch: Watch = {}): Promise<EvaluateResult> {
  const { actual, predicted, threshold, task } = options;
  return withTable(options.data, options, watch, async (table) => ({
    ...(await evaluateTable(table, { actual, predicted, threshold, task }, { ...watch, meter: undefined })),
    rowsRejected: table.rowsRejected,
  }));
}
