import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fitModel } from '#src/models/fit.js';
import { regressionText } from '#src/models/regression/text.js';
import { chunkOf } from '../support/chunks.js';
import { assertClose, fitData, fixture, keepRows, readPlainCsv, withDataset } from '../support/fits.js';

const made = readPlainCsv(fixture('made-up.csv'));
const each = (cell) => made.x.map((_, row) => cell(row));
const named = (report, name) => report.coefficients.find(({ term }) => term === name);
const flagged = (report) => report.coefficients.filter(({ separated }) => separated).map(({ term }) => term);
const logit = (p) => Math.log(p / (1 - p));

function assertNoNaN(report) {
  JSON.stringify(
    report,
    (name, value) => (assert.ok(typeof value !== 'number' || Number.isFinite(value), name), value),
  );
}

const REFUSALS = [
  ['a response of many values', { formula: 'k ~ x' }, /binary response.* k has 3 values, from 2 to 33/],
  ['a response of 1 and 2', { formula: 'two ~ x' }, /two has 1 and 2.\nWrite F\(two\)/],
  ['a response of one value', { formula: 'one ~ x' }, /response one is constant/],
  ['a linear response in words', { model: 'linear', formula: 'g ~ x' }, /needs numbers as its response/],
  ['no response', { formula: '~ x' }, /needs a response/],
  ['a constant number', { formula: 'late ~ x + one' }, /one is constant: it is 1 in every row/],
  ['a factor of one level', { formula: 'late ~ F(one)' }, /one is constant/],
  ['a column that costs every row', { formula: 'late ~ x + none' }, /No rows are left.*none in 400/],
  ['an empty column', { formula: 'late ~ none', missing: 'indicator' }, /none has no values/],
  ['weights that are all zero', { formula: 'late ~ x', weights: 'zero' }, /zero is zero in every complete row/],
  ['a negative weight', { formula: 'late ~ x', weights: 'minus' }, /Weights must be finite and zero or more/],
  ['misspelt weights', { formula: 'late ~ x', weights: 'shar' }, /Did you mean share\?/],
  ['too many levels', { formula: 'late ~ F(x):F(year)' }, /x:year has too many levels/],
  ['an infinite value', { formula: 'late ~ huge' }, /huge has values that are infinite/],
  ['a cube of a number', { formula: 'late ~ x + g', cube: true }, /--cube needs a factor/],
  ['nothing to estimate', { formula: 'late ~ 0' }, /nothing to fit/],
  ['a negative penalty', { formula: 'late ~ x', l2: -1 }, /option l2/],
];
const odd = {
  ...made,
  one: each(() => 1),
  zero: each(() => 0),
  none: each(() => null),
  two: each((row) => made.late[row] + 1),
  minus: each((row) => row - 1),
  huge: each((row) => 1 / row),
};

for (const [what, options, message] of REFUSALS) {
  test(`${what} is refused with its own message`, () =>
    assert.rejects(fitData(odd, options), { name: 'InputError', message }));
}

test('a table with no rows is refused', () =>
  assert.rejects(fitData({ y: [], x: [] }, { formula: 'y ~ x' }), /no rows to fit/));

test('a column of ids is refused without listing its levels', async () => {
  const rows = Array.from({ length: 25_000 }, (_, row) => row);
  const data = { y: rows.map((row) => row % 2), id: rows.map((row) => `id${row}`) };
  await assert.rejects(fitData(data, { formula: 'y ~ id' }), /id has too many levels/);
});

for (const missing of ['drop', 'indicator']) {
  test(`constant and empty columns can be dropped, which leaves the fit as without them (${missing})`, async () => {
    const plain = await fitData(odd, { formula: 'late ~ g + gappy', missing });
    const { model, report } = await fitData(odd, {
      formula: 'late ~ F(one) + g + none + gappy',
      missing,
      constant: 'drop',
    });
    assert.equal(report.deviance, plain.report.deviance);
    assert.deepEqual(named(report, 'none'), { term: 'none', estimate: null, dropped: 'constant' });
    assert.deepEqual(model.inputs, plain.model.inputs);
  });
}

for (const level of ['zz', '0']) {
  test(`a tiny level with one outcome is flagged, and the others are as without it (${level === '0' ? 'the reference' : 'not the reference'})`, async () => {
    const tiny = (row) => row < 20 && made.late[row] === 0;
    const { report } = await fitData(
      { ...made, g: each((row) => (tiny(row) ? level : made.g[row])) },
      { formula: 'late ~ g + x' },
    );
    const without = await fitData(
      keepRows(made, (row) => !tiny(row)),
      { formula: 'late ~ g + x' },
    );
    assert.equal(report.converged, true);
    assert.deepEqual(flagged(report), level === '0' ? ['(Intercept)', 'g=a', 'g=b', 'g=c', 'g=d'] : ['g=zz']);
    assert.match(report.warnings.join(), /Separation/);
    for (const figure of ['estimate', 'stdError'])
      assertClose(named(report, 'x')[figure], named(without.report, 'x')[figure], 1e-6);
  });
}

test('complete separation is reported with finite figures, and a penalty cures it', async () => {
  const data = { ...made, late: each((row) => Number(made.x[row] > 5)) };
  for (const maxIterations of [25, 500]) {
    const { model, report } = await fitData(data, { formula: 'late ~ x + g', maxIterations });
    assert.equal(report.converged, false);
    assert.ok(flagged(report).includes('x'));
    assertNoNaN(report);
    assert.deepEqual([...model.predict(chunkOf(data))].map(Math.round), data.late);
  }
  const { report } = await fitData(data, { formula: 'late ~ x + g', l2: 1 });
  assert.deepEqual([report.converged, report.warnings], [true, []]);
});

test('a rare outcome is not mistaken for separation', async () => {
  const rows = Array.from({ length: 60_000 }, (_, row) => row);
  const data = {
    y: rows.map((row) => Number(row < 3)),
    g: rows.map((row) => (row === 0 || row === 9 ? 'few' : 'many')),
  };
  const { report } = await fitData(data, { formula: 'y ~ g - 1' });
  assert.deepEqual([report.converged, report.warnings], [true, []]);
  assertClose(named(report, 'g=many').estimate, logit(2 / 59_998), 1e-10);
});

test('a fit that runs out of iterations says so', async () => {
  const { report } = await fitData(made, { formula: 'late ~ x + z', maxIterations: 2 });
  assert.deepEqual([report.iterations, report.converged], [2, false]);
  assert.match(report.warnings[0], /did not converge in 2 iterations/);
});

test('as many coefficients as rows gives estimates without errors', async () => {
  const { report } = await fitData({ y: [1, 3], x: [0, 1] }, { model: 'linear', formula: 'y ~ x' });
  const { estimate, ...rest } = named(report, 'x');
  assertClose(estimate, 2, 1e-14);
  assert.deepEqual(rest, { term: 'x', stdError: null, statistic: null, pValue: null });
  assertNoNaN(report);
});

test("a cube's coefficients are the means of its cells", async () => {
  const data = { y: [1, 3, 10, 5, null], a: ['p', 'p', 'q', 'q', 'q'], b: ['u', 'u', 'u', 'v', 'v'] };
  const { report } = await fitData(data, { model: 'linear', formula: 'y ~ a:b', cube: true });
  assert.deepEqual(report.cube, [
    { term: 'a=p:b=u', mean: 2, rows: 2 },
    { term: 'a=q:b=u', mean: 10, rows: 1 },
    { term: 'a=p:b=v', mean: null, rows: 0 },
    { term: 'a=q:b=v', mean: 5, rows: 1 },
  ]);
  report.cube.forEach(({ mean }, at) => assertClose(report.coefficients[at].estimate, mean, 1e-12));
  assertClose(report.rSquared, 1 - 2 / 44.75, 1e-12);
});

test('an unseen level scores as the weighted mean of the known ones, in interactions too', async () => {
  const { model } = await fitData(made, { formula: 'late ~ h * g + g:x', weights: 'share' });
  const levels = ['a', 'b', 'c', 'd', 'new'];
  const odds = [...model.predict(chunkOf({ g: levels, h: levels.map(() => 'v'), x: levels.map(() => 3) }))].map(logit);
  const total = (values) => values.reduce((sum, value) => sum + value);
  assertClose(
    odds[4],
    total(each((row) => made.share[row] * odds[levels.indexOf(made.g[row])])) / total(made.share),
    1e-10,
  );
});

test("a row's explanation adds up to its distance from the typical row", async () => {
  const { model } = await fitData(made, { formula: 'late ~ g * x + gappy', missing: 'indicator' });
  const [predictions, effects] = [model.predict(chunkOf(made)), model.explain(chunkOf(made))];
  const rest = each((row) => logit(predictions[row]) - effects.slice(3 * row, 3 * row + 3).reduce((a, b) => a + b));
  for (const value of rest) assertClose(value, rest[0], 1e-9);
});

test('a model that dropped incomplete rows gives them no prediction', async () => {
  const { model } = await fitData(made, { formula: 'word ~ holey + gappy' });
  assert.deepEqual(model.classes, ['no', 'yes']);
  assert.deepEqual(
    [...model.predict(chunkOf(made))].map(Number.isNaN),
    each((row) => made.holey[row] === null || made.gappy[row] === null),
  );
});

test('a fit stops when it is told to', async () => {
  const stop = new AbortController();
  const meter = () => ({ advance: () => stop.abort(), done() {} });
  const fit = (dataset) => fitModel(dataset, { formula: 'late ~ x' }, { signal: stop.signal, meter });
  await assert.rejects(withDataset(made, fit), { name: 'AbortError' });
});

test("the text has the figures that R's summary prints", async () => {
  const { report } = await fitData(readPlainCsv(fixture('longley.csv')), { model: 'linear', formula: 'y ~ .' });
  const text = regressionText(report);
  assert.match(text, /x3 +-2\.020e\+00 +4\.884e-01 +-4\.136 +0\.00254 +\*\*\n/);
  assert.match(text, /Residual standard error: 304\.9 on 9 degrees of freedom/);
  assert.match(text, /F-statistic: 330\.3 on 6 and 9 DF/);
});
