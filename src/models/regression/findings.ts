import { count, counted, finiteOrNull } from '../figures.js';
import type { FitSettings } from '../fitOptions.js';
import type { DesignColumn } from './contrasts.js';
import { twoTailsOfNormal, twoTailsOfT, upperTailOfF } from './distributions.js';
import { UNSEEN_LEVELS } from './document.js';
import { conditionNumber, unscaledVariances } from './inference.js';
import type { Solution } from './irls.js';
import type { Problem } from './newton.js';
import type { Plan } from './plan.js';
import type { Coefficient, RegressionReport } from './report.js';
import type { Response } from './response.js';
import type { Survey } from './survey.js';

export interface Findings {
  readonly settings: FitSettings;
  readonly survey: Survey;
  readonly response: Response;
  readonly plan: Plan;
  readonly columns: readonly DesignColumn[];
  readonly problem: Problem;
  readonly solution: Solution;
}

function coefficientsOf({ plan, columns, problem, solution }: Findings, residualDf: number): Coefficient[] {
  const { system, separated, deviance } = solution;
  const linear = plan.design.family === 'linear';
  const estimates = problem.basis.toModel(solution.coefficients);
  const variances = unscaledVariances(problem, system);
  let at = -1;
  const fitted = columns.map(({ name: term, reference, rows }): Coefficient => {
    const counts = rows === undefined ? {} : { rows };
    if (reference) return { term, estimate: null, dropped: 'reference', ...counts };
    if (system.aliased[++at]) return { term, estimate: null, dropped: 'aliased', ...counts };
    const dispersion = !linear ? 1 : residualDf > 0 ? deviance / residualDf : NaN;
    const stdError = system.cholesky.has(at) ? Math.sqrt(variances[at] * dispersion) : NaN;
    const statistic = estimates[at] / stdError;
    return {
      term,
      estimate: estimates[at],
      stdError: finiteOrNull(stdError),
      statistic: finiteOrNull(statistic),
      pValue: finiteOrNull(linear ? twoTailsOfT(statistic, residualDf) : twoTailsOfNormal(statistic)),
      ...(separated[at] && { separated: true }),
      ...counts,
    };
  });
  return [...fitted, ...plan.constants.map((term): Coefficient => ({ term, estimate: null, dropped: 'constant' }))];
}

function some(coefficients: readonly Coefficient[]): string {
  const names = coefficients.slice(0, 5).map(({ term }) => term);
  return (
    names.join(', ') +
    (coefficients.length > names.length ? ` and ${count(coefficients.length - names.length)} more` : '')
  );
}

function warningsOf(
  { solution, settings, response }: Findings,
  coefficients: readonly Coefficient[],
  residualDf: number,
): string[] {
  const constants = coefficients.filter(({ dropped }) => dropped === 'constant');
  const aliased = coefficients.filter(({ dropped }) => dropped === 'aliased');
  const separated = coefficients.filter((coefficient) => coefficient.separated);
  const perfect = settings.model === 'linear' && solution.deviance < 1e-24 * response.devianceAtZero;
  return [
    constants.length > 0 && `Dropped for having one value or none: ${some(constants)}.`,
    aliased.length > 0 &&
      `Aliased, so not estimated: ${some(aliased)}. The columns before them leave them nothing to explain.`,
    separated.length > 0 &&
      `Separation: the predictors tell some rows' outcomes exactly, so there is no finite estimate for ${some(separated)}. ` +
        'A penalty such as --l2 1 gives one.',
    !solution.converged &&
      `The fit did not converge in ${counted(solution.iterations, 'iteration')}.` +
        (separated.length === 0 ? ' Raise --max-iterations, or add a penalty with --l2.' : ''),
    residualDf === 0 && 'There are as many coefficients as rows, so the errors cannot be estimated.',
    residualDf > 0 && perfect && 'The fit is exact, so its standard errors are only rounding.',
  ].filter((warning) => warning !== false);
}

function linearFigures(deviance: number, nullDeviance: number, df: RegressionReport['degreesOfFreedom']) {
  const variance = df.residual > 0 ? deviance / df.residual : NaN;
  const explained = df.model > 0 ? Math.max(0, nullDeviance - deviance) : 0;
  const f = explained / df.model / variance;
  return {
    rSquared: finiteOrNull(explained / nullDeviance),
    adjustedRSquared: df.model > 0 ? finiteOrNull(1 - variance / (nullDeviance / df.null)) : 0,
    residualStandardError: finiteOrNull(Math.sqrt(variance)),
    fStatistic: finiteOrNull(f),
    fPValue: finiteOrNull(upperTailOfF(f, df.model, df.residual)),
  };
}

export function reportOf(findings: Findings): RegressionReport {
  const { settings, survey, response, plan, problem, solution } = findings;
  const { rows, rowsMissing, rowsZeroWeight } = survey;
  const { deviance, iterations, converged, system } = solution;
  const model = plan.design.family;
  const rank = system.aliased.filter((aliased) => !aliased).length;
  // A cube's levels add up to an intercept, so it is judged against the mean too.
  const hasMean = Number(plan.intercept || plan.cube);
  const nullDeviance = hasMean ? response.devianceAtMean : response.devianceAtZero;
  const degreesOfFreedom = { model: rank - hasMean, residual: Math.max(0, rows - rank), null: rows - hasMean };
  const gaussianMisfit = rows * (Math.log((2 * Math.PI * deviance) / rows) + 1) - survey.sumOfLogWeights + 2;
  const coefficients = coefficientsOf(findings, degreesOfFreedom.residual);
  return {
    model,
    formula: settings.formula,
    ...(response.classes && { positiveClass: response.classes[1] }),
    rows,
    rowsMissing,
    rowsZeroWeight,
    iterations,
    converged,
    deviance,
    nullDeviance,
    degreesOfFreedom,
    aic: finiteOrNull((model === 'linear' ? gaussianMisfit : deviance) + 2 * rank),
    conditionNumber: finiteOrNull(conditionNumber(problem, system)),
    l2: settings.l2,
    ...(model === 'linear' && linearFigures(deviance, nullDeviance, degreesOfFreedom)),
    coefficients,
    unseenLevels: UNSEEN_LEVELS,
    warnings: warningsOf(findings, coefficients, degreesOfFreedom.residual),
  };
}
