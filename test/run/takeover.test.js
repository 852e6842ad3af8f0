import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { fit, predict, publish, replay, stream } from '#src/index.js';
import { readTopic } from '#src/avro/readTopic.js';
import { openOutbox } from '#src/avro/topic.js';
import { Cursor } from '#src/log/cursor.js';
import { INPUT_TOPICS, models } from '#src/records/topics.js';
import { cuts } from '#src/runtime/topics.js';
import { scratch } from '../support/cli.js';
import { recordsOf, withLog } from '../support/topics.js';
import { DAY, makeTraffic, saveTraffic, START } from '../support/traffic.js';

const traffic = makeTraffic({ days: 9 });
const days = (from, to) => {
  const isIn = ({ departure }) => departure >= START + (from + 0.4) * DAY && departure < START + (to + 0.4) * DAY;
  return saveTraffic({ ...traffic, flights: traffic.flights.filter(isIn) });
};

async function advance(place, files, options = {}) {
  await replay({ ...place, ...files });
  await stream({ ...place, ...options, untilEnd: true });
}

/** What `predict` says of the scored flights, by id. */
async function predictions(place, model) {
  const out = join(scratch(), 'predicted.jsonl');
  await predict({ ...place, model, data: ['topic:scored'], out });
  const rows = readFileSync(out, 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
  return new Map(rows.map((row) => [row.FlightId, row.Prediction]));
}

/** A new log with the same input, cuts and published models, and nothing scored. */
async function copyOfInput(place) {
  const copy = { dataDir: scratch() };
  await withLog(place, (from) =>
    withLog(copy, async (to) => {
      const writer = await to.writer('copy');
      for (const { name: topic } of [...INPUT_TOPICS, cuts]) {
        for await (const { records } of new Cursor(from, topic, 0).until((await from.ends(topic))[0])) {
          await writer.commit({ appends: [{ topic, partition: 0, records }] });
        }
      }
      for await (const parts of readTopic(from, models)) {
        const appends = (await openOutbox(to, models)).pack(parts.filter(({ Kind }) => Kind !== 'online'));
        await writer.commit({ appends });
      }
    }),
  );
  return copy;
}

test('a published model scores from its cut on, as predict does, and a rerun repeats it', async () => {
  const place = { dataDir: scratch(), reasons: true };
  const save = join(scratch(), 'boost.json');
  await advance(place, days(0, 5));
  await fit({ ...place, model: 'boost', trees: { rounds: 10 }, save });
  await replay({ ...place, ...days(5, 6) });
  const { name } = await publish({ ...place, model: save });
  await advance(place, days(6, 8));
  await advance(place, days(8, 9));

  const scored = await recordsOf('scored', place);
  assert.deepEqual(
    scored.map(({ Model }) => Model),
    scored.map((_, i) => (i < 6 * 200 ? 'online' : name)),
  );
  const expected = await predictions(place, save);
  for (const { FlightId, Probability, OnlineProbability, Reasons } of scored.slice(6 * 200)) {
    assert.equal(Probability, expected.get(FlightId));
    assert.notEqual(OnlineProbability, Probability);
    assert.equal(Reasons.length, 3);
  }
  assert.deepEqual(
    (await recordsOf('models', place))
      .filter(({ Part }) => Part === 0)
      .map(({ Name }) => Name)
      .sort(),
    ['batch', name, 'online'],
  );

  const rerun = await copyOfInput(place);
  await stream({ ...rerun, reasons: true, untilEnd: true });
  assert.deepEqual(await recordsOf('scored', rerun), scored);
});

test('the online logit starts from a logit in a file, and a restart with the same file keeps what it learned', async () => {
  const [training, once, twice] = [0, 1, 2].map(() => ({ dataDir: scratch(), features: 'basic' }));
  const model = join(scratch(), 'logit.json');
  await advance(training, days(0, 5));
  await fit({ ...training, save: model });
  await advance(once, days(5, 9), { model });
  await advance(twice, days(5, 7), { model });
  await advance(twice, days(7, 9), { model });

  const scored = await recordsOf('scored', once);
  const expected = await predictions(once, model);
  const gap = ({ FlightId, Probability }) => Math.abs(Probability - expected.get(FlightId));
  assert.ok(scored.slice(0, 30).every((flight) => gap(flight) < 1e-12));
  assert.ok(scored.some((flight) => gap(flight) > 0.01));
  assert.deepEqual(await recordsOf('scored', twice), scored);
});

test('a model that needs what a score cannot know, or gives no probability, is refused', async () => {
  const place = { dataDir: scratch(), features: 'basic' };
  const save = join(scratch(), 'model.json');
  await advance(place, days(0, 2));
  await fit({ ...place, model: 'linear', formula: 'ArrDel15 ~ ArrDelay', save });
  await assert.rejects(publish({ ...place, model: save }), /needs the number column ArrDelay/);
  await fit({ ...place, model: 'linear', formula: 'ArrDelay ~ DepHour', save });
  await assert.rejects(stream({ ...place, model: save }), /a score is a probability/);
});
