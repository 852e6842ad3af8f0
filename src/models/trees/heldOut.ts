// How well the trees do on rows that they did not learn from: validation rows, or a forest's out-of-bag rows.
import { type Block, TRAINING, VALIDATION } from './blocks.js';
import { addsLogOdds, baseScore, logOdds, type Plan } from './plan.js';

export interface HeldOutFigures {
  readonly rows: number;
  readonly logLoss?: number;
  /** From log-odds in steps of 0.01. Null if the rows are all of one class. */
  readonly auc?: number | null;
  readonly brier?: number;
  /** The share of the rows on the wrong side of one half. */
  readonly errorRate?: number;
  readonly rmse?: number;
  readonly rSquared?: number | null;
}

const [ROWS, WEIGHT, SQUARED_ERROR, RESPONSE, SQUARED_RESPONSE, LOG_LOSS, STEPS_START] = [0, 1, 2, 3, 4, 5, 6];
const STEPS = 2048;
const STEPS_PER_LOG_ODDS = 100;
const LARGEST_LOG_ODDS = logOdds(1);

export function noHeldOutSums({ task }: Plan): Float64Array {
  return new Float64Array(STEPS_START + (task === 'classification' ? 2 * STEPS : 0));
}

export function addHeldOutSums(sums: Float64Array, block: Block, plan: Plan): void {
  const { rows, roles, responses, weights, scores, votes } = block;
  const { scales, meanResponse, largestResidual } = plan;
  const [base, isLogOdds, classifies] = [baseScore(plan), addsLogOdds(plan), plan.task === 'classification'];
  const role = votes ? TRAINING : VALIDATION;
  const whole = (term: number) => Math.floor(term + 0.5);
  for (let row = 0; row < rows; row++) {
    if (roles[row] !== role || (votes && votes[row] === 0)) continue;
    const weight = weights ? weights[row] : 1;
    const score = base + (votes ? scores[row] / votes[row] : scores[row]);
    const predicted = isLogOdds ? 1 / (1 + Math.exp(-score)) : score;
    const error = Math.min(Math.abs(predicted - meanResponse - responses[row]), largestResidual);
    sums[ROWS]++;
    sums[WEIGHT] += whole(weight * scales.weight);
    sums[SQUARED_ERROR] += whole(weight * error * error * scales.squaredError);
    if (classifies) {
      const label = whole(responses[row] + meanResponse);
      const odds = isLogOdds ? Math.min(Math.max(score, -LARGEST_LOG_ODDS), LARGEST_LOG_ODDS) : logOdds(score);
      const step = Math.min(Math.max(Math.floor(odds * STEPS_PER_LOG_ODDS) + STEPS / 2, 0), STEPS - 1);
      sums[LOG_LOSS] += whole(weight * Math.log(1 + Math.exp(odds * (1 - 2 * label))) * scales.logLoss);
      sums[STEPS_START + 2 * step + label] += whole(weight * scales.weight);
    } else {
      sums[RESPONSE] += whole(weight * responses[row] * scales.gradient);
      sums[SQUARED_RESPONSE] += whole(weight * responses[row] * responses[row] * scales.squaredError);
    }
  }
}

export function heldOutFigures(sums: Float64Array, { task, scales }: Plan): HeldOutFigures | undefined {
  if (sums[WEIGHT] === 0) return undefined;
  const rows = sums[ROWS];
  const weight = sums[WEIGHT] / scales.weight;
  const squaredError = sums[SQUARED_ERROR] / scales.squaredError / weight;
  if (task === 'regression') {
    const mean = sums[RESPONSE] / scales.gradient / weight;
    const variance = sums[SQUARED_RESPONSE] / scales.squaredError / weight - mean * mean;
    return { rows, rmse: Math.sqrt(squaredError), rSquared: variance > 0 ? 1 - squaredError / variance : null };
  }
  let [negatives, positives, orderedPairs, wrong] = [0, 0, 0, 0];
  for (let step = 0; step < STEPS; step++) {
    const negative = sums[STEPS_START + 2 * step];
    const positive = sums[STEPS_START + 2 * step + 1];
    orderedPairs += positive * (negatives + negative / 2);
    negatives += negative;
    positives += positive;
    wrong += step < STEPS / 2 ? positive : negative;
  }
  return {
    rows,
    logLoss: sums[LOG_LOSS] / scales.logLoss / weight,
    auc: positives * negatives > 0 ? orderedPairs / (positives * negatives) : null,
    brier: squaredError,
    errorRate: wrong / sums[WEIGHT],
  };
}
