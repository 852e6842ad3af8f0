import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { Binner } from '#src/models/trees/binner.js';
import { Layout, openHeap } from '#src/models/trees/heap.js';
import { drawTable, hashOf, saltOf, uniformOf } from '#src/models/trees/sampling.js';
import { edgesOf, mergeSketches, sketchOf } from '#src/models/trees/sketch.js';
import { seededRandom } from '../support/chunks.js';

const binOf = (edges, value) => (Number.isNaN(value) ? 0 : 1 + edges.filter((edge) => edge < value).length);

function countsByBin(edges, values) {
  const counts = Array(edges.length + 1).fill(0);
  for (const value of values) counts[binOf(edges, value) - 1]++;
  return counts;
}

test("a value's bin is one more than the count of edges below it", () => {
  const someEdges = fc.uniqueArray(fc.integer({ min: -300, max: 300 }), { maxLength: 254, size: 'max' });
  const someValues = fc.array(fc.oneof(fc.integer({ min: -301, max: 301 }), fc.double(), fc.constant(NaN)), {
    size: 'max',
    maxLength: 60,
  });
  const holds = fc.property(someEdges, someValues, (unsorted, cells) => {
    const [edges, values] = [Float64Array.from(unsorted).sort(), Float64Array.from([...cells, -Infinity, Infinity])];
    const layout = new Layout();
    const binner = new Binner(layout, [{ name: 'X', kind: 'number', edges }]);
    const address = layout.take(values.length);
    const heap = openHeap(layout);
    binner.write(
      heap,
      0,
      { rows: values.length, columns: new Map([['X', { kind: 'number', values }]]) },
      0,
      values.length,
      address,
    );
    assert.deepEqual(
      [...new Uint8Array(heap.buffer, address, values.length)],
      [...values].map((value) => binOf(edges, value)),
    );
  });
  fc.assert(holds, { seed: 1, numRuns: 150 });
});

test('bins hold about equal counts, whatever the scale of the values', () => {
  const random = seededRandom(1);
  for (const draw of [
    () => random() - 0.5,
    () => 1.7e12 + 1e5 * random(),
    () => random() ** -4,
    () => 29.9 + random() / 10,
  ]) {
    const values = Float64Array.from({ length: 20_000 }, draw);
    const counts = countsByBin(edgesOf(sketchOf(values), 50), values);
    assert.equal(counts.length, 50);
    assert.ok(counts.every((count) => Math.abs(count - 400) < 100));
  }
});

test('few distinct values get a bin each, and a very common one does not swallow its neighbours', () => {
  assert.deepEqual([...edgesOf(sketchOf(Float64Array.of(1, 1, 1, 1, 1, 2, 4, 4, 8)), 4)], [1.5, 3, 6]);
  const values = Float64Array.from({ length: 10_000 }, (_, row) => (row < 1000 ? row - 499.5 : 0));
  const counts = countsByBin(edgesOf(sketchOf(values), 11), values);
  assert.ok(counts.includes(9000) && counts.every((count) => count === 9000 || Math.abs(count - 100) < 5));
});

test('sketches of parts merge into the sketch of the whole, whose size is bounded', () => {
  const random = seededRandom(2);
  const values = Float64Array.from({ length: 30_000 }, (_, row) => (random() - 0.3) * (row < 100 ? 1e9 : 1));
  const parts = [values.slice(0, 50), values.slice(50, 50), values.slice(50, 9000), values.slice(9000)].map(sketchOf);
  const whole = sketchOf(values);
  assert.ok(whole.counts.length <= 4096);
  assert.deepEqual(parts.reduce(mergeSketches), whole);
  assert.deepEqual(parts.reduceRight(mergeSketches), whole);
});

test('a bootstrap leaves out 1/e of the rows, and draws each once on average', () => {
  const table = drawTable(1, true);
  assert.ok(Math.abs(table.filter((draws) => draws === 0).length / table.length - Math.exp(-1)) < 1e-4);
  assert.ok(Math.abs(table.reduce((sum, draws) => sum + draws, 0) / table.length - 1) < 1e-3);
});

test('draws under two seeds, and for rows 2^32 apart, are independent', () => {
  const drawn = (row, seed) => uniformOf(hashOf(row, saltOf(seed, 'validation'))) < 0.5;
  const rows = [...Array(40_000).keys()];
  for (const other of [(row) => drawn(row, 2), (row) => drawn(row + 2 ** 32, 1), (row) => drawn(row + 1, 1)]) {
    assert.ok(Math.abs(rows.filter((row) => drawn(row, 1) && other(row)).length / rows.length - 0.25) < 0.01);
  }
});
