import { finiteOrNull } from '../figures.js';

export interface RegressionEvaluation {
  readonly rows: number;
  readonly rowsMissing: number;
  readonly rmse: number | null;
  readonly mae: number | null;
  /** One less the squared error as a share of the actual values' spread about their mean. It can be negative. */
  readonly rSquared: number | null;
  /** The mean of predicted less actual. */
  readonly bias: number | null;
}

/** Measures predicted values against actual ones, in constant memory. */
export class RegressionEvaluator {
  private rows = 0;
  private rowsMissing = 0;
  private readonly sums = { mean: 0, spread: 0, errors: 0, sizes: 0, squares: 0 };

  /** A row where either is NaN is counted as missing. */
  add(actual: ArrayLike<number>, predicted: ArrayLike<number>): void {
    const { sums } = this;
    for (let row = 0; row < actual.length; row++) {
      const error = predicted[row] - actual[row];
      if (Number.isNaN(error)) {
        this.rowsMissing++;
        continue;
      }
      const gap = actual[row] - sums.mean;
      sums.mean += gap / ++this.rows;
      sums.spread += gap * (actual[row] - sums.mean);
      sums.errors += error;
      sums.sizes += Math.abs(error);
      sums.squares += error * error;
    }
  }

  finish(): RegressionEvaluation {
    const { rows, rowsMissing, sums } = this;
    return {
      rows,
      rowsMissing,
      rmse: finiteOrNull(Math.sqrt(sums.squares / rows)),
      mae: finiteOrNull(sums.sizes / rows),
      rSquared: finiteOrNull(1 - sums.squares / sums.spread),
      bias: finiteOrNull(sums.errors / rows),
    };
  }
}
