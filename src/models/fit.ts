import type { Watch } from '../system/work.js';
import type { ColumnInfo } from './chunk.js';
import { columnNamed } from './columnNames.js';
import { type FitOptions, type FitSettings, fitSettings } from './fitOptions.js';
import { type Formula, formulaColumns, parseFormula } from './formula/parse.js';
import type { Model } from './model.js';
import type { Dataset } from './passes.js';
import { fitRegression } from './regression/fit.js';
import type { RegressionReport } from './regression/report.js';
import { fitTrees } from './trees/fit.js';
import type { TreeReport } from './trees/report.js';

export type { FitOptions };

export type FitReport = RegressionReport | TreeReport;

export interface Fit {
  readonly model: Model;
  /** Plain JSON: what `fit --json` prints. */
  readonly report: FitReport;
}

function formulaOf(columns: readonly ColumnInfo[], { formula, weights }: FitSettings): Formula {
  return parseFormula(formula, columns, weights === undefined ? [] : [columnNamed(weights, columns).name]);
}

/** The columns that a fit reads. It checks the options and the formula, so call it before reading any rows. */
export function fitColumns(columns: readonly ColumnInfo[], options: FitOptions): string[] {
  const settings = fitSettings(options);
  const names = formulaColumns(formulaOf(columns, settings));
  return settings.weights === undefined ? names : [...new Set([...names, settings.weights])];
}

/** Fits a model of any kind, on local threads or on a cluster: the dataset decides. */
export async function fitModel(dataset: Dataset, options: FitOptions, watch: Watch = {}): Promise<Fit> {
  const settings = fitSettings(options);
  const formula = formulaOf(dataset.columns, settings);
  watch.signal?.throwIfAborted();
  const { model } = settings;
  if (model === 'boost' || model === 'forest') return fitTrees(dataset, formula, { ...settings, model }, watch);
  return fitRegression(dataset, model, formula, settings, watch);
}
