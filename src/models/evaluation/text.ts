import { alignedLines, count, figure } from '../figures.js';
import type { ClassificationEvaluation, RocPoint } from './classification.js';
import type { Evaluation } from './evaluate.js';

const ROC_ROWS_SHOWN = 11;
const rate = (value: number | null) => value?.toFixed(4) ?? 'NA';

function rocLines(roc: readonly RocPoint[]): string[] {
  const points = roc.slice(1);
  const step = Math.max(1, (points.length - 1) / (ROC_ROWS_SHOWN - 1));
  const shown = Array.from(
    { length: Math.min(points.length, ROC_ROWS_SHOWN) },
    (_, at) => points[Math.round(at * step)],
  );
  const rows = shown.map((point) => [point.threshold, point.falsePositiveRate, point.truePositiveRate].map(rate));
  return ['ROC', ...alignedLines([['Threshold', 'False positive rate', 'True positive rate'], ...rows], [])];
}

function classificationSections({ confusion, calibration, roc }: ClassificationEvaluation): string[][] {
  const bins = calibration.map((bin) => [
    `${bin.from.toFixed(2)} to ${bin.to.toFixed(2)}`,
    count(bin.rows),
    rate(bin.predicted),
    rate(bin.actual),
  ]);
  const matrix = alignedLines([
    ['', 'Predicted 0', 'Predicted 1'],
    ['Actual 0', count(confusion.trueNegatives), count(confusion.falsePositives)],
    ['Actual 1', count(confusion.falseNegatives), count(confusion.truePositives)],
  ]);
  const rates = `Accuracy ${rate(confusion.accuracy)}, precision ${rate(confusion.precision)}, recall ${rate(confusion.recall)}`;
  return [
    [`At threshold ${confusion.threshold}`, ...matrix, rates],
    ['Calibration', ...alignedLines([['Probability', 'Rows', 'Predicted', 'Actual'], ...bins])],
    ...(roc.length > 0 ? [rocLines(roc)] : []),
  ];
}

export function evaluationText(result: Evaluation): string {
  const figures =
    result.task === 'regression'
      ? { RMSE: result.rmse, MAE: result.mae, 'R-squared': result.rSquared, Bias: result.bias }
      : {
          AUC: result.auc,
          'Log loss': result.logLoss,
          Brier: result.brier,
          'Calibration error': result.calibrationError,
        };
  const head = alignedLines(
    [
      ['Rows', `${count(result.rows)} (${count(result.rowsMissing)} left out for a missing value)`],
      ...(result.task === 'classification' ? [['Positives', count(result.positives)]] : []),
      ...Object.entries(figures).map(([name, value]) => [name, figure(value, 6)]),
    ],
    [0, 1],
  );
  const sections = [head, ...(result.task === 'classification' ? classificationSections(result) : [])];
  return sections.map((lines) => lines.join('\n')).join('\n\n');
}
