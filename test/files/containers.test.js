import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { listSources, readSource } from '#src/files/sources.js';
import { InputError } from '#src/system/errors.js';
import { scratch } from '../support/cli.js';
import { csvOf, madeUpFlights, saved } from '../support/replayed.js';

const missing = ['zip', 'bzip2', 'zstd'].filter((tool) => spawnSync(tool, ['-h']).error);
const skip = missing.length > 0 && `needs ${missing.join(', ')}`;
const TEXT = csvOf(madeUpFlights({ count: 4000 }));

const pack = (tool, input, ...flags) => execFileSync(tool, ['-c', ...flags], { input });

function zipOf(files, ...flags) {
  const cwd = scratch();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
  execFileSync('zip', ['-q', ...flags, 'out.zip', ...Object.keys(files)], { cwd });
  return readFileSync(join(cwd, 'out.zip'));
}

async function contentsOf(bytes) {
  const texts = [];
  for (const source of await listSources([saved(bytes, 'download')])) {
    let text = '';
    for await (const chunk of readSource(source)) if (text.length < 1e6) text += chunk;
    texts.push(text);
  }
  return texts;
}

const packings = (text) => ({
  gzip: gzipSync(text),
  bzip2: pack('bzip2', text, '-1'),
  zstd: pack('zstd', text),
  zip: zipOf({ 'a.csv': text }),
});

test('each container is told by its content, and gives back its text', { skip }, async () => {
  for (const bytes of Object.values(packings(TEXT))) assert.deepEqual(await contentsOf(bytes), [TEXT]);
  for (const flags of [['-0'], ['-fz'], ['-Z', 'bzip2']])
    assert.deepEqual(await contentsOf(zipOf({ 'a.csv': TEXT }, ...flags)), [TEXT]);
});

test('compressed files that were joined end to end are read to the end', { skip }, async () => {
  const { gzip, bzip2, zstd } = packings(TEXT);
  for (const bytes of [gzip, bzip2, zstd])
    assert.deepEqual(await contentsOf(Buffer.concat([bytes, bytes])), [TEXT + TEXT]);
});

test('an archive may hold archives, and what macOS adds is left out', { skip }, async () => {
  const outer = zipOf({ 'b.zip': zipOf({ 'b.csv': 'b' }), 'a.gz': gzipSync('a'), '._a.gz': 'fork', empty: '' });
  assert.deepEqual(await contentsOf(gzipSync(outer)), ['a', 'b', '']);
});

test('a truncated container is named as such', { skip }, async () => {
  for (const bytes of Object.values(packings(TEXT))) {
    for (const cut of [3, bytes.length >> 1])
      await assert.rejects(contentsOf(bytes.subarray(0, -cut)), /download is (a )?truncated/);
  }
});

test('a container with a changed byte gives its true text or a refusal', { skip }, async () => {
  const text = TEXT.slice(0, 3000);
  const holds = async (bytes, place, flip) => {
    const damaged = Buffer.from(bytes);
    damaged[10 + (place % (bytes.length - 10))] ^= flip;
    const texts = await contentsOf(damaged).catch((error) =>
      error instanceof InputError ? [] : Promise.reject(error),
    );
    for (const found of texts) assert.equal(found, text);
  };
  const any = fc.constantFrom(...Object.values(packings(text)));
  await fc.assert(fc.asyncProperty(any, fc.nat(), fc.integer({ min: 1, max: 255 }), holds), { seed: 6, numRuns: 200 });
});

test('nesting and expansion past the limits are refused', { skip }, async () => {
  const five = (wrap) => [1, 2, 3, 4, 5].reduce((inner) => wrap(inner), Buffer.from('a'));
  await assert.rejects(contentsOf(five((inner) => gzipSync(inner))), /more than 4 levels deep/);
  await assert.rejects(contentsOf(five((inner) => zipOf({ 'in.zip': inner }))), /more than 4 levels deep/);
  const zeros = Buffer.alloc(8 << 20);
  for (const part of [gzipSync(zeros), pack('zstd', zeros)]) {
    await assert.rejects(contentsOf(Buffer.concat(Array(1000).fill(part))), /unpacks to over 500 times its size/);
  }
});

test('a locked archive and a workbook are refused with the way out', { skip }, async () => {
  await assert.rejects(contentsOf(zipOf({ 'a.csv': 'a' }, '-P', 'word')), /password/);
  await assert.rejects(contentsOf(zipOf({ '[Content_Types].xml': '<a/>' }, '-nw')), /Save its table as CSV/);
});

test('folders and globs give each file once, in order, without hidden ones', async () => {
  const root = scratch();
  mkdirSync(join(root, 'sub'));
  for (const name of ['b.csv', 'a [1].csv', '.hidden', 'c.csv.part', 'sub/c.txt']) writeFileSync(join(root, name), 'x');
  symlinkSync(root, join(root, 'sub/loop'));
  const names = async (...args) => (await listSources(args)).map(({ name }) => name.slice(root.length + 1));
  assert.deepEqual(await names(root, join(root, 'b.csv')), ['a [1].csv', 'b.csv', 'sub/c.txt']);
  assert.deepEqual(await names(join(root, '*.csv')), ['a [1].csv', 'b.csv']);
  assert.deepEqual(await names(join(root, 'a [1].csv')), ['a [1].csv']);
  await assert.rejects(names(join(root, '*.zip')), /No file matches/);
  await assert.rejects(names(join(root, 'none.csv')), /does not exist/);
});
