import type { Kernel, Session, Shard } from '../passes.js';
import { Binner } from './binner.js';
import { binCount, binShift, cellStarts } from './bins.js';
import { type Block, Blocks } from './blocks.js';
import { writeGradients } from './gradients.js';
import { type Heap, Layout, openHeap } from './heap.js';
import { addHeldOutSums, noHeldOutSums } from './heldOut.js';
import { loadRows } from './loadRows.js';
import { MAX_LEAVES } from './options.js';
import { type Plan, planSchema } from './plan.js';
import { FORK_BYTES, type RoutePlaces, writeRoutes } from './routes.js';
import { drawTable, saltOf } from './sampling.js';
import { addSums } from './target.js';
import { depthOf, LEAF, sideTables, type Tree } from './tree.js';

/** The most cells in one answer, 8 MB, unless a single histogram has more. */
export const ANSWER_CELLS = 2 ** 19;

const CELL_BYTES = 16;
const PICK_BYTES = 16;
const MAX_NODES = 2 * MAX_LEAVES;
/** Rows that go down a whole tree do so in batches, whose bins then stay in the processor's cache. */
const DESCENT_ROWS = 2048;

/** Asks for the histograms of some leaves of the tree so far, one after the other. It need not be remembered. */
export type HistogramRequest = {
  readonly want: 'histograms';
  readonly tree: Tree;
  readonly nodes: readonly number[];
  readonly inputs: readonly number[];
};

/** Ends a round with its finished tree, and must be remembered. With `assess`, the answer is the held-out sums. */
export type AddRequest = { readonly want: 'add'; readonly tree: Tree; readonly assess: boolean };

export type GrowRequest = HistogramRequest | AddRequest;

const addressOf = (view: ArrayBufferView) => view.byteOffset;

function addScores({ rows, order, drawn, scores, votes, nodes }: Block, values: Float32Array): void {
  const first = votes ? drawn[0] : 0;
  for (let at = first; at < rows; at++) scores[order[at]] += values[nodes[at]];
  if (votes) for (let at = first; at < rows; at++) votes[order[at]]++;
  nodes.fill(0);
}

class GrowSession implements Session<GrowRequest, Float64Array> {
  private readonly heap: Heap;
  private readonly blocks: Blocks;
  private readonly places: RoutePlaces & { drawTable: number; slots: number; picks: number; histograms: number };
  private round = 0;
  /** How far the drawn rows have come in this round's tree. A session that missed some levels catches up. */
  private reached: { readonly depth: number; readonly leaves: Uint8Array } | undefined;

  constructor(
    shard: Shard,
    private readonly plan: Plan,
  ) {
    const layout = new Layout();
    const binner = new Binner(layout, plan.inputs);
    this.blocks = new Blocks(layout, shard, plan);
    const binCounts = plan.inputs.map(binCount);
    const cells = binCounts.reduce((sum, count) => sum + count, 1);
    const draws = drawTable(plan.rowShare, plan.kind === 'forest');
    this.places = {
      drawTable: layout.take(draws.length),
      columns: this.blocks.columns,
      forks: layout.take(FORK_BYTES * MAX_NODES),
      values: layout.take(4 * MAX_NODES),
      sides: layout.take(MAX_LEAVES * Math.max(256, ...binCounts)),
      slots: layout.take(4 * MAX_NODES),
      picks: layout.take(PICK_BYTES * (this.blocks.blockRows + 1)),
      histograms: layout.take(CELL_BYTES * Math.max(ANSWER_CELLS, cells)),
    };
    this.heap = openHeap(layout);
    new Uint8Array(this.heap.buffer, this.places.drawTable).set(draws);
    loadRows(shard, plan, this.heap, this.blocks, binner);
  }

  answer(request: GrowRequest): Float64Array {
    return request.want === 'histograms' ? this.histograms(request) : this.add(request);
  }

  close(): void {
    this.blocks.close();
  }

  private histograms({ tree, nodes, inputs }: HistogramRequest): Float64Array {
    const { buffer, loops } = this.heap;
    const { columns, slots, picks, histograms } = this.places;
    const starts = cellStarts(this.plan.inputs, inputs);
    const cells = starts[inputs.length];
    const sums = new Float64Array(buffer, histograms, 2 * cells * nodes.length).fill(0);
    const slotOfNode = new Uint32Array(buffer, slots, tree.inputs.length).fill(0);
    nodes.forEach((node, index) => (slotOfNode[node] = histograms + CELL_BYTES * cells * index));

    const jobs = inputs.map((input, index) => ({
      column: columns[input],
      cells: CELL_BYTES * starts[index],
      shift: binShift(this.plan.inputs[input]),
    }));
    const narrow = jobs.filter(({ shift }) => shift === 0);
    const singles = [...jobs.filter(({ shift }) => shift !== 0), ...narrow.splice(0, narrow.length % 4)];

    this.follow(tree, inputs, false, (block) => {
      const { address, drawn } = block;
      const [order, at, draws, gradients] = [block.order, block.nodes, block.draws, block.gradients].map(addressOf);
      const end = loops.pick(slots, order, at, draws, gradients, drawn[0], picks);
      loops.tally(picks, end, this.plan.scales.square);
      for (const job of singles) loops.addColumn(picks, end, address + job.column, job.cells, job.shift);
      for (let first = 0; first < narrow.length; first += 4) {
        const four = narrow.slice(first, first + 4).flatMap((job) => [address + job.column, job.cells]);
        loops.addFourColumns(picks, end, ...four);
      }
    });
    return sums.slice();
  }

  private add({ tree, assess }: AddRequest): Float64Array {
    const sums = assess ? noHeldOutSums(this.plan) : new Float64Array(0);
    const depth = depthOf(tree);
    this.follow(tree, [...tree.inputs.filter((input) => input !== LEAF)], true, (block) => {
      for (let first = block.drawn[0]; first < block.rows; first += DESCENT_ROWS) {
        this.descend(block, first, Math.min(DESCENT_ROWS, block.rows - first), depth);
      }
      addScores(block, tree.values);
      if (assess) addHeldOutSums(sums, block, this.plan);
    });
    this.round++;
    this.reached = undefined;
    return sums;
  }

  /** Brings each block's drawn rows down to the tree's leaves, then works on it. */
  private follow(tree: Tree, inputs: readonly number[], ending: boolean, work: (block: Block) => void): void {
    const { heap, places, reached } = this;
    const { sides, starts } = sideTables([tree], this.plan.inputs);
    new Uint8Array(heap.buffer, places.sides).set(sides);
    writeRoutes(heap, places, this.plan.inputs, tree, starts[0]);

    const depth = depthOf(tree);
    const newSplits = tree.inputs.filter((input, node) => input !== LEAF && reached?.leaves[node] !== 0);
    this.blocks.visit(heap, new Set([...inputs, ...newSplits]), reached !== undefined && !ending, (block) => {
      if (!reached) this.startRound(block);
      this.descend(block, 0, block.drawn[0], depth - (reached?.depth ?? 0));
      work(block);
    });
    this.reached = { depth, leaves: Uint8Array.from(tree.inputs, (input) => Number(input === LEAF)) };
  }

  private startRound(block: Block): void {
    const [keys, roles, order, draws] = [block.keys, block.roles, block.order, block.draws].map(addressOf);
    const salt = saltOf(this.plan.seed, 'round', this.round);
    block.drawn[0] = this.heap.loops.draw(keys, roles, block.rows, salt, this.places.drawTable, order, draws);
    writeGradients(block, this.plan);
  }

  private descend({ address, order, nodes }: Block, first: number, rows: number, levels: number): void {
    const [listed, reached] = [order.byteOffset + 2 * first, nodes.byteOffset + 2 * first];
    this.heap.loops.descend(this.places.forks, address, listed, reached, rows, levels);
  }
}

/** Holds a shard's binned rows and their scores while trees are grown. All of its answers are exact sums. */
export const treeGrowKernel: Kernel<Plan, GrowRequest, Float64Array> = {
  name: 'treeGrow',
  open: (shard, plan) => new GrowSession(shard, planSchema.parse(plan)),
  merge: addSums,
};
