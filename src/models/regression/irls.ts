import { NewtonSystem, type Problem } from './newton.js';

export interface Solution {
  /** In the working basis. */
  readonly coefficients: Float64Array;
  readonly deviance: number;
  readonly iterations: number;
  readonly converged: boolean;
  /** The model's coefficients that were on their way to infinity. */
  readonly separated: readonly boolean[];
  readonly system: NewtonSystem;
}

/** R's test: the deviance has stopped moving. */
const DEVIANCE_TOLERANCE = 1e-8;
/** On top of it, no row's log-odds may move by more than this, so that the standard errors are exact too. */
const STEP_TOLERANCE = 3e-7;
/** Below this share of the deviance, a gain is rounding. */
const NO_GAIN = 1e-20;
/** Less than a hundredth of a row's worth of gain, with steps that do not shrink, is separation. */
const SEPARATED_GAIN = 0.01;
const MAX_HALVINGS = 20;

/** One solve, and one more from the true residuals, which also give the exact residual sum of squares. */
export async function solveLinear(problem: Problem, start: Float64Array): Promise<Solution> {
  const system = new NewtonSystem(problem);
  await system.begin(start);
  const first = system.step(system.sums, start).step.map((step, column) => start[column] + step);
  const sums = await problem.pass(problem.basis.request(first, false));
  const coefficients = system.step(sums, first).step.map((step, column) => first[column] + step);
  return { coefficients, deviance: sums[0], iterations: 1, converged: true, separated: [], system };
}

export interface LogitLimits {
  readonly maxIterations: number;
  readonly rows: number;
  /** The sum of the rows' weights. */
  readonly weight: number;
  /** For each column of the model matrix, about how far its values spread. */
  readonly spans: readonly number[];
}

/** Newton's steps shrink fast near an optimum. Towards an infinite one they stay the same size. */
function runsAway(step: Float64Array, before: Float64Array, spans: readonly number[]): boolean[] {
  return Array.from(step, (size, at) => Math.abs(size) * spans[at] > 1e-3 && Math.abs(size / before[at] - 1) < 0.3);
}

/** Newton's method from zero, where the curvature is greatest, so that the first steps fall short rather than overshoot. */
export async function solveLogit(problem: Problem, limits: LogitLimits): Promise<Solution> {
  const { maxIterations, spans, weight } = limits;
  const meanWeight = weight / limits.rows;
  const { basis, pass, penalties } = problem;
  const penalised = (sums: Float64Array, at: Float64Array) =>
    at.reduce((sum, value, column) => sum + penalties[column] * value * value, sums[0]);
  const system = new NewtonSystem(problem);
  let coefficients: Float64Array = new Float64Array(basis.size);
  let before: Float64Array = coefficients;
  let lastMove = Infinity;
  await system.begin(coefficients);
  // In the working basis a column's root mean square will do, but an indicator moves its rows by all of its step.
  const reach = Array.from(system.diagonal, (squares, column) =>
    problem.numeric[column] ? Math.sqrt((4 * squares) / weight) : 1,
  );

  for (let iterations = 1; ; iterations++) {
    const { sums } = system;
    const deviance = sums[0];
    const { step, gain } = system.step(sums, coefficients);
    const moved = (share: number) => coefficients.map((value, column) => value + share * step[column]);
    const tiny = gain < SEPARATED_GAIN * meanWeight;
    const runaway = runsAway(step, before, reach);
    const move = step.reduce((most, size, at) => (runaway[at] ? most : Math.max(most, Math.abs(size) * reach[at])), 0);
    // This near an optimum, a step that is not far shorter than the last is rounding, or the drag of separated rows.
    const settled = move < STEP_TOLERANCE || move > lastMove / 10;
    const flat = tiny && gain < DEVIANCE_TOLERANCE * (deviance + 0.1 * meanWeight);
    const done = (flat && settled) || gain < NO_GAIN * deviance;

    const finish = (last: Float64Array, converged: boolean): Solution => {
      const away = runsAway(basis.toModel(step), basis.toModel(before), spans);
      const stuck = (column: number) => !system.aliased[column] && !system.cholesky.has(column);
      const separated = away.map((runs, column) => (tiny && runs) || stuck(column));
      // Where the predictors tell every outcome, nothing is left that could have converged.
      const perfect = separated.includes(true) && deviance < meanWeight;
      return { coefficients: last, deviance, iterations, converged: converged && !perfect, separated, system };
    };
    if (done) return finish(moved(1), true);

    if (iterations === 1) basis.retire(system.aliased);
    const target = penalised(sums, coefficients) * (1 + 1e-10);
    let next = moved(1);
    let nextSums = await pass(basis.request(next, true));
    for (let halvings = 1; !(penalised(nextSums, next) <= target); halvings++) {
      if (halvings > MAX_HALVINGS) return finish(coefficients, false);
      next = moved(2 ** -halvings);
      nextSums = await pass(basis.request(next, true));
    }
    system.update(nextSums);
    if (iterations >= maxIterations) return { ...finish(next, flat), deviance: nextSums[0] };
    [coefficients, before, lastMove] = [next, step, move];
  }
}
