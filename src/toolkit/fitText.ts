import { regressionText } from '../models/regression/text.js';
import { treeReportText } from '../models/trees/report.js';
import type { FitResult } from './fit.js';

export function fitText(result: FitResult): string {
  const text = 'coefficients' in result ? regressionText(result) : treeReportText(result);
  const { saved, stored, published } = result;
  const places = [
    ...(saved === undefined ? [] : [`Saved the model to ${saved}.`]),
    ...(stored === undefined
      ? []
      : [`Stored it in the topic models as ${stored}${published ? ', to score the stream' : ''}.`]),
  ];
  return `${text.trimEnd()}\n\n${places.join('\n')}`;
}
