import type { Basis } from './basis.js';
import { Cholesky, rowStart } from './cholesky.js';
import type { SumsRequest } from './kernel.js';

/** R's `lm` calls a column aliased when less than 1e-7 of its length is its own. This is for the squares. */
const ALIASED = 1e-14;
/** The most that rounding may leave of an aliased column, as a share of the sums of squares that cancel. */
const ROUNDING = 1e-11;
/** A number with less of its own than this is worth a pass with its residual in its place. */
const ILL_CONDITIONED = 1e-6;
const PLAINLY_FREE = 1e-2;
const MAX_REFINEMENTS = 3;

export interface Problem {
  readonly basis: Basis;
  readonly pass: (request: SumsRequest) => Promise<Float64Array>;
  /** The L2 penalty of each column. */
  readonly penalties: Float64Array;
  /** Whether each column holds numbers other than 0 and 1. */
  readonly numeric: readonly boolean[];
}

/** The equations of a Newton step, H·step = g, with the penalty in both. */
export class NewtonSystem {
  readonly cholesky: Cholesky;
  /** The sums that the Hessian came from. */
  sums: Float64Array = new Float64Array(0);
  aliased: readonly boolean[] = [];
  diagonal: Float64Array = new Float64Array(0);

  constructor(private readonly problem: Problem) {
    this.cholesky = new Cholesky(problem.basis.size);
  }

  /**
   * Makes the first pass, in which all rows have their prior weight, and settles the basis and the aliased columns.
   * `start` must be zero but for the intercept, so that it means the same in any basis.
   */
  async begin(start: Float64Array): Promise<void> {
    const { basis, pass, penalties } = this.problem;
    // A penalty is on the model's own coefficients, and keeps the equations well conditioned by itself.
    const refinements = penalties.some((penalty) => penalty > 0) ? 0 : MAX_REFINEMENTS;
    for (let round = 0; ; round++) {
      const doubtful = this.factorAndJudge(await pass(basis.request(start, true)));
      if (round === refinements || !basis.replace(doubtful)) break;
    }
    this.aliased = Array.from(start, (_, column) => !this.cholesky.has(column));
  }

  /** A column whose rows have lost all their weight to separation sits this step out. */
  update(sums: Float64Array): void {
    this.load(sums);
    this.cholesky.factor((column, pivot) => !this.aliased[column] && pivot > ALIASED * this.diagonal[column]);
  }

  /** The step from these coefficients, and by how much it is expected to lower the penalised deviance. */
  step(sums: Float64Array, coefficients: Float64Array): { readonly step: Float64Array; readonly gain: number } {
    const { basis, penalties } = this.problem;
    const gradient = basis.gradient(sums).map((value, column) => value - penalties[column] * coefficients[column]);
    const step = this.cholesky.solve(gradient);
    return { step, gain: step.reduce((sum, value, column) => sum + value * gradient[column], 0) };
  }

  private load(sums: Float64Array): void {
    const { lower } = this.cholesky;
    this.sums = sums;
    this.problem.basis.hessian(sums, lower);
    this.diagonal = this.problem.penalties.map((penalty, column) => (lower[rowStart(column) + column] += penalty));
  }

  /** Returns the columns that should be replaced, with their regressions. */
  private factorAndJudge(sums: Float64Array): Map<number, Float64Array> {
    const { basis, numeric } = this.problem;
    const doubtful = new Map<number, Float64Array>();
    this.load(sums);
    this.cholesky.factor((column, pivot) => {
      const own = this.diagonal[column];
      const least = ALIASED * basis.modelProduct(sums, column, column);
      if (own === 0 || pivot > PLAINLY_FREE * own) return pivot > least;
      const regression = this.cholesky.regressionOf(column);
      const rounding = ROUNDING * regression.reduce((sum, value, at) => sum + value * value * this.diagonal[at], own);
      if (numeric[column] && pivot < ILL_CONDITIONED * own && pivot + rounding > least)
        doubtful.set(column, regression);
      return pivot > Math.max(least, rounding);
    });
    return doubtful;
  }
}
