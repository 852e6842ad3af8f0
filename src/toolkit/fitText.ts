import { regressionText } from '../models/regression/text.js';
import { treeReportText } from '../models/trees/report.js';
import type { FitResult } from './fit.js';

export function fitText(result: FitResult): string {
  const text = 'coefficients' in result ? regressionText(result) : treeReportText(result);
  return result.saved === undefined ? text : `${text.trimEnd()}\n\nSaved the model to ${result.saved}.`;
}
