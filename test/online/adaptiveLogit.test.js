import assert from 'node:assert/strict';
import { test } from 'node:test';
import { AdaptiveLogit } from '#src/models/online/adaptiveLogit.js';
import { seededRandom } from '../support/chunks.js';

const logistic = (logOdds) => 1 / (1 + Math.exp(-logOdds));

test('the sparse logit takes the steps of AdaGrad written out on dense vectors', () => {
  const [rate, damping, memory, size] = [0.3, 2, 0.99, 12];
  const random = seededRandom(1);
  const logit = new AdaptiveLogit({ rate, damping, memory });
  const weights = Array(size).fill(0);
  const squares = Array(size).fill(0);
  for (let step = 0; step < 2000; step++) {
    const known = Math.min(size, 1 + Math.floor(step / 50));
    const x = weights.map((_, j) => (j < known && random() < 0.4 ? 1 : 0));
    const on = x.flatMap((value, j) => (value ? [j] : []));
    const offset = random() - 0.5;
    const label = random() < logistic(x[0] - x[1]) ? 1 : 0;
    const probability = logistic(x.reduce((sum, value, j) => sum + value * weights[j], offset));

    logit.reserve(known);
    assert.ok(Math.abs(logit.predict(on, offset) - probability) < 1e-12);
    logit.learn(on, offset, label);
    x.forEach((value, j) => {
      const gradient = (probability - label) * value;
      squares[j] = memory ** value * squares[j] + gradient ** 2;
      weights[j] -= (rate * gradient) / Math.sqrt(damping + squares[j]);
    });
  }
});

test('it finds the log-odds that made the data', () => {
  const random = seededRandom(2);
  const logit = new AdaptiveLogit({ rate: 0.2, damping: 1, memory: 1 });
  logit.reserve(2);
  for (let step = 0; step < 100_000; step++) {
    const on = step % 2 ? [0, 1] : [0];
    logit.learn(on, 0, random() < logistic(step % 2 ? 0.5 : -1.5) ? 1 : 0);
  }
  assert.ok(Math.abs(logit.weight(0) + 1.5) < 0.06);
  assert.ok(Math.abs(logit.weight(1) - 2) < 0.06);
});

test('with a memory below 1 it still follows a change after a long calm', () => {
  const afterChange = (memory) => {
    const logit = new AdaptiveLogit({ rate: 0.1, damping: 1, memory });
    logit.reserve(1);
    for (let step = 0; step < 200_000; step++) logit.learn([0], 0, step % 5 === 0 ? 1 : 0);
    for (let step = 0; step < 1000; step++) logit.learn([0], 0, step % 5 === 0 ? 0 : 1);
    return logit.predict([0], 0);
  };
  assert.ok(afterChange(0.99) > 0.75);
  assert.ok(afterChange(1) < 0.4);
});

test('a slope takes the steps of AdaGrad on the bin number, standardised by the examples before', () => {
  const runs = { first: 1, count: 1, bins: 9, rate: 0, slopeRate: 0.2 };
  const logit = new AdaptiveLogit({ rate: 0, damping: 2, memory: 1, runs });
  logit.reserve(10);
  const random = seededRandom(3);
  const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
  const seen = [];
  let [slope, squares] = [0, 0];
  for (let step = 0; step < 300; step++) {
    const bin = Math.floor(9 * random());
    const centre = mean(seen);
    const spread = Math.sqrt(1 + mean(seen.map((value) => (value - centre) ** 2)));
    const x = bin > 0 && seen.length > 0 ? (bin - centre) / spread : 0;
    const label = random() < bin / 9 ? 1 : 0;
    assert.ok(Math.abs(logit.predict([0, 1 + bin], 0) - logistic(slope * x)) < 1e-12);
    logit.learn([0, 1 + bin], 0, label);
    const gradient = (logistic(slope * x) - label) * x;
    squares += gradient ** 2;
    slope -= (0.2 * gradient) / Math.sqrt(2 + squares);
    if (bin > 0) seen.push(bin);
  }
  assert.ok(slope > 0.5);
});
