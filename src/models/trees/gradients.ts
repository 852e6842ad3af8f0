import { type Block, TRAINING } from './blocks.js';
import { addsLogOdds, baseScore, type Plan } from './plan.js';
import { DRAW_BITS, drawTable, saltOf, scramble } from './sampling.js';

/**
 * Gives a function that readies a block for a round's tree: it draws the rows, and works out the gradient and the
 * hessian of each one's loss as whole numbers. `drawn` is room for a block's row indexes.
 */
export function roundStarter(plan: Plan, drawn: Int32Array): (block: Block, round: number) => void {
  const drawsOfHash = drawTable(plan.rowShare, plan.kind === 'forest');

  function draw({ rows, roles, keys, draws }: Block, salt: number): number {
    let count = 0;
    // No branch here, since the processor could not foresee which rows are drawn.
    for (let row = 0; row < rows; row++) {
      const times = drawsOfHash[scramble(keys[row] ^ salt) >>> (32 - DRAW_BITS)] * (roles[row] & TRAINING);
      draws[row] = times;
      drawn[count] = row;
      count += -times >>> 31;
    }
    return count;
  }

  function logLoss({ responses, weights, scores, gradients }: Block, count: number): void {
    const { gradient, hessian } = plan.scales;
    const [base, mean] = [baseScore(plan), plan.meanResponse];
    for (let at = 0; at < count; at++) {
      const row = drawn[at];
      const weight = weights ? weights[row] : 1;
      const probability = 1 / (1 + Math.exp(-base - scores[row]));
      gradients[2 * row] = Math.floor((probability - mean - responses[row]) * weight * gradient + 0.5);
      gradients[2 * row + 1] = Math.ceil(probability * (1 - probability) * weight * hessian);
    }
  }

  function squaredError({ responses, weights, scores, draws, gradients }: Block, count: number): void {
    const { gradient, hessian } = plan.scales;
    const limit = plan.largestResidual;
    // A forest's trees all start from the mean.
    const carried = plan.kind === 'boost' ? 1 : 0;
    for (let at = 0; at < count; at++) {
      const row = drawn[at];
      const weight = weights ? weights[row] : 1;
      const error = Math.min(Math.max(carried * scores[row] - responses[row], -limit), limit);
      gradients[2 * row] = Math.floor(error * weight * gradient + 0.5) * draws[row];
      gradients[2 * row + 1] = Math.floor(weight * hessian + 0.5) * draws[row];
    }
  }

  const differentiate = addsLogOdds(plan) ? logLoss : squaredError;
  return (block, round) => differentiate(block, draw(block, saltOf(plan.seed, 'round', round)));
}
