import assert from 'node:assert/strict';
import { appendFileSync, readdirSync, readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { openLog } from '#src/log/open.js';
import { scratch } from '../support/cli.js';
import { append, logContract, readAll, TOPICS } from '../support/logContract.js';

logContract('the embedded log', () => {
  const dataDir = scratch();
  return (options) => openLog({ dataDir, ...options }, 'write');
});

async function logWith(...commits) {
  const dataDir = scratch();
  const log = await openLog({ dataDir }, 'write');
  await log.ensureTopics(TOPICS);
  const writer = await log.writer('w');
  for (const pairs of commits) await writer.commit({ appends: [append('legs', 0, pairs)] });
  return { dataDir, log, writer, file: join(dataDir, 'log/topics/groundstop.legs/0-0.log') };
}

test('a torn tail is cut off, and writing goes on after it', async () => {
  const { dataDir, log, file } = await logWith([['a', '1']]);
  await log.close();
  appendFileSync(file, readFileSync(file).subarray(0, 37));
  appendFileSync(file.replace('.log', '.index'), 'torn');
  writeFileSync(join(dataDir, 'log/manifest.new'), '{"vers');
  const again = await openLog({ dataDir }, 'write');
  await (await again.writer('w')).commit({ appends: [append('legs', 0, [['b', '2']])] });
  assert.deepEqual(await readAll(again, 'legs', 0), {
    pairs: [
      ['a', '1'],
      ['b', '2'],
    ],
    offsets: [0, 1],
  });
  await again.close();
});

test('a flipped bit anywhere in a record is found', async () => {
  const { log, file } = await logWith([['a', '1']], [['b', '2']]);
  const sound = readFileSync(file);
  for (let at = 0; at < sound.length; at++) {
    writeFileSync(file, sound.with(at, sound[at] ^ 16));
    await assert.rejects(readAll(log, 'legs', 0), /0-0\.log is damaged/);
  }
  await log.close();
});

test('committed records that are gone are reported, not passed over', async () => {
  const { dataDir, log, file } = await logWith([['a', '1']]);
  await log.close();
  truncateSync(file, statSync(file).size - 3);
  await assert.rejects(openLog({ dataDir }, 'write'), /3 committed bytes are gone/);
});

test('a log of a later format is refused', async () => {
  const { dataDir, log } = await logWith();
  await log.close();
  const json = JSON.stringify({ version: 2 });
  writeFileSync(join(dataDir, 'log/manifest'), `${json}\n${crc32(json)}\n`);
  await assert.rejects(openLog({ dataDir }, 'write'), /log format 2/);
});

test('a second writer is refused, and a reader follows the first', async () => {
  const { dataDir, log, writer } = await logWith([['a', '1']]);
  await assert.rejects(openLog({ dataDir }, 'write'), /one writer at a time/);
  const reader = await openLog({ dataDir }, 'read');
  const waiting = reader.waitForGrowth([{ topic: 'legs', partition: 0, offset: 1 }], 60_000);
  await writer.commit({ appends: [append('legs', 0, [['a', '2']])] });
  await waiting;
  await log.compact('legs');
  assert.deepEqual(await readAll(reader, 'legs', 0), { pairs: [['a', '2']], offsets: [1] });
  await Promise.all([reader.close(), log.close()]);
});

test('compaction keeps the last record of each key at its offset', async () => {
  const pair = fc.tuple(fc.constantFrom('a', 'b', 'c', 'd'), fc.option(fc.string()));
  const commits = fc.array(fc.array(pair, { minLength: 1 }), { minLength: 1, maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(commits, async (written) => {
      const { log, writer } = await logWith(...written);
      await log.compact('legs');
      await writer.commit({ appends: [append('legs', 0, [['z', 'after']])] });
      const all = [...written.flat(), ['z', 'after']];
      const offsets = [...all.keys()].filter((i) => all.findLastIndex(([key]) => key === all[i][0]) === i);
      assert.deepEqual(await readAll(log, 'legs', 0), { pairs: offsets.map((i) => all[i]), offsets });
      await log.close();
    }),
    { seed: 3, numRuns: 12 },
  );
});

test('a topic that churns does not grow without end', async () => {
  const { dataDir, log, writer } = await logWith();
  await log.ensureTopics([{ name: 'state', partitions: 'one', cleanup: 'compact', churns: true }]);
  const megabyte = 'x'.repeat(1 << 20);
  for (let i = 0; i < 30; i++) await writer.commit({ appends: [append('state', 0, [['only', i + megabyte]])] });
  assert.equal((await readAll(log, 'state', 0)).pairs.at(-1)[1].slice(0, 3), '29x');
  await log.close();
  const folder = join(dataDir, 'log/topics/groundstop.state');
  assert.ok(readdirSync(folder).reduce((sum, file) => sum + statSync(join(folder, file)).size, 0) < 12 << 20);
});
