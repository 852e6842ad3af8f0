// The toolkit as the package exports it. Each function loads its work when it is first called.
import type { Call, JobResult } from '../jobs/job.js';
import type { Watch } from '../system/work.js';
import type { EvaluateOptions, EvaluateResult } from './evaluate.js';
import type { FitOptions, FitResult } from './fit.js';
import type { PredictOptions, PredictResult } from './predict.js';
import type { SummaryOptions, SummaryResult } from './summary.js';
import type { TransformOptions, TransformResult } from './transform/transform.js';

export type { EvaluateOptions, EvaluateResult, FitOptions, FitResult, PredictOptions, PredictResult };
export type { SummaryOptions, SummaryResult, TransformOptions, TransformResult };

async function onCluster(call: Call, watch: Watch = {}): Promise<JobResult['result']> {
  return (await (await import('../cluster/submit.js')).runOnCluster(call, watch)).result;
}

/** Describes the columns of a table, or the terms of a formula. */
export async function summary(options: SummaryOptions, watch?: Watch): Promise<SummaryResult> {
  if (options.cluster) return (await onCluster({ command: 'summary', options }, watch)) as SummaryResult;
  return (await import('./summary.js')).summary(options, watch);
}

/** Fits a model to a table, or without `data`, to the flights in the topics. */
export async function fit(options: FitOptions, watch?: Watch): Promise<FitResult> {
  if (options.cluster) return (await onCluster({ command: 'fit', options }, watch)) as FitResult;
  return (await (await import('./fit.js')).fitHere(options, watch)).result;
}

/** Writes a table's columns unchanged, and then a saved model's prediction for each row. */
export async function predict(options: PredictOptions, watch?: Watch): Promise<PredictResult> {
  if (options.cluster) return (await onCluster({ command: 'predict', options }, watch)) as PredictResult;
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
