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

  constructor(readonly size: number) {
    this.lower = new Float64Array(rowStart(size));
    this.inverseDiagonal = new Float64Array(size);
  }

  factor(judge: Judge): void {
    const { lower, inverseDiagonal } = this;
    for (let i = 0; i < this.size; i++) {
      const row = lower.subarray(rowStart(i), rowStart(i + 1));
      this.forward(row, 0, i);
      let pivot = row[i];
      for (let k = 0; k < i; k++) pivot -= row[k] * row[k];
      inverseDiagonal[i] = judge(i, pivot) && pivot > 0 ? 1 / Math.sqrt(pivot) : 0;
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
    const vector = new Float64Array(this.size);
    return new Float64Array(this.size).map((_, i) => {
      fill(i, vector.fill(0));
      this.forward(vector, i, this.size);
      return vector.reduce((sum, value) => sum + value * value, 0);
    });
  }

  private forward(x: Float64Array, from: number, to: number): void {
    const { lower, inverseDiagonal } = this;
    for (let i = from; i < to; i++) {
      const start = rowStart(i);
      let sum = x[i];
      for (let k = from; k < i; k++) sum -= lower[start + k] * x[k];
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
