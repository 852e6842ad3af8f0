import type { Chunk, Column } from '../chunk.js';
import { coderFor, type LevelCoder } from '../levelCoder.js';
import { columnOf, numbersOf } from '../rowWeights.js';
import { type Bins, binShift, FIRST_LEVEL_BIN, MISSING_BIN, UNSEEN_BIN } from './bins.js';
import type { Heap, Layout } from './heap.js';

const BATCH_ROWS = 2048;

function someRows(column: Column, first: number, rows: number): Column {
  if (column.kind === 'number') return { kind: 'number', values: column.values.subarray(first, first + rows) };
  return { kind: 'factor', codes: column.codes.subarray(first, first + rows), levels: column.levels };
}

/** Turns rows into columns of bins, in a heap. */
export class Binner {
  private readonly values: number;
  private readonly edges: number;
  private readonly coders: LevelCoder[];
  private ids = new Int32Array(0);

  constructor(
    layout: Layout,
    private readonly inputs: readonly Bins[],
  ) {
    this.values = layout.take(8 * BATCH_ROWS);
    this.edges = layout.take(8 * 256);
    this.coders = inputs.map((bins) => {
      const levels = bins.kind === 'factor' ? bins.levels : [];
      return coderFor(levels, (missing) => levels.length + (missing ? MISSING_BIN : UNSEEN_BIN));
    });
  }

  /** Writes one input's bins for some rows of a chunk at an address. Gives the count of rows with an unseen level. */
  write(heap: Heap, input: number, chunk: Chunk, first: number, rows: number, address: number): number {
    const bins = this.inputs[input];
    const column = someRows(columnOf(chunk, bins.name), first, rows);
    if (bins.kind === 'number') {
      const values =
        column.kind === 'number'
          ? column.values
          : numbersOf({ rows, columns: new Map([[bins.name, column]]) }, bins.name);
      this.writeNumbers(heap, bins.edges, values, address);
      return 0;
    }
    if (this.ids.length < rows) this.ids = new Int32Array(rows);
    const [ids, listed] = [this.ids, bins.levels.length];
    this.coders[input].encode(column, ids);
    const out = new (binShift(bins) ? Uint16Array : Uint8Array)(heap.buffer, address, rows);
    let unseen = 0;
    for (let row = 0; row < rows; row++) {
      out[row] = ids[row] < listed ? FIRST_LEVEL_BIN + ids[row] : ids[row] - listed;
      if (out[row] === UNSEEN_BIN) unseen++;
    }
    return unseen;
  }

  private writeNumbers({ buffer, loops }: Heap, edges: readonly number[], values: Float64Array, address: number): void {
    const half = 2 ** (31 - Math.clz32(edges.length | 1));
    new Float64Array(buffer, this.edges, 2 * half).fill(Infinity, edges.length).set(edges);
    const batch = new Float64Array(buffer, this.values, BATCH_ROWS);
    for (let first = 0; first < values.length; first += BATCH_ROWS) {
      const some = values.subarray(first, first + BATCH_ROWS);
      batch.set(some);
      loops.bin(this.values, some.length, this.edges, half, address + first);
    }
  }
}
