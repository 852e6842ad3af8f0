import { InputError } from '../../system/errors.js';
import type { Variable } from '../formula/parse.js';
import { sortLevels } from '../levels.js';
import { askOnce, type Dataset } from '../passes.js';
import { type Bins, MAX_LEVELS } from './bins.js';
import { treeMeanKernel } from './meanKernel.js';
import { type Task, type TreeKind, type TreeOptions, type TreeSettings, treeSettings } from './options.js';
import type { Plan } from './plan.js';
import { edgesOf } from './sketch.js';
import { type LevelCounts, type Survey, TOO_MANY_LEVELS, treeSurveyKernel } from './surveyKernel.js';
import { type Holdout, type Target, wholeScale } from './target.js';

const SKETCH_ROWS = 100_000;
/** The most times that a forest draws one row. */
const MAX_DRAWS = 10;

export interface TreeRequest {
  readonly kind: TreeKind;
  readonly response: Variable;
  readonly predictors: readonly Variable[];
  readonly weights: string | undefined;
  readonly options: TreeOptions;
}

export interface Surveyed {
  readonly plan: Plan;
  readonly settings: TreeSettings;
  readonly counts: Survey['counts'] & { readonly training: number };
  readonly classes: readonly [string, string] | undefined;
  readonly warnings: string[];
}

function checkSurvey({ response, weights }: TreeRequest, { counts, ranges }: Survey): void {
  if (counts.rows === 0) {
    const need = weights === undefined ? '' : ` and a weight above 0`;
    throw new InputError(`There is nothing to fit: no row has a value of ${response.column}${need}.`);
  }
  // Rows keep their responses in single precision.
  if (!ranges.response.every((value) => Math.abs(value) < 1e37)) {
    throw new InputError(`${response.column} holds an infinite or enormous value. Leave that row out with --where.`);
  }
}

function classesOf(dataset: Dataset, name: string, { levels }: LevelCounts): [string, string] {
  const sorted = sortLevels(levels, dataset.columns.find((column) => column.name === name)?.levels);
  if (sorted.length === 2) return [sorted[0], sorted[1]];
  const found = sorted.length === 1 ? `only the level ${sorted[0]}` : `more, such as ${sorted.slice(0, 3).join(', ')}`;
  throw new InputError(
    `A response that is a factor needs two levels, and ${name} has ${found}.\n` +
      'If a word in it marks a missing value, name that with --na.',
  );
}

function taskOf({ response, options }: TreeRequest, { counts }: Survey): Task {
  if (response.factor || counts.notZeroOrOne === 0) return options.task ?? 'classification';
  if (options.task !== 'classification') return 'regression';
  throw new InputError(
    `To classify, ${response.column} must hold only 0 and 1.\nIf it has two other values, write F(${response.column}).`,
  );
}

function keptLevels(name: string, { levels, counts }: LevelCounts, warnings: string[]): string[] {
  if (levels.length > TOO_MANY_LEVELS) {
    throw new InputError(
      `${name} has over ${TOO_MANY_LEVELS} levels, so it names rows rather than describing them.\n` +
        `Take it out of the formula, as in: . - ${name}`,
    );
  }
  if (levels.length > MAX_LEVELS) {
    warnings.push(`${name} has ${levels.length} levels. All but the ${MAX_LEVELS} most common are treated as unseen.`);
  }
  const byCount = [...levels.keys()].sort((a, b) => counts[b] - counts[a] || (levels[a] < levels[b] ? -1 : 1));
  return byCount.slice(0, MAX_LEVELS).map((index) => levels[index]);
}

/** By the counts of a column's values among some rows. One value is enough if the other rows have none. */
function varies(counts: ArrayLike<number>, rows: number): boolean {
  return counts.length > 0 && counts[0] < rows;
}

function holdoutOf({ seed, validation, validateOn }: TreeSettings, [first, last]: readonly number[]): Holdout {
  if (validateOn === 'random') return { seed, share: validation, fromRow: last + 1 };
  return { seed, share: 0, fromRow: last + 1 - Math.round(validation * (last + 1 - first)) };
}

function scalesOf(rows: number, largestWeight: number, largestResidual: number): Plan['scales'] {
  const largestHessian = MAX_DRAWS * largestWeight;
  const gradient = wholeScale(largestHessian * largestResidual, rows);
  return {
    gradient,
    hessian: wholeScale(largestHessian, rows),
    square: 2 ** 52 / rows / (largestHessian * largestResidual * gradient) ** 2,
    weight: wholeScale(largestWeight, rows),
    squaredError: 2 ** 52 / rows / (largestWeight * largestResidual ** 2),
    logLoss: wholeScale(largestWeight * 20, rows),
  };
}

/** Looks at the rows twice, to settle the task, the settings, the bins and the mean. */
export async function surveyRows(dataset: Dataset, request: TreeRequest): Promise<Surveyed> {
  const { kind, response, predictors, options } = request;
  const factors = [response, ...predictors].filter(({ factor }) => factor).map(({ column }) => column);
  const numbers = predictors.filter(({ factor }) => !factor).map(({ column }) => column);
  let target: Target = { response: response.column, positive: null, weights: request.weights ?? null };
  const sampleShare = Math.min(1, SKETCH_ROWS / dataset.rows);
  const survey = await askOnce(dataset, treeSurveyKernel, { target, factors, numbers, sampleShare });
  checkSurvey(request, survey);
  const classes = response.factor ? classesOf(dataset, response.column, survey.factors[0]) : undefined;
  if (classes) target = { ...target, positive: classes[1] };

  const { rows } = survey.counts;
  const task = taskOf(request, survey);
  const levelsOf = (name: string) => survey.factors[factors.indexOf(name)];
  const sketchOf = (name: string) => survey.numbers[numbers.indexOf(name)];
  const varying = predictors.filter(({ column, factor }) =>
    factor ? varies(levelsOf(column).counts, rows) : varies(sketchOf(column).counts, survey.counts.sampled),
  );
  if (varying.length === 0) throw new InputError('No predictor varies from row to row: there is nothing to split on.');
  const settings = treeSettings(options, { kind, task, rows, predictors: varying.length });
  const warnings: string[] = [];
  const inputs = varying.map(({ column: name, factor }): Bins => {
    if (factor) return { name, kind: 'factor', levels: keptLevels(name, levelsOf(name), warnings) };
    return { name, kind: 'number', edges: edgesOf(sketchOf(name), settings.bins) };
  });

  const [least, greatest] = response.factor ? [0, 1] : survey.ranges.response;
  if (least === greatest)
    throw new InputError(`${response.column} is ${least} in every row: there is nothing to learn.`);
  if (greatest - least < 1e-30) throw new InputError(`${response.column} varies too little. Give it a smaller unit.`);
  const holdout = holdoutOf(settings, survey.ranges.rowNumber);
  const largestWeight = survey.ranges.weight[1];
  const weightScale = wholeScale(largestWeight, rows);
  const responseScale = wholeScale(largestWeight * (greatest - least), rows);
  const mean = { target, holdout, least, weightScale, responseScale };
  const [training, weightSum, responseSum] = await askOnce(dataset, treeMeanKernel, mean);
  if (weightSum === 0 || (settings.validation > 0 && training === rows)) {
    throw new InputError(
      `Holding out ${settings.validation} of ${rows} rows leaves none to ${weightSum === 0 ? 'train' : 'validate'} on.\n` +
        'Choose another share, or none with --validation 0.',
    );
  }

  const meanWeight = weightSum / weightScale / training;
  // Boosting may overshoot the responses' range a little.
  const largestResidual = task === 'classification' ? 1 : 2 * (greatest - least);
  const plan: Plan = {
    kind,
    task,
    inputs,
    target,
    holdout,
    seed: settings.seed,
    rowShare: settings.rowShare,
    meanResponse: least + responseSum / responseScale / (weightSum / weightScale),
    meanWeight,
    largestResidual,
    scales: scalesOf(rows, largestWeight / meanWeight, largestResidual),
    bytesPerRow: (settings.memoryMegabytes * 2 ** 20) / dataset.rows,
  };
  return { plan, settings, counts: { ...survey.counts, training }, classes, warnings };
}
