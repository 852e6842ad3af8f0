import type { Design } from './design.js';
import { Heap } from './heap.js';
import type { Layout } from './layout.js';
import type { DesignRows } from './rows.js';
import { linearWorking, logitWorking } from './working.js';

/** Small enough that a tile stays in the fastest cache. */
const TILE_BYTES = 16_384;
const LEAST_TILE_ROWS = 48;

/** All the unscaled blocks, or one scaled block. */
interface Part {
  readonly slots: number;
  readonly blocks: number;
  readonly values: number;
}

/** A thread makes one pass at a time, so all its passes share one heap. */
let shared: Heap | undefined;

function heapOf(bytes: number): Heap {
  if (!shared || shared.bytes < bytes) shared = new Heap(bytes);
  shared.reset();
  return shared;
}

/** Adds up one pass, chunk by chunk. A row costs the square of its terms, however many levels they have. */
export class Sums {
  /** For the caller to fill with a chunk of at least one row, which `add` then spoils. */
  readonly rows: DesignRows;
  private readonly heap: Heap;
  private readonly parts: readonly Part[];
  private readonly zeros: number;
  private readonly unscaled: number;
  /** The bytes from one block's slots to the next's. */
  private readonly gap: number;
  private readonly sums: Float64Array;
  private readonly coefficients: Float64Array;
  private readonly eta: Float64Array;
  private readonly products: Float64Array;
  private readonly tile: Float64Array;
  private readonly pairRows: Uint32Array;

  constructor(
    private readonly layout: Layout,
    capacity: number,
    private readonly hessian: boolean,
  ) {
    const { blocks, denseSlots, sparseSlots, rowWidth } = layout;
    const length = hessian ? layout.length : layout.rowsEnd;
    const tileLength = rowWidth * Math.max(LEAST_TILE_ROWS, Math.floor(TILE_BYTES / (8 * rowWidth)));
    const columns = 2 * blocks.length + denseSlots + 5;
    const heap = heapOf(Heap.bytesFor(columns + 4, 8 * (columns * capacity + length + tileLength + 2 * layout.slots)));
    const numbers = () => heap.numbers(capacity);
    this.heap = heap;
    this.sums = heap.numbers(length).fill(0);
    this.tile = heap.numbers(tileLength).fill(0);
    this.coefficients = heap.numbers(layout.slots);
    this.pairRows = heap.addresses(sparseSlots);
    layout.pairRows.forEach((start, slot) => (this.pairRows[slot] = this.sums.byteOffset + 8 * start));
    [this.eta, this.products] = [numbers(), numbers()];
    const rows = {
      loops: heap.loops,
      count: 0,
      response: numbers(),
      weights: numbers(),
      slots: blocks.map(() => heap.slots(capacity)),
      values: blocks.map(({ scaled }) => (scaled ? numbers() : undefined)),
      dense: Array.from({ length: denseSlots }, numbers),
    };
    this.rows = rows;

    const ones = rows.dense[0].fill(1);
    this.zeros = heap.slots(capacity).fill(0).byteOffset;
    const blockPart = (at: number, count: number): Part => ({
      slots: rows.slots[at].byteOffset,
      blocks: count,
      values: (rows.values[at] ?? ones).byteOffset,
    });
    this.unscaled = blocks.filter(({ scaled }) => !scaled).length;
    this.gap = blocks.length > 1 ? rows.slots[1].byteOffset - rows.slots[0].byteOffset : 0;
    this.parts = [
      ...(this.unscaled > 0 ? [blockPart(0, this.unscaled)] : []),
      ...blocks.flatMap(({ scaled }, at) => (scaled ? blockPart(at, 1) : [])),
    ];
  }

  /** Writes a linear combination of the first `coefficients.length` slots into one of this heap's arrays. */
  combine(coefficients: Float64Array, into: Float64Array): void {
    this.coefficients.set(coefficients);
    into.fill(0);
    const { loops } = this.heap;
    const { count, dense } = this.rows;
    for (const { slots, blocks, values } of this.parts) {
      loops.gather(slots, blocks, this.gap, values, this.coefficients.byteOffset, into.byteOffset, count);
    }
    coefficients.subarray(this.layout.sparseSlots).forEach((coefficient, at) => {
      loops.addScaled(dense[at].byteOffset, coefficient, into.byteOffset, Math.ceil(count / 2));
    });
  }

  add(family: Design['family'], coefficients: Float64Array): void {
    const { rows, eta, products } = this;
    const { count } = rows;
    this.combine(coefficients, eta);
    if (family === 'logit') this.heap.loops.decay(eta.byteOffset, products.byteOffset, Math.ceil(count / 2));
    this.sums[0] += family === 'logit' ? logitWorking(rows, eta, products) : linearWorking(rows, eta);
    const tileRows = this.tile.length / this.layout.rowWidth;
    for (let from = 0; from < count; from += tileRows) this.addTile(from, Math.min(tileRows, count - from));
    if (this.hessian) this.addPairs();
  }

  total(): Float64Array {
    return this.sums.slice();
  }

  /** A tile's row is a row of the data as `Layout` has it: its gradient term, then its weighted dense columns. */
  private addTile(from: number, count: number): void {
    const { layout, hessian } = this;
    const { dense, weights } = this.rows;
    const { loops } = this.heap;
    const tile = this.tile.byteOffset;
    const stride = 8 * layout.rowWidth;
    const offset = 8 * from;
    loops.multiply(this.eta.byteOffset + offset, dense[0].byteOffset, tile, stride, count);
    for (let at = 0; hessian && at < dense.length; at++) {
      loops.multiply(weights.byteOffset + offset, dense[at].byteOffset + offset, tile + 8 * (at + 1), stride, count);
    }

    const wide = hessian && dense.length > 1;
    const sparse = this.rowAddress(0);
    for (const { slots, blocks, values } of this.parts) {
      if (wide)
        loops.addWideRows(slots + 2 * from, blocks, this.gap, values + offset, tile, sparse, stride, stride, count);
      else loops.addRows(slots + 2 * from, blocks, this.gap, values + offset, tile, sparse, stride, count);
    }
    for (let at = 0; at < dense.length; at += wide ? 2 : 1) {
      const first = dense[at].byteOffset + offset;
      const second = dense[Math.min(at + 1, dense.length - 1)].byteOffset + offset;
      const sums = this.rowAddress(layout.sparseSlots + at);
      const lowerTriangle = Math.min(stride, 64 * Math.ceil((at + 3) / 8));
      if (wide) loops.addDenseRows(first, second, tile, sums, stride, lowerTriangle, count);
      else loops.addRows(this.zeros, 1, 0, first, tile, sums, stride, count);
    }
  }

  private rowAddress(slot: number): number {
    return this.sums.byteOffset + 8 * this.layout.row(slot);
  }

  /** The products of the blocks with each other. */
  private addPairs(): void {
    const { layout, sums, gap, unscaled } = this;
    const { count, slots, values, weights } = this.rows;
    const { loops } = this.heap;
    const [rowOf, products] = [this.pairRows.byteOffset, this.products.byteOffset];
    if (unscaled > 1) loops.addPairs(slots[0].byteOffset, unscaled, gap, weights.byteOffset, rowOf, count);
    values.forEach((own, at) => {
      if (!own) return;
      for (let row = 0; row < count; row++) sums[layout.square(slots[at][row])] += weights[row] * own[row] * own[row];
      values.slice(0, at).forEach((other, earlier) => {
        loops.multiply(weights.byteOffset, own.byteOffset, products, 8, count);
        if (other) loops.multiply(products, other.byteOffset, products, 8, count);
        loops.addPairs(slots[earlier].byteOffset, 2, (at - earlier) * gap, products, rowOf, count);
      });
    });
  }
}
