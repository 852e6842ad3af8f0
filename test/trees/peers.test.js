import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { PYTHON } from '../support/cli.js';
import { chunkOf } from '../support/chunks.js';
import { skipUnless, works } from '../support/needs.js';
import { aucOf, fitOn, largestGap, PREDICTORS, sampleFlights, UNSAMPLED } from './sample.js';

const withLightGbm = {
  skip: skipUnless(
    works(PYTHON, '-c', 'import lightgbm'),
    'lightgbm in .cache/python, or in the Python of GROUNDSTOP_TEST_PYTHON',
  ),
};
const withRpart = { skip: skipUnless(works('Rscript', '-e', 'library(rpart)'), 'R with rpart') };

const LIGHTGBM = `
import json, sys, lightgbm, numpy
job = json.load(sys.stdin)
train, test = (numpy.array(job[name], dtype=float).T for name in ("train", "test"))
rows = lightgbm.Dataset(train, numpy.array(job["response"]), categorical_feature=job["factors"])
json.dump(lightgbm.train(job["settings"], rows).predict(test).tolist(), sys.stdout)`;

function lightGbm(train, test, response, names, settings) {
  const matrix = (data) =>
    names.map((name) => (name === 'Origin' ? data[name].map((code) => +code.slice(1)) : data[name]));
  const job = {
    train: matrix(train),
    test: matrix(test),
    response: train[response],
    factors: names.includes('Origin') ? [names.indexOf('Origin')] : [],
    settings: {
      objective: response === 'Late' ? 'binary' : 'regression',
      num_iterations: settings.rounds,
      max_depth: settings.depth,
      num_leaves: 2 ** settings.depth,
      learning_rate: settings.learningRate,
      lambda_l2: settings.leafL2,
      min_data_in_leaf: settings.minLeafRows,
      num_threads: 1,
      verbose: -1,
    },
  };
  return JSON.parse(execFileSync(PYTHON, ['-c', LIGHTGBM], { input: JSON.stringify(job) }));
}

test('on number columns with missing values, boosting grows the trees that LightGBM does', withLightGbm, async () => {
  const data = sampleFlights(3000);
  const settings = { rounds: 10, depth: 3, learningRate: 0.3, leafL2: 2, minLeafRows: 1 };
  for (const response of ['Delay', 'Late']) {
    const formula = `${response} ~ Hour + Wind + Noise`;
    const { model } = await fitOn(data, { model: 'boost', formula, trees: { ...UNSAMPLED, ...settings } });
    const expected = lightGbm(data, data, response, ['Hour', 'Wind', 'Noise'], settings);
    assert.ok(largestGap(model.predict(chunkOf(data)), expected) < 1e-5);
  }
});

test("with 300 airports, the AUC on new rows is within 0.003 of LightGBM's, or above it", withLightGbm, async () => {
  const [data, fresh] = [sampleFlights(30_000, { airports: 300 }), sampleFlights(10_000, { seed: 2, airports: 300 })];
  const settings = { rounds: 60, depth: 5, learningRate: 0.1, leafL2: 10, minLeafRows: 20 };
  const trees = { ...settings, rowShare: 1, validation: 0 };
  const { model } = await fitOn(data, { model: 'boost', formula: `Late ~ ${PREDICTORS}`, trees });
  const theirs = lightGbm(data, fresh, 'Late', PREDICTORS.split(' + '), settings);
  assert.ok(aucOf(fresh.Late, model.predict(chunkOf(fresh))) > aucOf(fresh.Late, theirs) - 0.003);
});

test("one regression tree on numbers and a factor is R's rpart tree", withRpart, async () => {
  const data = sampleFlights(2000, { airports: 12 });
  const trees = { ...UNSAMPLED, rounds: 1, depth: 5, learningRate: 1, leafL2: 0, minLeafRows: 1 };
  const { model } = await fitOn(data, { model: 'boost', formula: 'Delay ~ Hour + Noise + Origin', trees });
  const input = data.Delay.map(
    (delay, row) => `${delay} ${data.Hour[row]} ${data.Noise[row]} ${data.Origin[row]}\n`,
  ).join('');
  const script =
    'rows <- read.table("stdin", stringsAsFactors = TRUE); ' +
    'tree <- rpart::rpart(V1 ~ ., rows, maxdepth = 5, minsplit = 2, minbucket = 1, cp = 0, xval = 0); ' +
    'cat(sprintf("%.9f", predict(tree)))';
  const expected = String(execFileSync('Rscript', ['-e', script], { input }))
    .split(' ')
    .map(Number);
  assert.ok(largestGap(model.predict(chunkOf(data)), expected) < 1e-5);
});
