import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Handouts } from '#src/runtime/handouts.js';

/** Which of these requests had to make their value. */
function madeFor(takers, room, keys) {
  const handouts = Object.assign(new Handouts(), { takers });
  const made = [];
  const make = (key) => (made.push(key), key.toUpperCase());
  for (const key of keys)
    assert.equal(
      handouts.take(key, room, () => make(key)),
      key.toUpperCase(),
    );
  return made.join('');
}

test('a value is made once for all takers, and is then let go', () => {
  assert.equal(madeFor(3, 5, 'ababab'), 'ab');
  assert.equal(madeFor(3, 5, 'aaaa'), 'aa');
  assert.equal(madeFor(1, 5, 'aa'), 'aa');
});

test('a taker who lags by more than the room makes its own', () => {
  assert.equal(madeFor(2, 2, 'abccba'), 'abca');
});
