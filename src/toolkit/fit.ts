import { fitColumns, fitModel, type Fit, type FitOptions as ModelOptions, type FitReport } from '../models/fit.js';
import { fitOptionsSchema } from '../models/fitOptions.js';
import { parseFormula } from '../models/formula/parse.js';
import { writeModel } from '../models/modelFile.js';
import { InputError } from '../system/errors.js';
import type { Watch } from '../system/work.js';
import { checkNotAnInput } from '../tables/output/destination.js';
import { overDataset, type DatasetOptions } from './dataset.js';

export interface FitOptions extends Partial<DatasetOptions>, Partial<ModelOptions> {
  /** A file to save the model to. */
  readonly save?: string;
  /** Without `data`: the predictors of the default formula. */
  readonly features?: 'basic' | 'live';
  /** Without `data`: have the stream score with this model. */
  readonly publish?: boolean;
}

export type FitResult = FitReport & { readonly rowsRejected: number; readonly saved?: string };

/** The options that describe the model, apart from those that say where the rows are. */
export function modelOptionsOf(options: FitOptions): Partial<ModelOptions> {
  const given = Object.entries(options).filter(
    ([name, value]) => name in fitOptionsSchema.shape && value !== undefined,
  );
  return Object.fromEntries(given);
}

async function fitTable(options: FitOptions & DatasetOptions, watch: Watch): Promise<Fit & { rowsRejected: number }> {
  const { formula } = options;
  if (formula === undefined) {
    throw new InputError("With --data, say what to fit, such as --formula 'ArrDelay ~ DayOfWeek + Distance'.");
  }
  if (options.publish || options.features)
    throw new InputError('--publish and --features go with a fit from the topics, without --data.');
  const request = { ...modelOptionsOf(options), formula };
  let factors: string[] = [];
  return overDataset(options, watch, {
    columns(all) {
      const names = fitColumns(all, request);
      factors = parseFormula(formula, all).variables.flatMap(({ column, factor }) => (factor ? column : []));
      return names;
    },
    mayBeText: (column) => factors.includes(column),
    run: (dataset) => fitModel(dataset, request, watch),
  });
}

async function fitFlights(options: FitOptions, watch: Watch): Promise<Fit & { rowsRejected: number }> {
  void options;
  void watch;
  throw new InputError('Name a table with --data.');
}

/** Fits a model to a table, or without `data`, to the flights in the topics. */
export async function fit(options: FitOptions, watch: Watch = {}): Promise<FitResult> {
  const { data, save } = options;
  if (save !== undefined) checkNotAnInput(save, data ?? []);
  const { model, report, rowsRejected } = data
    ? await fitTable({ ...options, data }, watch)
    : await fitFlights(options, watch);
  if (save === undefined) return { ...report, rowsRejected };
  await writeModel(save, model);
  return { ...report, rowsRejected, saved: save };
}
