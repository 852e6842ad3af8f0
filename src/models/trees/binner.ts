import { InputError } from '../../system/errors.js';
import type { Chunk, Column } from '../chunk.js';
import { type Bins, binShift, FIRST_LEVEL_BIN, MISSING_BIN, UNSEEN_BIN } from './bins.js';
import type { Heap, Layout } from './heap.js';

const BATCH_ROWS = 2048;

function inputColumn(chunk: Chunk, { name, kind }: Bins): Column {
  const column = chunk.columns.get(name);
  if (!column) throw new InputError(`The model needs a column named ${name}.`);
  if (kind === 'factor' || column.kind === 'number') return column;
  // A column with no values at all may have been read as text.
  if (column.codes.every((code) => code < 0)) return { kind, values: new Float64Array(chunk.rows).fill(NaN) };
  throw new InputError(`The model needs numbers in ${name}, but the column holds text.`);
}

/** Turns rows into columns of bins, in a heap. */
export class Binner {
  private readonly values: number;
  private readonly edges: number;
  private readonly binOfLevel: Map<string | number, number>[];

  constructor(
    layout: Layout,
    private readonly inputs: readonly Bins[],
  ) {
    this.values = layout.take(8 * BATCH_ROWS);
    this.edges = layout.take(8 * 256);
    this.binOfLevel = inputs.map((bins) => {
      const known = new Map<string | number, number>();
      if (bins.kind === 'number') return known;
      bins.levels.forEach((level, index) => {
        known.set(level, FIRST_LEVEL_BIN + index);
        if (String(Number(level)) === level) known.set(Number(level), FIRST_LEVEL_BIN + index);
      });
      return known.set(NaN, MISSING_BIN);
    });
  }

  /** Writes one input's bins for some rows of a chunk at an address. Gives the count of rows with an unseen level. */
  write(heap: Heap, input: number, chunk: Chunk, first: number, rows: number, address: number): number {
    const bins = this.inputs[input];
    const column = inputColumn(chunk, bins);
    if (bins.kind === 'number' && column.kind === 'number') {
      this.writeNumbers(heap, bins.edges, column.values.subarray(first, first + rows), address);
      return 0;
    }
    const known = this.binOfLevel[input];
    const out = new (binShift(bins) ? Uint16Array : Uint8Array)(heap.buffer, address, rows);
    if (column.kind === 'number') {
      for (let row = 0; row < rows; row++) out[row] = known.get(column.values[first + row]) ?? UNSEEN_BIN;
    } else {
      const { codes, levels } = column;
      const binOfCode = new Uint16Array(levels.length);
      for (let row = 0; row < rows; row++) {
        const code = codes[first + row];
        out[row] = code < 0 ? MISSING_BIN : (binOfCode[code] ||= known.get(levels[code]) ?? UNSEEN_BIN);
      }
    }
    let unseen = 0;
    for (let row = 0; row < rows; row++) if (out[row] === UNSEEN_BIN) unseen++;
    return unseen;
  }

  private writeNumbers({ buffer, loops }: Heap, edges: Float64Array, values: Float64Array, address: number): void {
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
