// Files of many segments, so that threads parse most of them.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { withTable } from '#src/tables/open.js';
import { folderWith, lines, readAll, refusal } from '../support/tables.js';

const HEADER = 'Id,Gate,Note\n';
const FILLER = 'x'.repeat(390);
const ROWS = 50_000;
const plainRow = (id) => `${id},G${id % 7},${FILLER}`;
const csv = (content) => folderWith({ 't.csv': content })('t.csv');
const ids = (count) => Array.from({ length: count }, (_, id) => id);

test('quoted lines that look like rows stay in their cell, wherever the segments are cut', async () => {
  const note = ids(20)
    .map(() => '-1,inside,of a note')
    .join('\n');
  const noteOf = (id) => (id >= 20_000 && id < 35_000 ? note : FILLER);
  const path = csv(HEADER + lines(ROWS, (id) => `${id},G${id % 7},"${noteOf(id)}"`).trimEnd());
  const { columns, warnings } = await readAll(path, { threads: 3 });
  assert.deepEqual(columns, {
    Id: ids(ROWS),
    Gate: ids(ROWS).map((id) => `G${id % 7}`),
    Note: ids(ROWS).map(noteOf),
  });
  assert.deepEqual(warnings, []);
});

test('messages name the right lines, after segments with blank lines, repeated headers and line breaks', async () => {
  const odd = new Map([
    [16_000, ''],
    [17_000, HEADER.trim().toUpperCase()],
    [18_000, '18000,G0,"two\nlines"'],
    [30_000, '30000,G0'],
    [40_000, 'soon,G0,x'],
    [ROWS - 1, 'Total,,'],
  ]);
  const path = csv(HEADER + lines(ROWS, (id) => odd.get(id) ?? plainRow(id)));
  await assert.rejects(readAll(path, { threads: 2 }), refusal(/line 40003: Id is read as numbers, but holds "soon"/));
  const { columns, warnings } = await readAll(path, { threads: 2, type: { Id: 'number' } });
  assert.equal(columns.Id.length, ROWS - 3);
  assert.deepEqual(
    warnings.map((warning) => /line \d+\W+\w+ \w+|^1 row/.exec(warning)[0]),
    ['line 30003, is set', 'line 40003: Id is', 'line 50002, looks like', '1 row'],
  );
});

test('only the last row is taken for totals, whoever parses it', async () => {
  const warningsWithTotals = async (isTotal) => {
    const path = csv(HEADER + lines(ROWS, (id) => (isTotal(id) ? `Total,,${FILLER}` : `n${plainRow(id)}`)));
    return (await readAll(path, { threads: 2 })).warnings.join();
  };
  assert.match(await warningsWithTotals((id) => id === ROWS - 1), /line 50001, looks like totals/);
  assert.equal(await warningsWithTotals((id) => id < 20_000), '');
});

test('batches are the same with any number of threads, packed or not', async () => {
  const text = HEADER + lines(ROWS, plainRow);
  const batchesOf = (path, threads) =>
    withTable([path], { threads }, {}, async (table) => {
      const batches = [];
      for await (const batch of table.chunks(['Id', 'Gate'])) batches.push(batch);
      return batches;
    });
  const alone = await batchesOf(csv(text), 1);
  assert.ok(alone.length > 8);
  assert.deepEqual(await batchesOf(csv(text), 4), alone);
  assert.deepEqual(await batchesOf(csv(gzipSync(text, { level: 0 })), 2), alone);
});
