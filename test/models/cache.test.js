import assert from 'node:assert/strict';
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { decodeNumbers, encodeNumbers } from '#src/models/cache/blocks.js';
import { cachedTable } from '#src/models/cache/selection.js';
import { CacheWriter, cacheTable } from '#src/models/cache/writer.js';
import { cachedDataset, localDataset } from '#src/models/local/dataset.js';
import { askOnce } from '#src/models/passes.js';
import { cellsOf, chunkOf, tableOf } from '../support/chunks.js';

const column = (rows, cell) => Array.from({ length: rows }, (_, row) => cell(row));

const rowNumbersKernel = {
  name: 'rowNumbers',
  open: (shard) => ({ answer: () => column(shard.chunkCount, (index) => [...shard.rowNumbers(index)]).flat() }),
  merge: (into, other) => into.concat(other),
};

test('a block gives back every number unchanged', () => {
  const cells = [
    fc.integer({ min: -3, max: 253 }),
    fc.integer({ min: -1, max: 65_535 }),
    fc.integer(),
    fc.integer({ min: -9999, max: 9999 }).map((hundredths) => hundredths / 100),
    fc.constant(7),
    fc.double(),
  ];
  const columns = fc.oneof(...cells.map((cell) => fc.array(fc.option(cell, { nil: NaN }), { minLength: 1 })));
  const roundTrip = fc.property(columns, (values) => {
    const back = new Float64Array(values.length);
    decodeNumbers(encodeNumbers(Float64Array.from(values)), back);
    return values.every((value, row) => value === back[row] || Object.is(value, back[row]));
  });
  fc.assert(roundTrip, { seed: 1, numRuns: 3000 });
});

test('a cache reads back as the table that went in, a column of unique ids included', async () => {
  const rows = 70_000;
  const data = {
    id: column(rows, (row) => `flight ${row}`),
    carrier: column(rows, (row) => (row % 7 ? `c${row % 300}` : null)),
    wind: column(rows, (row) => (row % 11 ? row / 7 : null)),
  };
  const cache = await cacheTable(tableOf(data, 999));
  assert.deepEqual(await cellsOf(cachedTable(cache)), data);
  assert.ok(cache.dictionaries[0].length < 50_000);
});

test('small integers take a byte a cell, and constant or empty columns next to nothing', async () => {
  const rows = 50_000;
  const data = {
    hour: column(rows, (row) => row % 24),
    year: column(rows, () => 1995),
    rain: column(rows, () => null),
  };
  const cache = await cacheTable(tableOf(data));
  assert.ok(statSync(join(cache.folder, 'blocks')).size < rows * 1.01);
});

test('a selection keeps the rows within its range and bounds, under their own numbers', async () => {
  const data = { row: column(40_000, (row) => row), day: column(40_000, (row) => (row % 5 ? row % 10 : null)) };
  const cache = await cacheTable(tableOf(data));
  const select = { from: 100, to: 35_000, where: [{ column: 'day', atLeast: 3, below: 7 }] };
  const expected = data.row.filter((row) => row >= 100 && row < 35_000 && [3, 4, 6].includes(row % 10));
  assert.deepEqual((await cellsOf(cachedTable(cache, select))).row, expected);
  const dataset = cachedDataset(cache, { select });
  assert.equal(dataset.rows, expected.length);
  assert.deepEqual(await askOnce(dataset, rowNumbersKernel, null), expected);
  await dataset.close();
});

test('rows that were given numbers keep them', async () => {
  const writer = new CacheWriter([{ name: 'x', kind: 'number' }], { numbered: true });
  writer.append(chunkOf({ x: [1, 2, 3] }), Float64Array.of(5, 2 ** 40, 9));
  const dataset = cachedDataset(writer.finish());
  assert.deepEqual(await askOnce(dataset, rowNumbersKernel, null), [5, 2 ** 40, 9]);
  await dataset.close();
});

test('shards answer in the order of their rows, and closing a dataset leaves no file', async () => {
  const row = column(140_000, (index) => index);
  const dataset = await localDataset(tableOf({ row }), { threads: 1 });
  assert.deepEqual(await askOnce(dataset, rowNumbersKernel, null), row);
  await dataset.close();
  assert.equal(existsSync(dataset.cache.folder), false);
});

test('a thread runs registered kernels only', async () => {
  const dataset = await localDataset(tableOf({ x: column(140_000, () => 1) }), { threads: 2 });
  await assert.rejects(askOnce(dataset, rowNumbersKernel, null), /no kernel named "rowNumbers"/);
  await dataset.close();
});
