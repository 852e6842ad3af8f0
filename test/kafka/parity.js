import assert from 'node:assert/strict';
import { Cursor } from '#src/log/cursor.js';
import { packRecords, unpackRecords } from '#src/log/records.js';
import { groundstopJson } from '../support/cli.js';
import { withKafkajs } from './clients.js';
import { assertSameScores, recordsOf, replayAndScore, withLog } from './scores.js';
import { until } from './until.js';

const TOPIC_RESOURCE = 2;
const TRAINING_TOPICS = ['enriched', 'scored', 'outcomes'];

export async function checkSameScores({ options, flags }, inputs, partitions, expected) {
  await replayAndScore(inputs, [...flags, '--partitions', `${partitions}`]);
  assertSameScores(await recordsOf(options, 'scored'), expected);
}

/** Writes every third record again, so that the broker's cleaner has something to remove from each batch. */
async function repeatSomeRecords(log, topic) {
  const writer = await log.writer('repeater');
  for (const [partition, end] of (await log.ends(topic)).entries()) {
    for await (const { records } of new Cursor(log, topic, partition).until(end)) {
      const repeats = packRecords(unpackRecords(records).filter((_, i) => i % 3 === 0));
      await writer.commit({ appends: [{ topic, partition, records: repeats }] });
    }
  }
}

/** The cleaner leaves the newest segment alone, and a segment ends only when something more is written. */
async function rollSegments(log, topic) {
  const nothing = packRecords([{ key: Buffer.from('nothing'), value: null }]);
  const appends = (await log.ends(topic)).map((_, partition) => ({ topic, partition, records: nothing }));
  const neverCommitted = () => assert.fail('rolled back');
  await assert.rejects((await log.writer('repeater')).commit({ appends, seal: neverCommitted }), /rolled back/);
}

async function compact(options) {
  const eager = { 'cleanup.policy': 'compact', 'segment.ms': '100', 'min.cleanable.dirty.ratio': '0' };
  const configEntries = Object.entries(eager).map(([name, value]) => ({ name, value }));
  const resources = TRAINING_TOPICS.map((topic) => ({
    type: TOPIC_RESOURCE,
    name: options.prefix + topic,
    configEntries,
  }));
  await withKafkajs(options, 'admin', (admin) => admin.alterConfigs({ resources }));
  for (const topic of TRAINING_TOPICS) {
    await until(`the broker has compacted ${topic}`, async () => {
      await withLog(options, (log) => rollSegments(log, topic));
      const records = await recordsOf(options, topic);
      return records.length === new Map(records).size;
    });
  }
}

/** Fits from topics with repeated keys, has the broker remove the repeats, and fits again. Gives the first fit. */
export async function checkFitSurvivesCompaction({ options, flags }) {
  const fit = async () => {
    const { rows, deviance, coefficients } = await groundstopJson(['fit', ...flags]);
    return { rows, deviance, coefficients };
  };
  const untouched = await fit();
  for (const topic of TRAINING_TOPICS) {
    await withLog(options, (log) => repeatSomeRecords(log, topic));
    const records = await recordsOf(options, topic);
    assert.ok(records.length > new Map(records).size);
  }
  const withRepeats = await fit();
  // A repeat moves its row to the end, so sums round differently. Counting it twice would be far off.
  assert.equal(withRepeats.rows, untouched.rows);
  assert.ok(Math.abs(withRepeats.deviance / untouched.deviance - 1) < 1e-10);
  await compact(options);
  assert.deepEqual(await fit(), withRepeats);
  return untouched;
}
