import type { Chunk } from '../chunk.js';
import { Binner } from './binner.js';
import { binShift } from './bins.js';
import type { Ensemble } from './ensemble.js';
import { type Heap, Layout, openHeap } from './heap.js';
import { FORK_BYTES, writeRoutes } from './routes.js';
import { depthOf, sideTables } from './tree.js';

/** Few enough that their bins stay in the processor's cache while every tree passes over them. */
const BATCH_ROWS = 1024;

/** Walks batches of rows through an ensemble's trees. */
export class Scorer {
  private readonly heap: Heap;
  private readonly binner: Binner;
  private readonly columns: readonly number[];
  private readonly trees: readonly { forks: number; values: number; depth: number }[];
  private readonly places: { order: number; nodes: number; parents: number; sums: number; credits: number };

  constructor(private readonly ensemble: Ensemble) {
    const { inputs, trees } = ensemble;
    const layout = new Layout();
    const tables = sideTables(trees, inputs);
    const sides = layout.take(tables.sides.length);
    this.binner = new Binner(layout, inputs);
    this.columns = inputs.map((bins) => layout.take(BATCH_ROWS << binShift(bins)));
    this.trees = trees.map((tree) => ({
      forks: layout.take(FORK_BYTES * tree.inputs.length),
      values: layout.take(4 * tree.inputs.length),
      depth: depthOf(tree),
    }));
    this.places = {
      order: layout.take(2 * BATCH_ROWS),
      nodes: layout.take(2 * BATCH_ROWS),
      parents: layout.take(2 * BATCH_ROWS),
      sums: layout.take(8 * BATCH_ROWS),
      credits: layout.take(8 * BATCH_ROWS * inputs.length),
    };
    this.heap = openHeap(layout);
    new Uint16Array(this.heap.buffer, this.places.order).set([...Array(BATCH_ROWS).keys()]);
    new Uint8Array(this.heap.buffer, sides).set(tables.sides);
    trees.forEach((tree, index) => {
      writeRoutes(
        this.heap,
        { ...this.trees[index], sides, columns: this.columns },
        inputs,
        tree,
        tables.starts[index],
      );
    });
  }

  /** Each row's score. `unseen` gets each input's count of rows with an unseen level added to it. */
  scores(chunk: Chunk, unseen?: Float64Array): Float64Array {
    const { buffer, loops } = this.heap;
    const { order, nodes, sums } = this.places;
    const scores = new Float64Array(chunk.rows);
    this.eachBatch(chunk, unseen, (first, rows) => {
      const batch = new Float64Array(buffer, sums, rows).fill(this.ensemble.base);
      for (const { forks, values, depth } of this.trees) {
        loops.descend(forks, 0, order, nodes, rows, depth);
        loops.settle(values, nodes, rows, sums);
      }
      scores.set(batch, first);
    });
    return scores;
  }

  /** For each row and input, the sum of the changes in value at the splits on that input along the row's paths. */
  credits(chunk: Chunk): Float64Array {
    const { buffer, loops } = this.heap;
    const { order, nodes, parents, credits } = this.places;
    const width = this.columns.length;
    const all = new Float64Array(chunk.rows * width);
    this.eachBatch(chunk, undefined, (first, rows) => {
      const batch = new Float64Array(buffer, credits, rows * width).fill(0);
      const paths = [nodes, parents].map((address) => new Uint16Array(buffer, address, rows));
      for (const { forks, values, depth } of this.trees) {
        for (let level = 0; level < depth; level++) {
          loops.descend(forks, 0, order, nodes, rows, 1);
          loops.credit(forks, values, parents, nodes, rows, credits, 8 * width);
        }
        for (const path of paths) path.fill(0);
      }
      all.set(batch, first * width);
    });
    return all;
  }

  private eachBatch(chunk: Chunk, unseen: Float64Array | undefined, work: (first: number, rows: number) => void): void {
    for (let first = 0; first < chunk.rows; first += BATCH_ROWS) {
      const rows = Math.min(BATCH_ROWS, chunk.rows - first);
      this.columns.forEach((address, input) => {
        const count = this.binner.write(this.heap, input, chunk, first, rows, address);
        if (unseen) unseen[input] += count;
      });
      work(first, rows);
    }
  }
}
