import assert from 'node:assert/strict';
import { test } from 'node:test';
import { summarize } from '#src/models/summary/summarize.js';
import { assertClose, withDataset } from '../support/fits.js';

const summaryOf = (data, formula, how) => withDataset(data, (dataset) => summarize(dataset, { formula }), how);
const small = { delay: [2, 4, null, 9, 5], day: ['Sun', 'Sun', 'Mon', 'Mon', null], hour: [10, 9, 9, 9, 9] };

test('a number has its moments, and a factor its counts in level order', async () => {
  const { variables } = await summaryOf(small, '~ delay + day');
  assert.deepEqual(variables, [
    { name: 'delay', kind: 'number', valid: 4, missing: 1, mean: 5, sd: Math.sqrt(26 / 3), min: 2, max: 9 },
    {
      name: 'day',
      kind: 'factor',
      valid: 4,
      missing: 1,
      levelCount: 2,
      levels: [
        { level: 'Mon', count: 2 },
        { level: 'Sun', count: 2 },
      ],
    },
  ]);
});

test('a number by a factor, and counts by two factors, keep the rows with a missing level', async () => {
  const { groups } = await summaryOf(small, '~ delay:day + day:F(hour)');
  const rows = (group, ...fields) => group.cells.map((cell) => [...cell.levels, ...fields.map((field) => cell[field])]);
  assert.deepEqual(rows(groups[0], 'mean', 'sd', 'missing'), [
    ['Mon', 9, null, 1],
    ['Sun', 3, Math.SQRT2, 0],
    [null, 5, null, 0],
  ]);
  assert.deepEqual(rows(groups[1], 'count'), [
    ['Mon', '9', 2],
    ['Sun', '9', 1],
    ['Sun', '10', 1],
    [null, '9', 1],
  ]);
});

test('shards merge to the exact spread of large numbers, and ids are counted without being listed', async () => {
  const rows = Array.from({ length: 140_000 }, (_, row) => row);
  const data = { stamp: rows.map((row) => 1e12 + row), id: rows.map((row) => `id${row}`) };
  const [stamp, id] = (await summaryOf(data, undefined, { threads: 2 })).variables;
  assertClose(stamp.sd, Math.sqrt((140_000 * 140_001) / 12), 1e-12);
  assert.deepEqual([stamp.mean, stamp.max], [1e12 + 69_999.5, 1e12 + 139_999]);
  assert.deepEqual([id.valid, id.levelCount, id.levels], [140_000, null, []]);
});

test('a term with two numbers is refused', () => assert.rejects(summaryOf(small, '~ delay:hour'), /F\(hour\)/));
