import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { Cursor } from '#src/log/cursor.js';
import { openLog } from '#src/log/open.js';
import { unpackRecords } from '#src/log/records.js';
import { groundstopJson, ROOT, scratch } from '../support/cli.js';

const WIRE_HEADER_BYTES = 5;

/** The input flags for the first days of the shipped sample, up to 90. */
export function sampleDays(days) {
  const [header, ...rows] = `${gunzipSync(readFileSync(join(ROOT, 'data/sample/flights.csv.gz')))}`.split('\n');
  const early = rows.filter((row) => {
    const [year, month, day] = row.split(',', 3).map(Number);
    return Date.UTC(year, month - 1, day) <= Date.UTC(2013, 0, days);
  });
  const flights = join(scratch(), 'flights.csv');
  writeFileSync(flights, [header, ...early, ''].join('\n'));
  return ['--flights', flights, '--weather', join(ROOT, 'data/sample/weather.csv.gz')];
}

export async function withLog(options, use) {
  const log = await openLog(options, 'read');
  try {
    return await use(log);
  } finally {
    await log.close();
  }
}

/** Every committed record of a topic as `[key, Avro bytes]`, repeats too. The schema id, a log's own, is cut off. */
export function recordsOf(options, topic) {
  return withLog(options, async (log) => {
    const found = [];
    for (const [partition, end] of (await log.ends(topic)).entries()) {
      for await (const { records } of new Cursor(log, topic, partition).until(end)) {
        for (const { key, value } of unpackRecords(records)) found.push([`${key}`, value?.subarray(WIRE_HEADER_BYTES)]);
      }
    }
    return found;
  });
}

export async function replayAndScore(inputs, logFlags) {
  await groundstopJson(['replay', ...inputs, ...logFlags]);
  await groundstopJson(['stream', '--until-end', ...logFlags]);
}

/** An undisturbed run on the embedded log. */
export async function embeddedRun(inputs) {
  const dataDir = scratch();
  await replayAndScore(inputs, ['--data-dir', dataDir]);
  return { options: { dataDir }, flags: ['--data-dir', dataDir], scores: await recordsOf({ dataDir }, 'scored') };
}

export function assertSameScores(actual, expected) {
  const [got, wanted] = [new Map(actual), new Map(expected)];
  assert.ok(wanted.size > 0);
  const lost = expected.filter(([id]) => !got.has(id));
  const changed = actual.filter(([id, bytes]) => !wanted.get(id)?.equals(bytes));
  assert.deepEqual(
    { lost: lost.length, doubled: actual.length - got.size, changed: changed.length },
    { lost: 0, doubled: 0, changed: 0 },
    `${lost.length} lost (${lost[0]?.[0]}), ${actual.length - got.size} doubled, ${changed.length} changed (${changed[0]?.[0]})`,
  );
}
