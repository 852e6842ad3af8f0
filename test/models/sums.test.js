import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Cholesky, rowStart } from '#src/models/regression/cholesky.js';
import { regressionKernel } from '#src/models/regression/kernel.js';
import { Layout } from '#src/models/regression/layout.js';
import { seededRandom } from '../support/chunks.js';
import { assertClose, withDataset } from '../support/fits.js';

const random = seededRandom(3);
const list = (length, item) => Array.from({ length }, (_, index) => item(index));
const dot = (a, b) => a.reduce((sum, value, at) => sum + value * b[at], 0);

const ROWS = 16_384 + 501;
const data = {
  y: list(ROWS, () => (random() < 0.02 ? null : Number(random() < 0.3))),
  w: list(ROWS, () => [0, 1, 1, 2.5][Math.floor(random() * 4)]),
  a: list(ROWS, () => 'pqr'[Math.floor(random() * 3)]),
  b: list(ROWS, () => Math.floor(random() * 2)),
  x: list(ROWS, () => (random() < 0.1 ? null : 40 * random() ** 4)),
};
const variables = [
  { type: 'factor', column: 'a', levels: ['p', 'q', 'r'], shares: [] },
  { type: 'factor', column: 'b', levels: ['0', '1'], shares: [] },
  { type: 'number', column: 'x', mean: 7 },
  { type: 'missing', column: 'x', mean: 0.1 },
];
const terms = [[], [0, 2], [0], [2], [1], [0, 1], [1, 2], [3]].map((term) => ({
  variables: term,
  centre: term.join() === '2' ? 7 : 0,
}));

function modelMatrixRow(layout, row) {
  const cells = new Array(layout.slots).fill(0);
  const [a, b, x] = ['pqr'.indexOf(data.a[row]), data.b[row], data.x[row] ?? 7];
  const entries = [
    [0, 1],
    [a, x],
    [a, 1],
    [0, x - 7],
    [b, 1],
    [a + 3 * b, 1],
    [b, x],
    [0, Number(data.x[row] === null)],
  ];
  entries.forEach(([cell, value], term) => (cells[layout.slotOf(term, cell)] = value));
  return cells;
}

// Many dense columns take other loops than few.
for (const [family, extras] of [
  ['logit', 0],
  ['linear', 0],
  ['logit', 1],
  ['linear', 6],
]) {
  test(`a ${family} pass with ${extras} extra columns gives the sums that the full model matrix does`, async () => {
    const design = {
      family,
      response: { column: 'y', positive: null },
      weights: 'w',
      required: ['y'],
      variables,
      terms,
    };
    const layout = new Layout(design, extras);
    const extraColumns = list(extras, () => new Float64Array(layout.slots - extras).map(() => random() / 9));
    const coefficients = new Float64Array(layout.slots).map(() => random() - 0.5);
    const gradient = new Array(layout.slots).fill(0);
    const hessian = list(layout.slots, () => [...gradient]);
    let deviance = 0;
    data.y.forEach((y, row) => {
      if (y === null) return;
      const cells = modelMatrixRow(layout, row);
      extraColumns.forEach((column, at) => (cells[column.length + at] = dot(column, cells)));
      const eta = dot(cells, coefficients);
      const mean = family === 'logit' ? 1 / (1 + Math.exp(-eta)) : eta;
      const weight = data.w[row] * (family === 'logit' ? mean / (1 + Math.exp(eta)) : 1);
      deviance += data.w[row] * (family === 'logit' ? 2 * Math.log1p(Math.exp(y ? -eta : eta)) : (y - mean) ** 2);
      cells.forEach((cell, i) => {
        if (cell === 0) return;
        gradient[i] += data.w[row] * (y - mean) * cell;
        for (let j = 0; j < cells.length; j++) hessian[i][j] += weight * cell * cells[j];
      });
    });

    await withDataset(data, async (dataset) => {
      const passes = await dataset.open(regressionKernel, design);
      // The later passes read their slots back from disk.
      for (const withHessian of [true, true, false]) {
        const sums = await passes.ask({ coefficients, extraColumns, idleTerms: [], hessian: withHessian });
        assertClose(sums[0], deviance, 1e-12);
        gradient.forEach((value, i) => assertClose(sums[layout.row(i)], value, 1e-11, `gradient ${i}`));
        if (!withHessian) continue;
        hessian.forEach((row, i) =>
          row.forEach((value, j) => assertClose(layout.product(sums, i, j), value, 1e-11, `${i},${j}`)),
        );
      }
      await assert.rejects(
        passes.ask({ coefficients: Float64Array.of(1), extraColumns: [], idleTerms: [], hessian: true }),
        /does not match/,
      );
    });
  });
}

test('a design that names a variable it lacks is refused before any row is read', async () => {
  const design = {
    family: 'logit',
    response: { column: 'y', positive: null },
    weights: null,
    required: [],
    variables: [],
    terms,
  };
  await withDataset(data, (dataset) => assert.rejects(dataset.open(regressionKernel, design), /unknown variable/));
});

test('the factorisation solves and inverts a matrix of any size', () => {
  for (const size of [1, 7, 8, 9, 29]) {
    const columns = list(size, () => list(3 * size, () => random() - 0.5));
    const matrix = columns.map((left) => columns.map((right) => dot(left, right)));
    const cholesky = new Cholesky(size);
    matrix.forEach((row, i) => cholesky.lower.set(row.slice(0, i + 1), rowStart(i)));
    cholesky.factor(() => true);
    const diagonal = cholesky.inverseForms((i, vector) => (vector[i] = 1));
    for (let i = 0; i < size; i++) {
      const column = cholesky.solve(new Float64Array(size).fill(1, i, i + 1));
      matrix.forEach((row, j) => assert.ok(Math.abs(dot(row, column) - Number(i === j)) < 1e-12));
      assertClose(diagonal[i], column[i], 1e-12);
    }
  }
});
