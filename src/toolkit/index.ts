// The toolkit as the package exports it. Each function loads its work when it is first called.
import type { Watch } from '../system/work.js';
import type { EvaluateOptions, EvaluateResult } from './evaluate.js';
import type { FitOptions, FitResult } from './fit.js';
import type { PredictOptions, PredictResult } from './predict.js';
import type { SummaryOptions, SummaryResult } from './summary.js';
import type { TransformOptions, TransformResult } from './transform/transform.js';

export type { EvaluateOptions, EvaluateResult, FitOptions, FitResult, PredictOptions, PredictResult };
export type { SummaryOptions, SummaryResult, TransformOptions, TransformResult };

/** Describes the columns of a table, or the terms of a formula. */
export async function summary(options: SummaryOptions, watch?: Watch): Promise<SummaryResult> {
  return (await import('./summary.js')).summary(options, watch);
}

/** Fits a model to a table, or without `data`, to the flights in the topics. */
export async function fit(options: FitOptions, watch?: Watch): Promise<FitResult> {
  return (await import('./fit.js')).fit(options, watch);
}

/** Writes a table's columns unchanged, and then a saved model's prediction for each row. */
export async function predict(options: PredictOptions, watch?: Watch): Promise<PredictResult> {
  return (await import('./predict.js')).predict(options, watch);
}

/** Compares a column of predictions with the outcomes. */
export async function evaluate(options: EvaluateOptions, watch?: Watch): Promise<EvaluateResult> {
  return (await import('./evaluate.js')).evaluate(options, watch);
}

/** Queries, samples, splits or converts tables. */
export async function transform(options: TransformOptions, watch?: Watch): Promise<TransformResult> {
  return (await import('./transform/transform.js')).transform(options, watch);
}
