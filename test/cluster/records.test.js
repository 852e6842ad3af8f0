import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { jobOf, Ledger } from '#src/cluster/ledger.js';
import { Inbox, pack } from '#src/cluster/messages.js';
import { ensureJobTopics, JOBS } from '#src/cluster/topics.js';
import { fit, load, summary, transform } from '#src/index.js';
import { openLog } from '#src/log/open.js';
import { packRecords, unpackRecords } from '#src/log/records.js';
import { scratch } from '../support/cli.js';
import { saved } from '../support/replayed.js';
import { FORMULA, savedRows } from './rows.js';

/** A log whose topic `jobs` has had these appends. */
async function logWith(context, appends) {
  const log = await openLog({ dataDir: scratch() }, 'write');
  context.after(() => log.close());
  await ensureJobTopics(log);
  await (await log.writer('test')).commit({ appends });
  return log;
}

async function messagesIn(log) {
  const messages = [];
  for await (const message of new Inbox(log, JOBS).until((await log.ends(JOBS.name))[0])) messages.push(message);
  return messages;
}

const rawAppend = (records) => ({ topic: JOBS.name, partition: 0, records: packRecords(records) });

test('a big answer travels in records below a megabyte, and comes back the same', async (context) => {
  const answer = { sums: Float64Array.from({ length: 400_000 }, (_, at) => 1 / at), levels: ['a', 'é'], none: NaN };
  const append = pack(JOBS, 'a/answer', answer);
  const sizes = unpackRecords(append.records).map(({ value }) => value.length);
  assert.equal(sizes.length, 4);
  assert.ok(Math.max(...sizes) < 1_000_000);
  const [message] = await messagesIn(await logWith(context, [append]));
  assert.deepEqual(message.value(), answer);
});

test('what compaction leaves of an older, longer message is not taken for one', async (context) => {
  const older = unpackRecords(pack(JOBS, 'a/answer', randomBytes(2_000_000)).records);
  const log = await logWith(context, [rawAppend(older.slice(1)), pack(JOBS, 'a/answer', 'newer')]);
  assert.deepEqual(
    (await messagesIn(log)).map((message) => message.value()),
    ['newer'],
  );
});

test('a request that names a path, holds SQL, or is of a newer version fails with its reason', async (context) => {
  const rows = { topic: 'rows', ends: [1], columns: ['x'], numbered: false };
  const request = { version: 1, submitted: 0, about: '', since: {}, task: 'summary', rows };
  const log = await logWith(context, [
    pack(JOBS, 'sound/request', request),
    pack(JOBS, 'path/request', { ...request, rows: { ...rows, topic: '../rows.csv' } }),
    pack(JOBS, 'sql/request', { ...request, where: 'x > 1' }),
    pack(JOBS, 'newer/request', { ...request, version: 2 }),
    rawAppend([
      { key: Buffer.from('text/request'), value: Buffer.from('{"task": "summary"}') },
      { key: null, value: Buffer.from('no key') },
    ]),
  ]);
  const [sound, ...others] = (await new Ledger(log).catchUp()).all().map(jobOf);
  assert.equal(sound.state, 'waiting');
  assert.deepEqual(
    others.map(({ state }) => state),
    ['failed', 'failed', 'failed', 'failed'],
  );
  [/rows:topic/, /"where"/, /newer groundstop/, /another program/].forEach((cause, at) =>
    assert.match(others[at].reason, cause),
  );
});

test('a loaded table keeps its rows, their order, its names and its order of levels', async () => {
  const [path, log] = [savedRows(500), { dataDir: scratch(), partitions: 3 }];
  const type = { Carrier: ['WN', 'UA', 'DL', 'AA', 'Zéphyr'] };
  const loaded = await load({ ...log, data: [path], type, topic: 'rows' });
  assert.deepEqual(loaded, { topic: 'rows', rows: 500, columns: 5, partitions: 3, rowsRejected: 0 });
  const fromTopic = await fit({ ...log, data: ['topic:rows'], formula: FORMULA });
  assert.deepEqual(fromTopic, await fit({ data: [path], type, formula: FORMULA }));

  const out = join(scratch(), 'rows.csv');
  await transform({ dataDir: log.dataDir, data: ['topic:rows'], out });
  const cellsOf = (file) =>
    readFileSync(file, 'utf8')
      .trim()
      .split(/[\n,]/)
      .map((cell) => (/^-?\d/.test(cell) ? Number(cell) : cell));
  assert.deepEqual(cellsOf(out), cellsOf(path));
});

test('a table of a thousand columns, some with names that clash in Avro, can be loaded', async () => {
  const names = ['a b', 'a_b', '1st', '__proto__', 'toString', ...Array.from({ length: 995 }, (_, at) => `x${at}`)];
  const lines = [names, ...[1, 2, 3].map((row) => names.map((_, at) => row + at / 8))];
  const [data, dataDir] = [[saved(lines.join('\n'), 'wide.csv')], scratch()];
  await load({ dataDir, data, topic: 'wide' });
  assert.deepEqual(await summary({ dataDir, data: ['topic:wide'] }), await summary({ data }));
});

test('a load that was cut short is refused by readers, completed by a second one, and never replaced', async () => {
  const log = { dataDir: scratch(), partitions: 2 };
  const options = { ...log, data: [savedRows(100)], topic: 'rows' };
  const stop = new AbortController();
  const meter = (label) => ({ advance: () => label === 'Loading' && stop.abort(), done: () => undefined });
  await assert.rejects(load(options, { signal: stop.signal, meter }), { name: 'AbortError' });
  await assert.rejects(summary({ ...log, data: ['topic:rows'] }), /holds 50 rows, but its table has 100/);

  await load(options);
  assert.equal((await summary({ ...log, data: ['topic:rows'] })).rows, 100);
  const reader = await openLog(log, 'read');
  assert.deepEqual(await reader.ends('rows').finally(() => reader.close()), [50, 50]);
  await assert.rejects(load({ ...options, data: [savedRows(100, 2)] }), /never replaced/);
  await assert.rejects(load({ ...options, topic: 'flights' }), /uses the topic flights itself/);
});
