import { Heap } from './heap.js';

/** The vectors that `substitute` takes at once. */
const LANES = 8;

/** Where row `i` of a packed lower triangle starts. */
export const rowStart = (i: number): number => (i * (i + 1)) / 2;

/** Says whether to keep a column, given what is left of its sum of squares after the kept columns before it. */
export type Judge = (column: number, pivot: number) => boolean;

/**
 * The factor L of a symmetric matrix, LLᵀ, without pivoting. A column that the judge refuses is left out, as in R:
 * the earlier of two aliased columns stays. Solutions are zero at such a column.
 */
export class Cholesky {
  /** The matrix's packed lower triangle, to be filled by the caller; then the factor's. */
  readonly lower: Float64Array;
  private readonly inverseDiagonal: Float64Array;
  private readonly heap: Heap;
  /** Place `i` of the vector in lane `l` is at `i * LANES + l`. */
  private readonly lanes: Float64Array;

  constructor(readonly size: number) {
    this.heap = new Heap(Heap.bytesFor(2, 8 * (rowStart(size) + LANES * size)));
    this.lower = this.heap.numbers(rowStart(size));
    this.lanes = this.heap.numbers(LANES * size);
    this.inverseDiagonal = new Float64Array(size);
  }

  factor(judge: Judge): void {
    const { lower, lanes, inverseDiagonal } = this;
    for (let first = 0; first < this.size; first += LANES) {
      const rows = Array.from({ length: Math.min(LANES, this.size - first) }, (_, lane) =>
        lower.subarray(rowStart(first + lane), rowStart(first + lane + 1)),
      );
      rows.forEach((row, lane) => {
        for (let k = 0; k < first; k++) lanes[k * LANES + lane] = row[k];
      });
      this.forwardInLanes(0, first);
      rows.forEach((row, lane) => {
        const i = first + lane;
        for (let k = 0; k < first; k++) row[k] = lanes[k * LANES + lane];
        this.forward(row, first, i);
        let pivot = row[i];
        for (let k = 0; k < i; k++) pivot -= row[k] * row[k];
        inverseDiagonal[i] = judge(i, pivot) && pivot > 0 ? 1 / Math.sqrt(pivot) : 0;
      });
    }
  }

  has(column: number): boolean {
    return this.inverseDiagonal[column] > 0;
  }

  /** The coefficients of a column's regression on those before it. The judge may ask about its own column. */
  regressionOf(column: number): Float64Array {
    return this.backward(this.lower.slice(rowStart(column), rowStart(column) + column));
  }

  solve(right: Float64Array): Float64Array {
    const x = right.slice();
    this.forward(x, 0, this.size);
    return this.backward(x);
  }

  /** vᵀA⁻¹v for each of `size` vectors. `fill` writes vector `i`, which must be zero before place `i`. */
  inverseForms(fill: (i: number, vector: Float64Array) => void): Float64Array {
    const { size, lanes } = this;
    const [vector, forms] = [new Float64Array(size), new Float64Array(size)];
    for (let first = 0; first < size; first += LANES) {
      const count = Math.min(LANES, size - first);
      for (let lane = 0; lane < count; lane++) {
        fill(first + lane, vector.fill(0));
        for (let k = first; k < size; k++) lanes[k * LANES + lane] = vector[k];
      }
      this.forwardInLanes(first, size);
      for (let lane = 0; lane < count; lane++) {
        for (let k = first; k < size; k++) forms[first + lane] += lanes[k * LANES + lane] ** 2;
      }
    }
    return forms;
  }

  /** Solves for places [from, to) of the vectors in the lanes, which are taken as zero before `from`. */
  private forwardInLanes(from: number, to: number): void {
    const start = this.lanes.byteOffset + 8 * LANES * from;
    for (let i = from; i < to; i++) {
      if (!this.has(i)) this.lanes.fill(0, i * LANES, (i + 1) * LANES);
      else
        this.heap.loops.substitute(
          this.lower.byteOffset + 8 * (rowStart(i) + from),
          start,
          i - from,
          this.inverseDiagonal[i],
        );
    }
  }

  /** Solves for places [from, to) of a vector whose earlier places are solved. */
  private forward(x: Float64Array, from: number, to: number): void {
    const { lower, inverseDiagonal } = this;
    for (let i = from; i < to; i++) {
      const start = rowStart(i);
      let sum = x[i];
      for (let k = 0; k < i; k++) sum -= lower[start + k] * x[k];
      x[i] = sum * inverseDiagonal[i];
    }
  }

  private backward(x: Float64Array): Float64Array {
    const { lower, inverseDiagonal } = this;
    for (let i = x.length - 1; i >= 0; i--) {
      const start = rowStart(i);
      const value = (x[i] *= inverseDiagonal[i]);
      if (value !== 0) for (let k = 0; k < i; k++) x[k] -= lower[start + k] * value;
    }
    return x;
  }
}
