import assert from 'node:assert/strict';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { ClassificationEvaluator } from '#src/models/evaluation/classification.js';
import { evaluateTable } from '#src/models/evaluation/evaluate.js';
import { seededRandom, tableOf } from '../support/chunks.js';
import { assertClose, fixture, readPlainCsv } from '../support/fits.js';

const evaluate = (actual, predicted, options, watch) =>
  evaluateTable(tableOf({ actual, predicted }, 3), { actual: 'actual', predicted: 'predicted', ...options }, watch);

test("the AUC with ties is that of R's rank test", async () => {
  const { x, word } = readPlainCsv(fixture('made-up.csv'));
  const { auc } = await evaluate(
    word,
    x.map((value) => Math.round(10 / (1 + Math.exp(5 - value))) / 10),
  );
  assertClose(auc, JSON.parse(readFileSync(fixture('answers.json'), 'utf8')).auc, 1e-12);
});

test('the AUC is the share of pairs in the right order, in memory or spilled', (t) => {
  const scratch = mkdtempSync(join(tmpdir(), 'scores-'));
  t.after(() => rmSync(scratch, { recursive: true }));
  const scored = fc.array(fc.tuple(fc.nat(1), fc.nat(40)), { maxLength: 150, size: 'max' });
  const agrees = fc.property(scored, fc.constantFrom(3, 16, undefined), (rows, runLength) => {
    const evaluator = new ClassificationEvaluator({ runLength, scratch });
    for (const [label, score] of rows) evaluator.addOne(label, score / 40);
    const of = (wanted) => rows.filter(([label]) => label === wanted).map(([, score]) => score);
    const pairs = of(1).flatMap((yes) => of(0).map((no) => (Math.sign(yes - no) + 1) / 2));
    assertClose(evaluator.finish().auc, pairs.length > 0 ? pairs.reduce((a, b) => a + b) / pairs.length : null, 1e-12);
  });
  fc.assert(agrees, { seed: 2 });
  assert.deepEqual(readdirSync(scratch), []);
});

test('a small case has the figures that a pencil gives', async () => {
  const result = await evaluate([1, 0, 1, 0, null], [0.9, 0.5, 0.5, 0.1, 0.3]);
  assert.deepEqual([result.task, result.rows, result.rowsMissing, result.auc], ['classification', 4, 1, 0.875]);
  assertClose(result.logLoss, -Math.log(0.9 * 0.5) / 2, 1e-12);
  assertClose(result.brier, 0.13, 1e-12);
  assertClose(result.calibrationError, 0.05, 1e-12);
  assert.deepEqual(result.roc.map(Object.values), [
    [null, 0, 0],
    [0.9, 0, 0.5],
    [0.5, 0.5, 1],
    [0.1, 1, 1],
  ]);
  assert.deepEqual(result.calibration[1], { from: 0.5, to: 0.6, rows: 2, predicted: 0.5, actual: 0.5 });
  const counts = { truePositives: 2, falsePositives: 1, trueNegatives: 1, falseNegatives: 0 };
  assert.deepEqual(result.confusion, { threshold: 0.5, ...counts, accuracy: 0.75, precision: 2 / 3, recall: 1 });
});

test('the ROC table stays short, and its area is close to the exact one', () => {
  const [random, evaluator] = [seededRandom(1), new ClassificationEvaluator()];
  for (let row = 0, p = random(); row < 20_000; row++, p = random()) evaluator.addOne(Number(random() < p), p);
  const { roc, auc } = evaluator.finish();
  const strip = (a, b) => ((b.falsePositiveRate - a.falsePositiveRate) * (a.truePositiveRate + b.truePositiveRate)) / 2;
  assert.ok(roc.length <= 202);
  assertClose(
    roc.slice(1).reduce((area, point, at) => area + strip(roc[at], point), 0),
    auc,
    1e-3,
  );
});

test('one class has no AUC, and a confident miss has a finite loss', async () => {
  const warnings = [];
  const result = await evaluate(['yes', 'yes'], [0, 1], {}, { warn: (message) => warnings.push(message) });
  assert.deepEqual([result.auc, result.positives, warnings.length], [null, 2, 1]);
  assertClose(result.logLoss, -Math.log(1e-15) / 2, 1e-12);
});

test('outcomes that are not 0 and 1 are judged as a regression', async () => {
  const result = await evaluate([1, 0, 1, 6, 3], [1, 1, 0, 4, null]);
  assert.deepEqual(result, {
    task: 'regression',
    rows: 4,
    rowsMissing: 1,
    rmse: Math.sqrt(1.5),
    mae: 1,
    rSquared: 1 - 6 / 22,
    bias: -0.5,
  });
});

test('what cannot be evaluated is refused', async () => {
  await assert.rejects(evaluate([1, null], [null, 0.5]), /nothing to evaluate/);
  await assert.rejects(evaluate(['a', 'b', 'c'], [0, 0, 0]), /more than two values/);
  await assert.rejects(evaluate([1, 0], [1.5, 0], { task: 'classification' }), /between 0 and 1/);
});
