import { rowStart } from './cholesky.js';
import type { NewtonSystem, Problem } from './newton.js';

/** The diagonal of the inverse Hessian, for the model's own coefficients. */
export function unscaledVariances({ basis }: Problem, { cholesky }: NewtonSystem): Float64Array {
  return cholesky.inverseForms((column, form) => {
    form[column] = 1;
    basis.formToWorking(form);
  });
}

const MAX_POWERS = 300;

/** The largest eigenvalue of a positive matrix, by the power method. */
function largestEigenvalue(size: number, times: (vector: Float64Array) => Float64Array): number {
  // Any start will do that has no pattern in common with the design.
  let vector: Float64Array = new Float64Array(size).map((_, at) => 1 + Math.sin(at * at + 1));
  let value = 0;
  for (let power = 0; power < MAX_POWERS; power++) {
    const length = Math.sqrt(vector.reduce((sum, part) => sum + part * part, 0));
    if (!(Math.abs(length / value - 1) > 1e-7)) return length;
    value = length;
    vector = times(vector.map((part) => part / length));
  }
  return value;
}

function symmetricTimes(lower: Float64Array, vector: Float64Array): Float64Array {
  const product = new Float64Array(vector.length);
  for (let i = 0; i < vector.length; i++) {
    const start = rowStart(i);
    const part = vector[i];
    let sum = lower[start + i] * part;
    for (let j = 0; j < i; j++) {
      sum += lower[start + j] * vector[j];
      product[j] += lower[start + j] * part;
    }
    product[i] = sum;
  }
  return product;
}

/** The ratio of the extreme singular values of the weighted model matrix, with each kept column scaled to length 1. */
export function conditionNumber({ basis, penalties }: Problem, { cholesky, sums }: NewtonSystem): number {
  const lengths = penalties.map((penalty, i) =>
    cholesky.has(i) ? Math.sqrt(basis.modelProduct(sums, i, i) + penalty) : 0,
  );
  const cosines = new Float64Array(rowStart(basis.size));
  lengths.forEach((length, i) => {
    if (length === 0) return;
    const start = rowStart(i);
    for (let j = 0; j < i; j++)
      if (lengths[j] > 0) cosines[start + j] = basis.modelProduct(sums, i, j) / (length * lengths[j]);
    cosines[start + i] = 1;
  });
  const scaled = (vector: Float64Array) => vector.map((part, i) => part * lengths[i]);
  const inverseTimes = (vector: Float64Array) => {
    const form = scaled(vector);
    basis.formToWorking(form);
    return scaled(basis.toModel(cholesky.solve(form)));
  };
  const largest = largestEigenvalue(basis.size, (vector) => symmetricTimes(cosines, vector));
  return Math.sqrt(largest * largestEigenvalue(basis.size, inverseTimes));
}
