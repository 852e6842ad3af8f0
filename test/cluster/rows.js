import assert from 'node:assert/strict';
import { seededRandom } from '../support/chunks.js';
import { saved } from '../support/replayed.js';

export const FORMULA = 'Late ~ Carrier + `Wind speed` + F(Hour)';

/** A made-up table with missing cells, a rare level, and names that Avro does not allow. Gives its path. */
export function savedRows(count, seed = 1) {
  const random = seededRandom(seed);
  const lines = Array.from({ length: count }, (_, row) => {
    const [carrier, wind, hour] = [Math.floor(random() * 4), 30 * random(), 6 + Math.floor(random() * 12)];
    const delay = Math.round(3 * carrier + wind / 2 + hour + 40 * (random() - 0.7));
    const name = row >= count - 40 ? 'Zéphyr' : ['AA', 'DL', 'UA', 'WN'][carrier];
    return [Number(delay >= 15), delay, name, row % 97 === 0 ? '' : wind.toFixed(2), hour].join();
  });
  return saved(`Late,Arr.Delay,Carrier,Wind speed,Hour\n${lines.join('\n')}\n`, 'rows.csv');
}

/** The same structure and texts, with numbers that agree to nine digits. */
export function assertAlike(actual, expected, path = 'result') {
  if (typeof expected === 'number') {
    const gap = Math.abs(actual - expected);
    return assert.ok(gap <= 1e-9 * Math.max(1, Math.abs(expected)), `${path} is ${actual}, not ${expected}`);
  }
  if (expected === null || typeof expected !== 'object') return assert.equal(actual, expected, path);
  assert.deepEqual(Object.keys(actual).sort(), Object.keys(expected).sort(), path);
  for (const key of Object.keys(expected)) assertAlike(actual[key], expected[key], `${path}.${key}`);
}
