import type { DesignRows } from './rows.js';

/** Each (1 + e) is at most 2, so this many multiply to a finite number, and share one logarithm. */
const ROWS_A_LOGARITHM = 512;

// A family's part of a pass. Given the linear predictor, each function writes a row's term of the gradient over `eta`,
// leaves its weight in the Hessian in `weights`, and returns the deviance.

export function linearWorking({ response, weights, count: rows }: DesignRows, eta: Float64Array): number {
  let deviance = 0;
  for (let row = 0; row < rows; row++) {
    const residual = response[row] - eta[row];
    eta[row] = weights[row] * residual;
    deviance += eta[row] * residual;
  }
  return deviance;
}

/** Works from the less likely outcome's odds, exp(-|eta|), which keep their digits however sure the model is. */
export function logitWorking(
  { response, weights, count: rows }: DesignRows,
  eta: Float64Array,
  lesserOdds: Float64Array,
): number {
  let loss = 0;
  for (let from = 0; from < rows; from += ROWS_A_LOGARITHM) {
    const to = Math.min(rows, from + ROWS_A_LOGARITHM);
    let product = 1;
    for (let row = from; row < to; row++) {
      const weight = weights[row];
      const sign = 2 * response[row] - 1;
      const margin = sign * eta[row];
      const size = Math.abs(margin);
      const odds = lesserOdds[row];
      const likelier = 1 / (1 + odds);
      // Arithmetic in place of a branch, as outcomes are just what cannot be foreseen.
      const wrong = +(margin < 0);
      eta[row] = weight * sign * likelier * (wrong + (1 - wrong) * odds);
      weights[row] = weight * odds * likelier * likelier;
      loss += weight * wrong * size;
      if (weight === 1) product *= 1 + odds;
      else if (weight > 0) loss += weight * Math.log1p(odds);
    }
    loss += Math.log(product);
  }
  return 2 * loss;
}
