import type { Passes } from '../passes.js';
import { binCount, cellStarts } from './bins.js';
import { ANSWER_CELLS, type GrowRequest } from './growKernel.js';
import type { TreeSettings } from './options.js';
import { addsLogOdds, type Plan } from './plan.js';
import { drawShare, saltOf } from './sampling.js';
import { bestSplit, type Limits, type Split, type Sums } from './split.js';
import { LEAF, type Tree } from './tree.js';

/** Histograms are kept for the next level's subtraction only while they take less than this: 64 MB. */
const KEPT_CELLS = 2 ** 22;
const LEVEL_PRIOR_ROWS = 10;
/** A Newton step from a nearly certain prediction can be huge. */
const LARGEST_LOG_ODDS_STEP = 10;

interface Node {
  readonly id: number;
  sums: Sums;
  /** Estimated from the parent until the node's histogram has come. */
  rows: number;
  histogram?: Float64Array;
  split?: Split;
}

/** Two siblings, the lighter first, or the root alone. */
interface Family {
  readonly members: readonly Node[];
  readonly parentHistogram?: Float64Array;
}

export interface Grown {
  readonly tree: Tree;
  /** What each node's split gained, in the units of the loss. */
  readonly gains: Float64Array;
}

function difference(whole: Float64Array, part: Float64Array): Float64Array {
  const rest = new Float64Array(whole.length);
  for (let index = 0; index < rest.length; index++) rest[index] = whole[index] - part[index];
  return rest;
}

/** Grows trees level by level, from the histograms that the shards send. */
export class Grower {
  private readonly l2: number;

  constructor(
    private readonly passes: Passes<GrowRequest, Float64Array>,
    private readonly plan: Plan,
    private readonly settings: TreeSettings,
  ) {
    this.l2 = settings.leafL2 * plan.scales.hessian;
  }

  async grow(round: number): Promise<Grown> {
    const { depth, leaves, minLeafRows } = this.settings;
    const nodes: Node[] = [{ id: 0, sums: { gradient: 0, hessian: 0 }, rows: Infinity }];
    let families: Family[] = [{ members: [nodes[0]] }];
    for (let level = 0; level < depth && families.length > 0; level++) {
      const firstOfLevel = families[0].members.reduce((first, { id }) => Math.min(first, id), Infinity);
      await this.search(this.treeOf(nodes), families, this.offered(round, level), level + 1 < depth);

      const splitting = nodes.slice(firstOfLevel).filter(({ split }) => split);
      const room = leaves - (nodes.length + 1) / 2;
      if (splitting.length > room) {
        for (const node of splitting.toSorted((a, b) => b.split!.gain - a.split!.gain).slice(room)) delete node.split;
      }
      families = splitting
        .filter(({ split }) => split)
        .map((node) => this.branch(node, nodes))
        .filter(({ members }) => splitting.length < room && members[1].rows >= 2 * minLeafRows - 1);
    }
    const { gradient, hessian } = this.plan.scales;
    const gains = Float64Array.from(nodes, ({ split }) => ((split?.gain ?? 0) * hessian) / gradient / gradient);
    return { tree: this.treeOf(nodes), gains };
  }

  /**
   * Boosting draws its inputs once a tree, so that a node's histogram can be had by subtraction. A forest draws for
   * each level: any one path then meets independent draws, just as if each node had drawn for itself.
   */
  private offered(round: number, level: number): number[] {
    const { seed, columnShare, depth } = this.settings;
    const turn = this.plan.kind === 'boost' ? round : round * depth + level;
    return drawShare([...this.plan.inputs.keys()], columnShare, saltOf(seed, 'columns', turn));
  }

  /** Finds the best split of each node of a level. */
  private async search(tree: Tree, families: readonly Family[], inputs: number[], goesOn: boolean): Promise<void> {
    const cells = cellStarts(this.plan.inputs, inputs)[inputs.length];
    const sameInputsNext = this.plan.kind === 'boost' || inputs.length === this.plan.inputs.length;
    const keep = goesOn && sameInputsNext && 2 * families.length * cells <= KEPT_CELLS;
    const examine = (node: Node, histogram: Float64Array) => {
      if (node.id === 0) node.sums = this.rootSums(histogram, inputs[0]);
      node.rows = histogram[0];
      node.split = this.splitOf(node, histogram, inputs);
      if (keep && node.split) node.histogram = histogram;
    };

    const asked = families.flatMap((family) =>
      family.members
        .filter(({ rows }, index) => (family.parentHistogram ? index === 0 : rows >= 2 * this.settings.minLeafRows - 1))
        .map((node) => ({ node, family })),
    );
    const perAnswer = Math.max(1, Math.floor(ANSWER_CELLS / cells));
    for (let first = 0; first < asked.length; first += perAnswer) {
      const batch = asked.slice(first, first + perAnswer);
      const answer = await this.passes.ask({
        want: 'histograms',
        tree,
        nodes: batch.map(({ node }) => node.id),
        inputs,
      });
      batch.forEach(({ node, family }, index) => {
        const histogram = answer.subarray(2 * cells * index, 2 * cells * (index + 1));
        examine(node, histogram);
        if (family.parentHistogram) examine(family.members[1], difference(family.parentHistogram, histogram));
      });
    }
  }

  private rootSums(histogram: Float64Array, firstInput: number): Sums {
    let [gradient, hessian] = [0, 0];
    for (let cell = 1; cell <= binCount(this.plan.inputs[firstInput]); cell++) {
      gradient += histogram[2 * cell];
      hessian += histogram[2 * cell + 1];
    }
    return { gradient, hessian };
  }

  private splitOf({ sums, rows }: Node, histogram: Float64Array, offered: readonly number[]): Split | undefined {
    const { minLeafRows, factorPenalty } = this.settings;
    if (rows < 2 * minLeafRows || sums.hessian === 0) return undefined;
    // Histograms hold no counts: a side's rows are judged by its share of the node's hessian.
    const hessianOfRow = sums.hessian / rows;
    const noise = Math.max(0, histogram[1] / this.plan.scales.square - sums.gradient ** 2 / rows) / sums.hessian;
    const limits: Limits = {
      l2: this.l2,
      leastHessian: (minLeafRows - 0.5) * hessianOfRow,
      noise: factorPenalty * noise,
      levelPrior: factorPenalty * LEVEL_PRIOR_ROWS * hessianOfRow,
    };
    return bestSplit(histogram, this.plan.inputs, offered, sums, limits);
  }

  private branch(parent: Node, nodes: Node[]): Family {
    const { left } = parent.split!;
    const right = { gradient: parent.sums.gradient - left.gradient, hessian: parent.sums.hessian - left.hessian };
    const members = [left, right].map((sums, side) => ({
      id: nodes.length + side,
      sums,
      rows: (parent.rows * sums.hessian) / parent.sums.hessian,
    }));
    nodes.push(...members);
    const parentHistogram = parent.histogram;
    parent.histogram = undefined;
    return { members: members.toSorted((a, b) => a.rows - b.rows), parentHistogram };
  }

  private valueOf({ gradient, hessian }: Sums): number {
    if (hessian === 0) return 0;
    const step = (-gradient / (hessian + this.l2)) * (this.plan.scales.hessian / this.plan.scales.gradient);
    const limit = addsLogOdds(this.plan) ? LARGEST_LOG_ODDS_STEP : Infinity;
    return this.settings.learningRate * Math.min(Math.max(step, -limit), limit);
  }

  private treeOf(nodes: readonly Node[]): Tree {
    const setBytes = nodes.reduce(
      (sum, { split }) => sum + (typeof split?.rule === 'object' ? split.rule.length : 0),
      0,
    );
    const tree = {
      inputs: new Int32Array(nodes.length).fill(LEAF),
      rules: new Int32Array(nodes.length),
      sets: new Uint8Array(setBytes),
      values: new Float32Array(nodes.length),
    };
    let setStart = 0;
    for (const { id, sums, split } of nodes) {
      tree.values[id] = this.valueOf(sums);
      if (!split) continue;
      tree.inputs[id] = split.input;
      tree.rules[id] = typeof split.rule === 'number' ? split.rule : setStart;
      if (typeof split.rule === 'number') continue;
      tree.sets.set(split.rule, setStart);
      setStart += split.rule.length;
    }
    return tree;
  }
}
