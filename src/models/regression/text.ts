import { alignedLines, count, counted, exponential, figure } from '../figures.js';
import type { Coefficient, RegressionReport } from './report.js';

const MACHINE_EPSILON = 2.2e-16;
const STARS = [
  [0.001, '***'],
  [0.01, '**'],
  [0.05, '*'],
  [0.1, '.'],
] as const;

function pValueText(p: number | null | undefined): string {
  if (p === null || p === undefined) return 'NA';
  if (p < MACHINE_EPSILON) return '< 2e-16';
  return p < 1e-4 ? exponential(p, 2) : p.toPrecision(3);
}

/** As in R: one number of decimals for both columns, enough for four digits of the smallest, or else exponents. */
function estimateFormat(coefficients: readonly Coefficient[]): (value: number | null | undefined) => string {
  const sizes = coefficients
    .flatMap(({ estimate, stdError }) => [Math.abs(estimate ?? 0), stdError ?? 0])
    .filter((size) => size > 0);
  const decimals = Math.max(1, 3 - Math.floor(Math.log10(Math.min(1e3, ...sizes))));
  const fits = decimals + Math.log10(Math.max(1, ...sizes)) <= 10;
  return (value) =>
    value === null || value === undefined ? 'NA' : fits ? value.toFixed(decimals) : exponential(value, 3);
}

function coefficientLines({ model, coefficients }: RegressionReport): string[] {
  const format = estimateFormat(coefficients);
  const letter = model === 'logit' ? 'z' : 't';
  const rows = coefficients.map(({ term, estimate, stdError, statistic, pValue, dropped, separated }) => {
    if (dropped) return [term, dropped === 'aliased' ? 'NA' : 'dropped', '', '', '', `(${dropped})`];
    const stars = STARS.find(([limit]) => (pValue ?? 1) < limit)?.[1] ?? '';
    const test = [statistic?.toFixed(3) ?? 'NA', pValueText(pValue)];
    return [term, format(estimate), format(stdError), ...test, separated ? '(separated)' : stars];
  });
  const aliased = coefficients.filter(({ dropped }) => dropped === 'aliased').length;
  return [
    `Coefficients:${aliased > 0 ? ` (${aliased} not defined because of singularities)` : ''}`,
    ...alignedLines([['', 'Estimate', 'Std. Error', `${letter} value`, `Pr(>|${letter}|)`], ...rows], [0, 5]),
    '---',
    "Signif. codes:  0 '***' 0.001 '**' 0.01 '*' 0.05 '.' 0.1 ' ' 1",
  ];
}

function fitLines(report: RegressionReport): string[] {
  const { degreesOfFreedom: df, deviance, aic } = report;
  const condition = `Condition number: ${figure(report.conditionNumber, 4)}`;
  if (report.model === 'logit') {
    return [
      `    Null deviance: ${figure(report.nullDeviance)} on ${df.null} degrees of freedom`,
      `Residual deviance: ${figure(deviance)} on ${df.residual} degrees of freedom`,
      `AIC: ${figure(aic)}`,
      condition,
      `${report.converged ? 'Converged' : 'Not converged'} after ${counted(report.iterations, 'iteration')}`,
    ];
  }
  const test = `F-statistic: ${figure(report.fStatistic, 4)} on ${df.model} and ${df.residual} DF,  p-value: ${pValueText(report.fPValue)}`;
  return [
    `Residual standard error: ${figure(report.residualStandardError, 4)} on ${df.residual} degrees of freedom`,
    `Multiple R-squared: ${figure(report.rSquared, 4)},  Adjusted R-squared: ${figure(report.adjustedRSquared, 4)}`,
    ...(df.model > 0 ? [test] : []),
    `Deviance: ${figure(deviance)},  AIC: ${figure(aic)}`,
    condition,
  ];
}

/** The report in the layout of R's `summary`. Its warnings have gone to the fit's `watch`. */
export function regressionText(report: RegressionReport): string {
  const { rows, rowsMissing, rowsZeroWeight, l2, cube, positiveClass } = report;
  const leftOut = [
    ...(rowsMissing > 0 ? [`${count(rowsMissing)} left out for a missing value`] : []),
    ...(rowsZeroWeight > 0 ? [`${count(rowsZeroWeight)} left out for a weight of zero`] : []),
  ];
  const head = [
    `${report.model === 'logit' ? 'Logistic' : 'Linear'} regression: ${report.formula}`,
    ...(positiveClass === undefined ? [] : alignedLines([[`Modelling the chance of: ${positiveClass}`]])),
    `Rows: ${[`${count(rows)} used`, ...leftOut].join(', ')}`,
    ...(l2 > 0 ? [`L2 penalty: ${l2} (the tests are approximate)`] : []),
  ];
  const means = cube?.map((cell) => [cell.term, figure(cell.mean), count(cell.rows)]);
  const sections = [
    head,
    coefficientLines(report),
    fitLines(report),
    ...(means ? [alignedLines([['', 'Mean', 'Rows'], ...means])] : []),
  ];
  return sections.map((lines) => lines.join('\n')).join('\n\n');
}
