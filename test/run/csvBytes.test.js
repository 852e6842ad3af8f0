import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { csvLine } from '#src/files/csvCell.js';
import { CsvBytes } from '#src/run/csvBytes.js';
import { SpillBuckets } from '#src/system/spillBuckets.js';

function written(method, value) {
  const out = new CsvBytes();
  out[method](value);
  out.endRow();
  return out.take().toString();
}

const check = (values, holds) => fc.assert(fc.property(values, holds), { seed: 2, numRuns: 400 });

test('text and numbers come out as the plain writer gives them', () => {
  const texts = fc.oneof(fc.string(), fc.string({ unit: 'grapheme' }), fc.constantFrom('=1+1', '-a', '-1', null));
  check(texts, (text) => assert.equal(written('text', text), csvLine([text])));
  check(fc.oneof(fc.integer(), fc.double()), (number) => assert.equal(written('number', number), csvLine([number])));
});

test('a time comes out in ISO 8601', () => {
  const times = fc.oneof(
    fc.integer({ min: -1e12, max: 4e12 }),
    fc.integer({ min: 0, max: 4e7 }).map((n) => n * 60_000),
  );
  check(times, (time) => assert.equal(written('time', time), `${new Date(time).toISOString().replace('.000', '')}\n`));
});

test('a 32-bit float reads back as itself, from few digits', () => {
  assert.deepEqual(
    [0.1, -12.25, 0.003].map((x) => written('float', Math.fround(x))),
    ['0.1\n', '-12.25\n', '0.003\n'],
  );
  const floats = fc.oneof(
    fc.float({ noNaN: true }),
    fc.integer().map((n) => Math.fround(n / 77_777)),
  );
  check(floats, (float) => assert.ok(Math.fround(Number(written('float', float))) === float));
});

test('numbers that were spilled to disk come back in order', () => {
  const buckets = new SpillBuckets(10);
  const expected = [[], [], []];
  for (let i = 0; i < 100; i++) {
    buckets.push((i * i) % 3, [i, i / 7]);
    expected[(i * i) % 3].push(i, i / 7);
  }
  assert.deepEqual(
    [0, 1, 2].map((key) => [...buckets.get(key)]),
    expected,
  );
  buckets.close();
});
