import { InputError } from '../../system/errors.js';
import { startMeter, type Watch } from '../../system/work.js';
import type { Formula } from '../formula/parse.js';
import type { Dataset } from '../passes.js';
import { MAX_INPUTS } from './document.js';
import { Grower, type Grown } from './grow.js';
import { treeGrowKernel } from './growKernel.js';
import { type HeldOutFigures, heldOutFigures } from './heldOut.js';
import type { TreeKind, TreeOptions, TreeSettings } from './options.js';
import { baseScore, type Plan } from './plan.js';
import type { Importance, TreeReport } from './report.js';
import { surveyRows, type TreeRequest } from './survey.js';
import { LEAF, type Tree } from './tree.js';
import { TreeModel } from './treeModel.js';

export interface TreeFitOptions {
  readonly model: TreeKind;
  readonly weights?: string;
  readonly trees?: TreeOptions;
}

const BOOST_ONLY = ['learningRate', 'validation', 'patience'] as const;

function requestOf(formula: Formula, options: TreeFitOptions): TreeRequest {
  const { model: kind, weights, trees = {} } = options;
  const { response, variables } = formula;
  if (!response) throw new InputError(`${formula.text} has no response. Name one before the ~.`);
  if (variables.length === 0 || variables.length > MAX_INPUTS) {
    throw new InputError(`Trees take from 1 to ${MAX_INPUTS} predictors, and ${formula.text} has ${variables.length}.`);
  }
  const twice = variables.find(({ column }, index) => variables.findIndex((other) => other.column === column) < index);
  if (twice) throw new InputError(`Trees take ${twice.column} as a number or as a factor, not as both.`);
  const forestOptions = { ...trees, ...Object.fromEntries(BOOST_ONLY.map((name) => [name, undefined])) };
  return { kind, response, predictors: variables, weights, options: kind === 'boost' ? trees : forestOptions };
}

interface Rounds {
  readonly kept: readonly Grown[];
  readonly figures: HeldOutFigures | undefined;
  readonly losses: readonly number[];
}

async function growRounds(dataset: Dataset, plan: Plan, settings: TreeSettings, watch: Watch): Promise<Rounds> {
  const meter = startMeter(watch, 'Growing', 'trees', settings.rounds);
  const passes = await dataset.open(treeGrowKernel, plan);
  try {
    const grower = new Grower(passes, plan, settings);
    const validates = settings.validation > 0;
    const grown: Grown[] = [];
    const losses: number[] = [];
    let best: { trees: number; figures?: HeldOutFigures } = { trees: 0 };
    while (grown.length < settings.rounds && grown.length - best.trees < settings.patience) {
      watch.signal?.throwIfAborted();
      const next = await grower.grow(grown.length);
      grown.push(next);
      const assess = validates || (plan.kind === 'forest' && grown.length === settings.rounds);
      const sums = await passes.ask({ want: 'add', tree: next.tree, assess }, { remember: true });
      const figures = assess ? heldOutFigures(sums, plan) : undefined;
      const loss = validates ? (figures?.logLoss ?? figures?.rmse) : undefined;
      if (loss === undefined || best.trees === 0 || loss < losses[best.trees - 1])
        best = { trees: grown.length, figures };
      if (loss !== undefined) losses.push(loss);
      meter.advance(1);
    }
    return { kept: grown.slice(0, best.trees), figures: best.figures, losses };
  } finally {
    meter.done();
    await passes.close();
  }
}

function importanceOf(plan: Plan, grown: readonly Grown[]): Importance[] {
  const inputs = plan.inputs.map(({ name }) => ({ input: name, gain: 0, splits: 0 }));
  for (const { tree, gains } of grown) {
    tree.inputs.forEach((input, node) => {
      if (input === LEAF) return;
      inputs[input].gain += gains[node];
      inputs[input].splits++;
    });
  }
  const total = inputs.reduce((sum, { gain }) => sum + gain, 0);
  return inputs
    .map(({ input, gain, splits }) => ({ input, share: total > 0 ? gain / total : 0, splits }))
    .sort((a, b) => b.share - a.share);
}

/** Fits boosted trees or a forest on a formula's variables. Trees find interactions by themselves. */
export async function fitTrees(
  dataset: Dataset,
  formula: Formula,
  options: TreeFitOptions,
  watch: Watch = {},
): Promise<{ model: TreeModel; report: TreeReport }> {
  const { plan, settings, counts, classes, warnings } = await surveyRows(dataset, requestOf(formula, options));
  const { kind, task, inputs, target } = plan;
  const { kept, figures, losses } = await growRounds(dataset, plan, settings, watch);
  const averaged = (tree: Tree): Tree => ({ ...tree, values: tree.values.map((value) => value / kept.length) });
  const trees = kept.map(({ tree }) => (kind === 'forest' ? averaged(tree) : tree));
  const leaves = trees.reduce((sum, tree) => sum + (tree.inputs.length + 1) / 2, 0);
  if (leaves === trees.length) {
    warnings.push('No split was worth making, so every row gets the same prediction. Try a lower --min-leaf-rows.');
  }
  if (kind === 'forest' && BOOST_ONLY.some((name) => options.trees?.[name] !== undefined)) {
    warnings.push('A forest has no learning rate, validation rows or patience, so those options were not used.');
  }
  for (const warning of warnings) watch.warn?.(warning);

  const { response } = target;
  const model = new TreeModel({ kind, task, response, classes, inputs, base: baseScore(plan), trees });
  const stoppedEarly = losses.length < settings.rounds;
  const report: TreeReport = {
    model: kind,
    task,
    formula: formula.text,
    ...(classes && { classes }),
    rows: counts.rows,
    rowsMissing: counts.missing,
    rowsZeroWeight: counts.zeroWeight,
    trees: trees.length,
    leaves,
    settings,
    ...(figures && (kind === 'forest' ? { outOfBag: figures } : { validation: { ...figures, stoppedEarly, losses } })),
    importance: importanceOf(plan, kept),
    constant: formula.variables
      .map(({ column }) => column)
      .filter((column) => inputs.every(({ name }) => name !== column)),
    unseenLevels: 'At each split on its factor, an unseen level goes the way that most training rows went.',
    warnings,
  };
  return { model, report };
}
