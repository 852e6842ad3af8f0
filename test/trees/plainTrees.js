// Gradient boosting done the obvious way: no bins, no histograms, every cut tried on the rows themselves.

const sum = (rows, of) => rows.reduce((total, row) => total + of[row], 0);

/** Each way to split some rows on a column, as a test of whether a value goes left. */
function* candidates(cells, rows) {
  const values = [...new Set(rows.map((row) => cells[row]))];
  if (cells.some((cell) => typeof cell === 'string')) {
    // Every subset of the levels, which needs no theorem about sorting them.
    for (let subset = 1; subset < 2 ** (values.length - 1); subset++) {
      yield (value) => ((subset >> values.indexOf(value)) & 1) === 1;
    }
    return;
  }
  for (const cut of values.filter((value) => value !== null)) {
    yield (value) => value !== null && value <= cut;
    yield (value) => value === null || value <= cut;
  }
}

/** Adds one tree's leaves to the scores of these rows. */
function grow(columns, rows, state, depth) {
  const { gradients, hessians, scores, leafL2, learningRate, minLeafRows } = state;
  const worth = (some) => sum(some, gradients) ** 2 / (sum(some, hessians) + leafL2);
  const leastHessian = ((minLeafRows - 0.5) * sum(rows, hessians)) / rows.length;
  let best = { worth: worth(rows) + 1e-9 };
  for (const cells of depth > 0 && rows.length >= 2 * minLeafRows ? columns : []) {
    for (const goesLeft of candidates(cells, rows)) {
      const sides = [true, false].map((left) => rows.filter((row) => goesLeft(cells[row]) === left));
      if (sides.some((side) => sum(side, hessians) < leastHessian)) continue;
      if (worth(sides[0]) + worth(sides[1]) > best.worth) best = { worth: worth(sides[0]) + worth(sides[1]), sides };
    }
  }
  if (best.sides) return best.sides.forEach((side) => grow(columns, side, state, depth - 1));
  const value = (-learningRate * sum(rows, gradients)) / (sum(rows, hessians) + leafL2);
  for (const row of rows) scores[row] += value;
}

/** The fitted value of each training row. */
export function plainBoost(columns, responses, { task, rounds, depth, weights, ...settings }) {
  const rows = [...responses.keys()];
  const shares = rows.map((row) => (weights ? (weights[row] * rows.length) / sum(rows, weights) : 1));
  const mean = rows.reduce((total, row) => total + shares[row] * responses[row], 0) / rows.length;
  const classifies = task === 'classification';
  const link = (score) => (classifies ? 1 / (1 + Math.exp(-score)) : score);
  const scores = rows.map(() => (classifies ? Math.log(mean / (1 - mean)) : mean));
  for (let round = 0; round < rounds; round++) {
    const fitted = scores.map(link);
    const gradients = rows.map((row) => shares[row] * (fitted[row] - responses[row]));
    const hessians = rows.map((row) => shares[row] * (classifies ? fitted[row] * (1 - fitted[row]) : 1));
    grow(columns, rows, { ...settings, gradients, hessians, scores }, depth);
  }
  return scores.map(link);
}
