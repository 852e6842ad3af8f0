import assert from 'node:assert/strict';
import { test } from 'node:test';
import { BINS, binOf } from '#src/features/bins.js';
import { LIVE_COLUMNS } from '#src/features/columns.js';
import { DelayLearner } from '#src/features/learner.js';
import { WEATHER_COLUMNS } from '#src/records/types.js';
import { HOUR } from '#src/time/duration.js';
import { seededRandom } from '../support/chunks.js';
import { enrichedOf, flight, throughCbor } from './timeline.js';

const liveRow = (values) => LIVE_COLUMNS.map((name) => values[name] ?? NaN);
const weather = (values) => ({ hour: 0, values: WEATHER_COLUMNS.map((name) => values[name] ?? NaN) });

/** A learner after 20,000 flights, each drawn as [flight, live row, chance of being late]. */
function taught(features, draw, offset = 0) {
  const random = seededRandom(3);
  const learner = new DelayLearner({ features, lead: 0 });
  for (let i = 0; i < 20_000; i++) {
    const [enriched, live, chance] = draw(random);
    learner.learn(learner.encode(enriched, live), offset, random() < chance ? 1 : 0);
  }
  return learner;
}

function assertScore(learner, [enriched, live, chance], offset = 0) {
  const score = learner.predict(learner.encode(enriched, live), offset);
  assert.ok(Math.abs(score - chance) < 0.07, `scored ${score}, not about ${chance}`);
}

test('bins rise with the value, keep missing apart, and hold any number', () => {
  const values = [-Infinity, -1e9, -9, -1, -0.2, 0, 0.2, 1, 9, 1e9, Infinity];
  assert.deepEqual(
    values.map((value) => binOf(value, 0, 1)),
    [1, 1, 14, 16, 17, 17, 17, 18, 20, BINS - 1, BINS - 1],
  );
  assert.equal(binOf(NaN, 0, 1), 0);
});

test('a risk that is high at both ends of a column is learned, and given as the first reason', () => {
  const withSlack = (slack) => {
    const live = liveRow({ TurnSlack: slack, PreviousLegStage: 2, PreviousLegInbound: 1, OriginWaiting: 3 });
    return [enrichedOf(flight({})), live, slack === 20 ? 0.1 : 0.7];
  };
  const learner = taught('live', (random) => withSlack([-30, 20, 20, 200][Math.floor(4 * random())]));
  for (const slack of [-30, 20, 200]) {
    assertScore(learner, withSlack(slack));
    const reasons = learner.explain(learner.encode(...withSlack(slack)));
    assert.equal(reasons[0].column, 'TurnSlack');
    assert.equal(Math.sign(reasons[0].effect), slack === 20 ? -1 : 1);
    assert.ok(reasons.length <= 3);
  }
});

test('basic features learn fog at the destination, and a rush hour at one airport', () => {
  const draw = (Visibility, from, hour) => [
    { ...enrichedOf(flight({ from, hour })), dest: weather({ Visibility }) },
    null,
    Visibility < 1 ? 0.8 : (from === 'ORD') === (hour === 17) ? 0.4 : 0.1,
  ];
  const pick = (random, a, b) => (random() < 0.5 ? a : b);
  const learner = taught('basic', (r) => draw(r() < 0.1 ? 0.5 : 10, pick(r, 'ORD', 'ATL'), pick(r, 9, 17)));
  const score = (...flown) => learner.predict(learner.encode(...draw(...flown)), 0);
  assert.ok(score(10, 'ORD', 17) > score(10, 'ORD', 9) + 0.15);
  assert.ok(score(10, 'ATL', 17) < score(10, 'ATL', 9) - 0.15);
  assert.equal(learner.explain(learner.encode(...draw(0.5, 'ORD', 17)))[0].column, 'VisibilityDest');
});

test('basic weights follow a bad spell at a short lead, and hold steady at a long one', () => {
  const riseAt = (lead) => {
    const learner = new DelayLearner({ features: 'basic', lead });
    const example = learner.encode(enrichedOf(flight({})), null);
    for (let i = 0; i < 50_000; i++) learner.learn(example, 0, i % 5 === 0 ? 1 : 0);
    for (let i = 0; i < 20; i++) learner.learn(example, 0, 1);
    return learner.predict(example, 0) - 0.2;
  };
  assert.ok(riseAt(2 * HOUR) > 0.08);
  assert.ok(riseAt(24 * HOUR) < 0.02);
});

test('a learner starts at its offset, and mends one that is wrong', () => {
  const usual = [enrichedOf(flight({})), null, 0.2];
  const fresh = new DelayLearner({ features: 'basic', lead: 0 });
  assert.ok(Math.abs(fresh.predict(fresh.encode(...usual), Math.log(3)) - 0.75) < 1e-12);
  assertScore(
    taught('basic', () => usual, 2),
    usual,
    2,
  );
});

test('a carrier and airports never seen before get a score near the usual one', () => {
  const airports = ['ORD', 'ATL', 'DFW', 'LAX', 'SFO', 'DEN'];
  const pick = (random) => airports[Math.floor(random() * airports.length)];
  const learner = taught('live', (r) => [enrichedOf(flight({ from: pick(r), to: pick(r) })), liveRow({}), 0.2]);
  assertScore(learner, [enrichedOf(flight({ carrier: 'ZZ', from: 'AAA', to: 'BBB' })), liveRow({}), 0.2]);
});

test('endless new levels, and values out of range, neither grow the model nor spoil a score', () => {
  const learner = new DelayLearner({ features: 'live', lead: 0 });
  const sizes = [];
  for (let i = 0; i < 6000; i++) {
    const enriched = enrichedOf(flight({ carrier: i % 9 ? `C${i}` : null, from: `A${i}`, hour: i - 50 }));
    const example = learner.encode(enriched, liveRow({ TurnSlack: -1e30, OriginWaiting: Infinity }));
    learner.learn(example, 0, i % 2);
    assert.ok(learner.predict(example, 0) > 0);
    if (i % 3000 === 2999) sizes.push(learner.snapshot().logit.weights.length);
  }
  assert.equal(sizes[1], sizes[0]);
});

for (const features of ['basic', 'live']) {
  test(`a restored ${features} learner goes on bit for bit, with the examples of the one before`, () => {
    const random = seededRandom(4);
    const steady = new DelayLearner({ features, lead: 0 });
    let stopped = new DelayLearner({ features, lead: 0 });
    const pending = [];
    for (let i = 0; i < 400; i++) {
      if (i % 37 === 0) stopped = new DelayLearner({ features, lead: 0 }, throughCbor(stopped.snapshot()));
      const level = () => `L${Math.floor((random() * i) / 10)}`;
      const story = flight({ carrier: level(), from: level(), to: level() });
      const enriched = { ...enrichedOf(story), origin: i % 2 ? weather({ WindSpeed: 30 * random() }) : null };
      const live = features === 'live' ? liveRow({ TurnSlack: 100 * random() - 20 }) : null;
      const examples = [steady.encode(enriched, live), throughCbor(stopped.encode(enriched, live))];
      assert.equal(stopped.predict(examples[1], 0), steady.predict(examples[0], 0));
      assert.deepEqual(stopped.explain(examples[1]), steady.explain(examples[0]));
      if (pending.push(examples) < 20) continue;
      const label = random() < 0.3 ? 1 : 0;
      pending.shift().forEach((example, which) => [steady, stopped][which].learn(example, 0, label));
    }
  });
}
