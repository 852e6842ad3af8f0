import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { shortestFloat } from '#src/system/floats.js';

function plainShortest(float) {
  let decimals = 0;
  while (Math.fround(Number(float.toFixed(decimals))) !== float) decimals++;
  return Number(float.toFixed(decimals));
}

test('a float is written with the fewest decimals that read back as it', () => {
  const anyFloat = fc.float({ min: 2 ** -19, max: 2 ** 30, noNaN: true });
  const typed = fc.tuple(fc.integer({ min: 1, max: 99_999 }), fc.nat(5)).map(([digits, n]) => digits / 10 ** n);
  const agrees = (size, sign) => {
    const float = Math.fround(sign * size);
    assert.equal(shortestFloat(float), plainShortest(float));
  };
  fc.assert(fc.property(fc.oneof(anyFloat, typed), fc.constantFrom(1, -1), agrees), { seed: 1, numRuns: 20_000 });
});
