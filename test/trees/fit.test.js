import assert from 'node:assert/strict';
import { test } from 'node:test';
import { treeReportText } from '#src/models/trees/report.js';
import { chunkOf, seededRandom } from '../support/chunks.js';
import { plainBoost } from './plainTrees.js';
import { aucOf, fitOn, largestGap, PREDICTORS, sampleFlights, UNSAMPLED } from './sample.js';

const boost = (data, formula, trees, more) => fitOn(data, { model: 'boost', formula, trees, ...more });
const forest = (data, formula, trees) => fitOn(data, { model: 'forest', formula, trees });
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const rmse = (actual, predicted) => Math.sqrt(mean(actual.map((value, row) => (value - predicted[row]) ** 2)));
const logLoss = (labels, chances) =>
  mean(labels.map((label, row) => -Math.log(label ? chances[row] : 1 - chances[row])));

for (const [task, response] of [
  ['regression', 'Delay'],
  ['classification', 'Late'],
]) {
  for (const weights of [undefined, 'Weight']) {
    test(`boosted ${task}${weights ? ' with weights' : ''} equals a search of every cut on the raw rows`, async () => {
      const data = sampleFlights(700);
      const settings = { rounds: 4, depth: 3, minLeafRows: 10, leafL2: 0, learningRate: 0.4 };
      const { model } = await boost(data, `${response} ~ ${PREDICTORS}`, { ...UNSAMPLED, ...settings }, { weights });
      const columns = [data.Hour, data.Wind, data.Noise, data.Origin];
      const expected = plainBoost(columns, data[response], { ...settings, task, weights: data[weights] });
      assert.equal(model.task, task);
      assert.ok(largestGap(model.predict(chunkOf(data)), expected) < 1e-5);
    });
  }
}

test('boosting stops at the round that did best on the last rows, and reports their true figures', async () => {
  const data = sampleFlights(3000);
  const options = { validation: 0.25, validateOn: 'last', patience: 5, learningRate: 0.4 };
  const { model, report } = await boost(data, `Late ~ ${PREDICTORS}`, options);
  const { rows, losses, stoppedEarly, auc } = report.validation;
  assert.deepEqual([rows, stoppedEarly, losses.length], [750, true, report.trees + 5]);
  assert.equal(losses[report.trees - 1], Math.min(...losses));
  const [labels, chances] = [data.Late.slice(2250), model.predict(chunkOf(data)).slice(2250)];
  assert.ok(Math.abs(report.validation.logLoss - logLoss(labels, chances)) < 1e-6);
  assert.ok(Math.abs(auc - aucOf(labels, chances)) < 1e-3);
  assert.match(treeReportText(report), /Stopped early: 5 more rounds.*\nValidation, on the last 750 rows: AUC 0\.\d+/);
});

test('the outcomes of validation rows do not shape the trees', async () => {
  const data = sampleFlights(2000);
  const flipped = { ...data, Late: data.Late.map((late, row) => (row < 1500 ? late : 1 - late)) };
  const options = { rounds: 1, validation: 0.25, validateOn: 'last' };
  const [first, second] = [await boost(data, 'Late ~ Hour', options), await boost(flipped, 'Late ~ Hour', options)];
  assert.deepEqual(first.model.toJSON(), second.model.toJSON());
  assert.notEqual(first.report.validation.logLoss, second.report.validation.logLoss);
});

test("a forest's out-of-bag error foretells its error on new rows, which its training error does not", async () => {
  const [data, fresh] = [sampleFlights(4000), sampleFlights(4000, { seed: 2 })];
  const { model, report } = await forest(data, `Delay ~ ${PREDICTORS}`, { rounds: 40, minLeafRows: 2, columnShare: 1 });
  const onNewRows = rmse(fresh.Delay, model.predict(chunkOf(fresh)));
  assert.equal(report.outOfBag.rows, 4000);
  assert.ok(Math.abs(report.outOfBag.rmse / onNewRows - 1) < 0.05);
  assert.ok(rmse(data.Delay, model.predict(chunkOf(data))) < 0.8 * onNewRows);
  // The noise in the delays is uniform over 10 minutes.
  assert.ok(onNewRows < 1.15 * (10 / Math.sqrt(12)));
});

test('the seed alone decides the trees', async () => {
  const data = sampleFlights(500);
  for (const fit of [boost, forest]) {
    const saved = async (seed) => (await fit(data, `Late ~ ${PREDICTORS}`, { rounds: 3, seed })).model.toJSON();
    assert.deepEqual(await saved(7), await saved(7));
    assert.notDeepEqual(await saved(7), await saved(8));
  }
});

test('300 airports that matter are learned, and 300 that do not are left alone', async () => {
  const random = seededRandom(5);
  const withGates = (data) => ({ ...data, Gate: data.Hour.map(() => `G${Math.floor(300 * random())}`) });
  const [data, fresh] = [1, 2].map((seed) => withGates(sampleFlights(12_000, { seed, airports: 300 })));
  const fit = async (formula, factorPenalty) => {
    const { model, report } = await boost(data, formula, { rounds: 30, learningRate: 0.2, depth: 4, factorPenalty });
    const shares = Object.fromEntries(report.importance.map(({ input, share }) => [input, share]));
    return { shares, loss: logLoss(fresh.Late, model.predict(chunkOf(fresh))) };
  };
  const guarded = await fit('Late ~ Hour + Wind + Origin + Gate');
  assert.ok(guarded.shares.Origin > 0.15 && guarded.shares.Gate < 0.01);
  assert.ok(guarded.loss < (await fit('Late ~ Hour + Wind')).loss - 0.03);
  assert.ok(guarded.loss < (await fit('Late ~ Hour + Wind + Origin + Gate', 0)).loss - 0.005);
});

test('an unseen level, and a missing value that training never had, go with most of the rows', async () => {
  const big = Array.from({ length: 100 }, (_, row) => row < 80);
  const data = {
    Hub: big.map((is) => (is ? 'ORD' : 'XNA')),
    Gates: big.map((is) => (is ? 9 : 1)),
    Delay: big.map((is) => 5 * is),
  };
  const exact = { ...UNSAMPLED, rounds: 1, learningRate: 1, leafL2: 0 };
  const told = [];
  const byHub = (await boost(data, 'Delay ~ Hub', exact)).model;
  const predicted = byHub.predict(chunkOf({ Hub: ['XNA', 'NEW', null, 'NEW'] }), (...call) => told.push(call));
  assert.deepEqual([...predicted], [0, 5, 5, 5]);
  assert.deepEqual(told, [['Hub', 2]]);
  const byGates = (await boost(data, 'Delay ~ Gates', exact)).model;
  const gates = [-Infinity, 5, 5.01, Infinity, null];
  assert.deepEqual([...byGates.predict(chunkOf({ Gates: gates }))], [0, 0, 5, 5, 5]);
});

test('being missing is itself a thing to split on', async () => {
  const Wind = Array.from({ length: 100 }, (_, row) => (row % 4 === 0 ? null : 3));
  const data = { Wind, Delay: Wind.map((wind) => (wind === null ? 8 : 0)) };
  const { model } = await boost(data, 'Delay ~ Wind', { ...UNSAMPLED, rounds: 1, learningRate: 1, leafL2: 0 });
  assert.deepEqual([...model.predict(chunkOf({ Wind: [null, 3, 1e300, Infinity] }))], [8, 0, 0, 0]);
});

test('a text response predicts its second level, and F() makes a number a factor', async () => {
  const data = sampleFlights(600);
  const asText = { ...data, Late: data.Late.map((late) => (late ? 'yes' : 'no')), Hour: data.Hour.map(String) };
  const numbers = await boost(data, 'Late ~ F(Hour)', { rounds: 3 });
  const texts = await boost(asText, 'Late ~ Hour', { rounds: 3 });
  assert.deepEqual(texts.model.classes, ['no', 'yes']);
  assert.deepEqual(texts.model.predict(chunkOf(data)), numbers.model.predict(chunkOf(asText)));
});

test('rows with no response or no weight are left out and counted, and the unit of the weights is of no account', async () => {
  const data = sampleFlights(400);
  const Delay = data.Delay.map((delay, row) => (row >= 390 ? null : row >= 380 ? 1000 : delay));
  const Weight = data.Weight.map((weight, row) => (row >= 380 && row < 390 ? 0 : weight * 1e-9));
  const kept = Object.fromEntries(Object.entries(data).map(([name, cells]) => [name, cells.slice(0, 380)]));
  const fit = (table) => boost(table, `Delay ~ ${PREDICTORS}`, { rounds: 5 }, { weights: 'Weight' });
  const [{ model, report }, clean] = [await fit({ ...data, Delay, Weight }), await fit(kept)];
  assert.deepEqual([report.rows, report.rowsMissing, report.rowsZeroWeight], [380, 10, 10]);
  assert.ok(largestGap(model.predict(chunkOf(kept)), clean.model.predict(chunkOf(kept))) < 1e-5);
});

test('responses far from zero keep their precision', async () => {
  const data = sampleFlights(400);
  const fit = async (offset) => {
    const { model } = await boost({ ...data, Delay: data.Delay.map((delay) => delay + offset) }, 'Delay ~ Hour', {
      rounds: 5,
    });
    return model.predict(chunkOf(data)).map((delay) => delay - offset);
  };
  assert.ok(largestGap(await fit(1e9), await fit(0)) < 1e-5);
});

test('constant and empty predictors are named, and change nothing', async () => {
  const data = sampleFlights(500);
  const filled = (cell) => data.Hour.map(() => cell);
  const padded = { ...data, Year: filled(1995), Country: filled('US'), Gust: filled(null) };
  const { model, report } = await forest(padded, `Late ~ Year + Country + Gust + ${PREDICTORS}`, { rounds: 3 });
  assert.deepEqual(report.constant, ['Year', 'Country', 'Gust']);
  assert.deepEqual(model.toJSON(), (await forest(data, `Late ~ ${PREDICTORS}`, { rounds: 3 })).model.toJSON());
});

test('a tree keeps to its limit of leaves', async () => {
  const { report } = await boost(sampleFlights(2000), `Delay ~ ${PREDICTORS}`, {
    rounds: 3,
    leaves: 11,
    validation: 0,
  });
  assert.equal(report.leaves, 33);
});

test('a table too small to split predicts its mean, with a warning', async () => {
  const { model, report } = await boost({ X: [1, 2, 3], Y: [1, 2, 6] }, 'Y ~ X', UNSAMPLED);
  assert.ok(largestGap(model.predict(chunkOf({ X: [1, 9] })), [3, 3]) < 1e-6);
  assert.match(report.warnings[0], /No split was worth making/);
});

test('a fit that cannot be made says why', async () => {
  const data = { X: [1, 2, 3], Y: [1, 2, 6], Three: ['a', 'b', 'c'], Same: [4, 4, 4], None: [null, null, null] };
  const refusals = [
    ['Three ~ X', {}, /needs two levels, and Three has more, such as a, b, c/],
    ['Same ~ X', {}, /Same is 4 in every row/],
    ['None ~ X', {}, /no row has a value of None/],
    ['Endless ~ X', {}, /Endless holds an infinite/],
    ['Y ~ Same + None', {}, /No predictor varies/],
    ['~ X', {}, /has no response/],
    ['Y ~ 1', {}, /from 1 to 32767 predictors/],
    ['Y ~ X + F(X)', {}, /X as a number or as a factor/],
    ['Y ~ X', { trees: { task: 'classification' } }, /Y must hold only 0 and 1/],
    ['Y ~ X', { trees: { validation: 0.01, validateOn: 'last' } }, /leaves none to validate on/],
    ['Y ~ X', { trees: { bins: 256 } }, /bins/],
    ['Y ~ X', { weights: 'Negative' }, /zero or more, but Negative has -1/],
    ['Y ~ X', { weights: 'Three' }, /Three must hold numbers/],
  ];
  for (const [formula, options, message] of refusals) {
    const table = { ...data, Endless: [1, 2, Infinity], Negative: [1, -1, 1] };
    await assert.rejects(fitOn(table, { model: 'boost', formula, ...options }), { name: 'InputError', message });
  }
});

test('a column of identifiers is refused, and the rarest levels of a large factor are pooled', async () => {
  const rows = [...Array(50_001).keys()];
  const data = {
    Id: rows.map((row) => `F${row}`),
    Tail: rows.map((row) => `N${row % 1500}`),
    Y: rows.map((row) => row % 2),
  };
  await assert.rejects(boost(data, 'Y ~ .'), /Id has over 50000 levels[^]*\. - Id/);
  const { report } = await boost(data, 'Y ~ . - Id', { rounds: 1 });
  assert.match(report.warnings[0], /Tail has 1500 levels. All but the 1022 most common/);
});

test('a fit stops when it is asked to', async () => {
  const stop = new AbortController();
  let trees = 0;
  const watch = { signal: stop.signal, meter: () => ({ advance: () => ++trees === 2 && stop.abort(), done() {} }) };
  await assert.rejects(fitOn(sampleFlights(300), { model: 'forest', formula: 'Late ~ Hour' }, watch), {
    name: 'AbortError',
  });
  assert.equal(trees, 2);
});
