import { startMeter, type Watch } from '../../system/work.js';
import type { FitSettings } from '../fitOptions.js';
import type { Formula } from '../formula/parse.js';
import type { Dataset } from '../passes.js';
import { Basis } from './basis.js';
import { type DesignColumn, designColumns } from './contrasts.js';
import { cubeOf } from './cube.js';
import { cellCount, type Design } from './design.js';
import { REGRESSION_VERSION, type RegressionDocument, UNSEEN_LEVELS } from './document.js';
import { type Findings, reportOf } from './findings.js';
import { solveLinear, solveLogit } from './irls.js';
import { regressionKernel, type SumsRequest } from './kernel.js';
import { RegressionModel } from './model.js';
import type { Problem } from './newton.js';
import { type Plan, planDesign } from './plan.js';
import type { RegressionReport } from './report.js';
import { describeBinary, describeLinear, responseOf } from './response.js';
import { surveyRows } from './survey.js';

const numbersIn = ({ terms, variables }: Design, { term }: DesignColumn) =>
  terms[term].variables.filter((index) => variables[index].type === 'number');

function spanOf({ design, cells }: Plan, column: DesignColumn): number {
  const ranges = numbersIn(design, column).map((index) => cells[index][0].max - cells[index][0].min || 1);
  return ranges.reduce((product, range) => product * range, 1);
}

function documentOf({ settings, response, plan, columns, problem, solution }: Findings): RegressionDocument {
  const { family, variables } = plan.design;
  const estimated = columns.filter(({ reference }) => !reference);
  const terms = plan.design.terms.map((term) => ({
    variables: term.variables,
    effects: new Array<number>(cellCount(variables, term.variables)).fill(0),
  }));
  // Adding zero turns -0, which JSON cannot hold, into 0.
  problem.basis.toModel(solution.coefficients).forEach((estimate, at) => {
    terms[estimated[at].term].effects[estimated[at].cell] = estimate + 0;
  });
  return {
    format: 'groundstop-model',
    version: REGRESSION_VERSION,
    kind: family,
    formula: settings.formula,
    response: response.column,
    ...(response.classes && { classes: [...response.classes] }),
    missing: settings.missing,
    unseenLevels: UNSEEN_LEVELS,
    variables,
    intercept: terms[0].effects[0],
    terms: terms.slice(1),
  };
}

/** Fits a logit or a linear model exactly. Memory grows with the square of the columns, and not with the rows. */
export async function fitRegression(
  dataset: Dataset,
  family: Design['family'],
  formula: Formula,
  settings: FitSettings,
  watch: Watch,
): Promise<{ readonly model: RegressionModel; readonly report: RegressionReport }> {
  const outcome = responseOf(formula, family);
  const tallied = { column: outcome.column, factor: family === 'logit' };
  const survey = await surveyRows(dataset, tallied, formula.variables, settings);
  const response = (family === 'logit' ? describeBinary : describeLinear)(outcome, survey.cells.get(tallied) ?? []);
  const plan = planDesign(family, formula, response, survey, settings);
  const columns = designColumns(plan, settings.reference);
  const estimated = columns.filter(({ reference }) => !reference);
  const isIntercept = ({ term }: DesignColumn) => term === (plan.cube ? 1 : 0);

  const passes = await dataset.open(regressionKernel, plan.design);
  const meter = startMeter(watch, 'Fitting', 'passes');
  const problem: Problem = {
    basis: new Basis(plan.design, estimated),
    penalties: Float64Array.from(estimated, (column) => (isIntercept(column) ? 0 : settings.l2)),
    numeric: estimated.map((column) => numbersIn(plan.design, column).length > 0),
    async pass(request: SumsRequest) {
      watch.signal?.throwIfAborted();
      return passes.ask(request).finally(() => meter.advance(1));
    },
  };
  const solving =
    family === 'linear'
      ? solveLinear(
          problem,
          Float64Array.from(estimated, ({ term }) => (term === 0 ? response.mean : 0)),
        )
      : solveLogit(problem, {
          maxIterations: settings.maxIterations,
          weight: response.weight,
          rows: survey.rows,
          spans: estimated.map((column) => spanOf(plan, column)),
        });
  const solution = await solving.finally(() => {
    meter.done();
    return passes.close();
  });

  const findings = { settings, survey, response, plan, columns, problem, solution };
  const report = { ...reportOf(findings), ...(plan.cube && { cube: await cubeOf(dataset, plan.design) }) };
  for (const warning of report.warnings) watch.warn?.(warning);
  return { model: new RegressionModel(documentOf(findings)), report };
}
