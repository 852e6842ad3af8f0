import { binCount, type Bins, MISSING_BIN } from './bins.js';
import { numberRule, setBytes } from './tree.js';

/** Sums over a node's rows, in the scaled units of its histogram. */
export interface Sums {
  readonly gradient: number;
  readonly hessian: number;
}

export interface Split {
  readonly input: number;
  /** Twice the fall in the loss, as a second-order estimate in the histogram's units. */
  readonly gain: number;
  readonly left: Sums;
  /** The rule for a number, or the set of bins that go right for a factor. */
  readonly rule: number | Uint8Array;
}

/** What limits a node's splits, in the histogram's units. */
export interface Limits {
  readonly l2: number;
  readonly leastHessian: number;
  /** The variance of the gradients for each unit of hessian, times the factor penalty. */
  readonly noise: number;
  /** Levels with much less hessian than this sort near the middle, whatever their few rows say. */
  readonly levelPrior: number;
}

/** One input's cells in a node's histogram. */
type Cells = Float64Array;

type Candidate = Omit<Split, 'input' | 'gain'> & { readonly score: number };

function numberSplit(cells: Cells, node: Sums, limits: Limits, toBeat: number): Candidate | undefined {
  const { l2, leastHessian } = limits;
  const { gradient: allGradient, hessian: allHessian } = node;
  const hasMissing = cells[2 * MISSING_BIN + 1] > 0;
  const bins = cells.length >> 1;
  let [bestBin, bestGradient, bestHessian, missingRight] = [-1, 0, 0, true];
  for (let pass = 0; pass < (hasMissing ? 2 : 1); pass++) {
    let gradient = pass * cells[2 * MISSING_BIN];
    let hessian = pass * cells[2 * MISSING_BIN + 1];
    for (let bin = 1; bin < bins; bin++) {
      gradient += cells[2 * bin];
      hessian += cells[2 * bin + 1];
      if (hessian < leastHessian) continue;
      if (allHessian - hessian < leastHessian) break;
      const rightGradient = allGradient - gradient;
      const leftWeight = hessian + l2;
      const rightWeight = allHessian - hessian + l2;
      // The score over a common denominator: most bins are ruled out without a division.
      const numerator = gradient * gradient * rightWeight + rightGradient * rightGradient * leftWeight;
      if (numerator <= toBeat * leftWeight * rightWeight) continue;
      const score = numerator / (leftWeight * rightWeight);
      if (score <= toBeat) continue;
      toBeat = score;
      bestBin = bin;
      bestGradient = gradient;
      bestHessian = hessian;
      missingRight = pass === 0;
    }
  }
  if (bestBin < 0) return undefined;
  if (!hasMissing) missingRight = 2 * bestHessian < allHessian;
  // Bins that no row of this node is in lie between the two sides: the cut goes through their middle.
  let next = bestBin + 1;
  while (next < bins && cells[2 * next + 1] === 0) next++;
  const lastLeftBin = next === bins ? bins - 1 : (bestBin + next - 1) >> 1;
  const left = { gradient: bestGradient, hessian: bestHessian };
  return { score: toBeat, left, rule: numberRule(lastLeftBin, missingRight) };
}

const BIN_BITS = 10;
const sortKeys = new Float64Array(2 ** BIN_BITS);

/** The bins that hold rows, from the lowest mean gradient to the highest. The next call overwrites them. */
function sortedLevels(cells: Cells, node: Sums, levelPrior: number): Float64Array {
  const mean = node.gradient / node.hessian;
  const deviation = (bin: number) => (cells[2 * bin] - mean * cells[2 * bin + 1]) / (cells[2 * bin + 1] + levelPrior);
  let [count, largest] = [0, Number.MIN_VALUE];
  for (let bin = 0; 2 * bin < cells.length; bin++) {
    if (cells[2 * bin + 1] === 0) continue;
    sortKeys[count++] = bin;
    largest = Math.max(largest, Math.abs(deviation(bin)));
  }
  // Each key carries its bin in its low bits, since plain numbers sort far quicker than a comparison function does.
  const keys = sortKeys.subarray(0, count);
  for (let at = 0; at < count; at++) {
    keys[at] += Math.floor((deviation(keys[at]) / largest + 1) * 2 ** 40) * 2 ** BIN_BITS;
  }
  keys.sort();
  for (let at = 0; at < count; at++) keys[at] -= Math.floor(keys[at] / 2 ** BIN_BITS) * 2 ** BIN_BITS;
  return keys;
}

function factorSplit(cells: Cells, bins: Bins, node: Sums, limits: Limits, toBeat: number): Candidate | undefined {
  const { l2, leastHessian } = limits;
  // No split scores more than giving every level a leaf of its own, which spares most nodes the sort.
  let [levels, ceiling] = [0, 0];
  for (let at = 0; at < cells.length; at += 2) {
    if (cells[at + 1] === 0) continue;
    levels++;
    ceiling += (cells[at] * cells[at]) / cells[at + 1];
  }
  if (levels < 2) return undefined;
  // Sorting k levels of pure noise and parting them gains 2k/π variances, give or take √k. A split must beat that.
  const cost = limits.noise * ((2 / Math.PI) * (levels - 2) + 2 * Math.sqrt(levels - 2));
  if (ceiling - cost <= toBeat) return undefined;

  const order = sortedLevels(cells, node, limits.levelPrior);
  let best: { taken: number; left: Sums } | undefined;
  for (let taken = 1, gradient = 0, hessian = 0; taken < levels; taken++) {
    gradient += cells[2 * order[taken - 1]];
    hessian += cells[2 * order[taken - 1] + 1];
    if (hessian < leastHessian || node.hessian - hessian < leastHessian) continue;
    const right = node.gradient - gradient;
    const score = (gradient * gradient) / (hessian + l2) + (right * right) / (node.hessian - hessian + l2) - cost;
    if (score <= toBeat) continue;
    toBeat = score;
    best = { taken, left: { gradient, hessian } };
  }
  if (!best) return undefined;

  // Levels that no row of this node has, unseen ones among them, go with the heavier side.
  const heavierIsRight = 2 * best.left.hessian < node.hessian;
  const rule = new Uint8Array(setBytes(bins)).fill(heavierIsRight ? 0xff : 0);
  const lighter = heavierIsRight ? order.subarray(0, best.taken) : order.subarray(best.taken);
  for (const bin of lighter) rule[bin >> 3] ^= 1 << (bin & 7);
  return { score: toBeat, left: best.left, rule };
}

/** The split of a node that gains most, if any gains. The histogram has the cells of the `offered` inputs. */
export function bestSplit(
  histogram: Float64Array,
  inputs: readonly Bins[],
  offered: readonly number[],
  node: Sums,
  limits: Limits,
): Split | undefined {
  const unsplit = (node.gradient * node.gradient) / (node.hessian + limits.l2);
  // The margin keeps rounding from splitting a node whose rows all agree.
  let toBeat = unsplit * (1 + 1e-10) + 1e-6;
  let best: Split | undefined;
  let start = 1;
  for (const input of offered) {
    const bins = inputs[input];
    const cells = histogram.subarray(2 * start, 2 * (start += binCount(bins)));
    const found =
      bins.kind === 'number'
        ? numberSplit(cells, node, limits, toBeat)
        : factorSplit(cells, bins, node, limits, toBeat);
    if (!found) continue;
    toBeat = found.score;
    best = { input, gain: found.score - unsplit, left: found.left, rule: found.rule };
  }
  return best;
}
