import assert from 'node:assert/strict';
import { test } from 'node:test';
import { serialize } from 'node:v8';
import { AIRCRAFT_COLUMNS, LIVE_COLUMNS } from '#src/features/columns.js';
import { LiveFeatures } from '#src/features/liveFeatures.js';
import { seededRandom } from '../support/chunks.js';
import { DAY, MINUTE, eventsOf, fleet, flight, play, rowsOf, throughCbor, withFate } from './timeline.js';

/** The columns in which any of the flights differs between two runs. */
function changedColumns(before, after, stories) {
  const differs = (i) => stories.some(({ id }) => !Object.is(before.get(id)[i], after.get(id)[i]));
  return LIVE_COLUMNS.filter((_, i) => differs(i));
}

/** The same story up to `time`, and another from then on. */
function rewrittenFrom(time, story, random) {
  const end = story.landed ?? story.cancelled ?? story.diverted ?? Infinity;
  if (end < time) return story;
  const other = withFate(story, random);
  for (const news of ['left', 'landed', 'cancelled', 'diverted']) if (other[news] < time) other[news] = time;
  return story.left < time ? { ...other, left: story.left } : other;
}

for (const lead of [0, 120]) {
  test(`at a lead of ${lead} minutes, another future changes no live column of the past`, () => {
    const moved = new Set();
    for (let seed = 1; seed <= 8; seed++) {
      const random = seededRandom(seed);
      const stories = fleet(random);
      const time = stories[Math.floor(random() * stories.length)].due - lead;
      const before = rowsOf(stories, lead);
      const rewritten = stories.map((story) => rewrittenFrom(time, story, random));
      const after = rowsOf(rewritten, lead);
      const past = stories.filter(({ due }) => due - lead <= time);
      assert.deepEqual(changedColumns(before, after, past), [], `seed ${seed}`);
      for (const name of changedColumns(before, after, stories)) moved.add(name);
    }
    // The test would prove nothing of a column that ignored the rewriting altogether.
    const ofSchedule = /Scheduled|LegInbound|LegsBefore/;
    assert.deepEqual(
      LIVE_COLUMNS.filter((name) => !moved.has(name)),
      LIVE_COLUMNS.filter((name) => ofSchedule.test(name)),
    );
  });
}

test('not even leaving early, or being cancelled early, changes a column of the flight itself', () => {
  const random = seededRandom(9);
  const stories = fleet(random, { minutes: DAY });
  const before = rowsOf(stories);
  for (const own of [stories[0], ...stories.filter(() => random() < 0.15)]) {
    for (const fate of [{ left: own.due - 25 }, { left: own.due + 90 }, { left: undefined, cancelled: own.due - 90 }]) {
      const after = rowsOf(stories.map((story) => (story === own ? { ...own, ...fate } : story)));
      assert.deepEqual(changedColumns(before, after, [own]), []);
    }
  }
});

test('an early departure counts for the flights that are scored after its own', () => {
  const [early, next] = [flight({ left: -10 }), flight({ due: 0 })];
  assert.equal(rowsOf([early, next]).get(next.id)[LIVE_COLUMNS.indexOf('OriginDepDelay')], -5);
});

test('a flight that comes late does not take a later leg for its previous one', () => {
  const legs = [0, 200, 400].map((due) => flight({ due, tail: 'N1' }));
  const [first, second, third] = eventsOf(legs);
  const rows = play(new LiveFeatures(0), [first, third, second]);
  assert.equal(rows.get(second.id)[LIVE_COLUMNS.indexOf('ScheduledTurn')], 80);
});

test('tail numbers reach the aircraft columns and no others', () => {
  const stories = fleet(seededRandom(10));
  const anonymous = stories.map((story) => ({ ...story, tail: null }));
  assert.deepEqual(changedColumns(rowsOf(stories), rowsOf(anonymous), stories), AIRCRAFT_COLUMNS);
});

test('every value is a 32-bit float or NaN', () => {
  for (const row of rowsOf(fleet(seededRandom(11))).values()) {
    assert.equal(row.length, LIVE_COLUMNS.length);
    assert.ok(row.every((value) => Object.is(value, Math.fround(value)) && Math.abs(value) !== Infinity));
  }
});

for (const lead of [0, DAY]) {
  test(`at a lead of ${lead} minutes, stopping and restoring changes no bit, whatever the order of events`, () => {
    const random = seededRandom(12 + lead);
    const stories = [
      ...fleet(random, { aircraft: 12, minutes: 3 * DAY }),
      ...fleet(random, { aircraft: 6, start: 30 * DAY, carriers: ['UA'] }),
      ...fleet(random, { aircraft: 12, start: 60 * DAY, carriers: ['DL', 'UA', 'AA'] }),
    ];
    const events = eventsOf(stories, lead)
      .filter(() => random() > 0.02)
      .map((event) => ({ ...event, time: event.time + (random() < 0.05 ? 2 * DAY * MINUTE * random() ** 4 : 0) }))
      .sort((a, b) => a.time - b.time);
    const steady = new LiveFeatures(lead * MINUTE);
    let stopped = new LiveFeatures(lead * MINUTE);
    for (let from = 0; from < events.length; from += 13) {
      stopped = new LiveFeatures(lead * MINUTE, throughCbor(stopped.snapshot()));
      const batch = events.slice(from, from + 13);
      assert.deepEqual(play(stopped, batch), play(steady, batch));
    }
    assert.deepEqual(stopped.snapshot(), steady.snapshot());
  });
}

test('state stays bounded while carriers, tails and unknown flights come and go', () => {
  const features = new LiveFeatures(0);
  const sizes = [];
  for (let week = 0; week < 60; week++) {
    const stories = fleet(seededRandom(1), { aircraft: 6, start: week * 7 * DAY, carriers: [`C${week + 100}`] });
    const events = eventsOf(stories.map((story) => ({ ...story, tail: `${story.tail}W${week + 100}` })));
    play(
      features,
      events.filter(({ enriched }, i) => !enriched || i % 5 > 0),
    );
    sizes.push(serialize(features.snapshot()).length);
  }
  assert.ok(sizes[59] < 1.1 * sizes[15], `grew from ${sizes[15]} to ${sizes[59]} bytes`);
});

test('a slot that takes over the code of a forgotten one starts afresh', () => {
  const stories = [flight({ left: 40, landed: 200 }), flight({ due: 60 * DAY, carrier: 'AA', left: 60 * DAY })];
  const last = flight({ due: 60 * DAY + 1, carrier: 'AA' });
  assert.equal(rowsOf([...stories, last]).get(last.id)[LIVE_COLUMNS.indexOf('SlotDepDelay')], 0);
});

test('an average fades at the same pace for weeks, while the scale of its weights is reset', () => {
  const stories = Array.from({ length: 24 * 25 }, (_, hour) => flight({ due: 60 * hour, left: 60 * hour }));
  const rows = rowsOf(stories);
  stories.forEach(({ id }, hour) => {
    assert.ok(Math.abs(rows.get(id)[LIVE_COLUMNS.indexOf('OriginScheduled')] - (1 - 0.5 ** hour)) < 1e-6);
  });
});
