import type { Block } from './blocks.js';
import { addsLogOdds, baseScore, type Plan } from './plan.js';

function ofLogLoss({ order, drawn, responses, weights, scores, gradients }: Block, plan: Plan): void {
  const { gradient, hessian } = plan.scales;
  const [count, base, mean] = [drawn[0], baseScore(plan), plan.meanResponse];
  for (let at = 0; at < count; at++) {
    const row = order[at];
    const weight = weights ? weights[row] : 1;
    const probability = 1 / (1 + Math.exp(-base - scores[row]));
    gradients[2 * at] = Math.floor((probability - mean - responses[row]) * weight * gradient + 0.5);
    // A bin that holds a row must have some hessian, or it would pass for empty.
    gradients[2 * at + 1] = probability * (1 - probability) * weight * hessian + 1;
  }
}

function ofSquaredError({ order, drawn, responses, weights, scores, draws, gradients }: Block, plan: Plan): void {
  const { gradient, hessian } = plan.scales;
  const [count, limit] = [drawn[0], plan.largestResidual];
  // A forest's trees all start from the mean.
  const carried = plan.kind === 'boost' ? 1 : 0;
  for (let at = 0; at < count; at++) {
    const row = order[at];
    const weight = weights ? weights[row] : 1;
    const error = Math.min(Math.max(carried * scores[row] - responses[row], -limit), limit);
    gradients[2 * at] = Math.floor(error * weight * gradient + 0.5) * draws[at];
    gradients[2 * at + 1] = Math.ceil(weight * hessian) * draws[at];
  }
}

/** Works out the gradient and the hessian of each drawn row's loss, as whole numbers. */
export function writeGradients(block: Block, plan: Plan): void {
  (addsLogOdds(plan) ? ofLogLoss : ofSquaredError)(block, plan);
}
