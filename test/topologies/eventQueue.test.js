import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { EventQueue } from '#src/state/eventQueue.js';

test('the queue gives what a plain sort does, whether few or many records share an instant', () => {
  const offsets = fc.constantFrom(0, 0, 0, 1, 59_999, 60_000, 120_001);
  const event = fc.record({ time: offsets.map((offset) => 9e12 + offset), key: fc.nat(300).map(String) });
  const check = (events, offset) => {
    const queue = new EventQueue();
    events.forEach(({ time, key }, i) => queue.add(time, key, i));
    const expected = [...events.keys()]
      .filter((i) => events.findLastIndex(({ time, key }) => time === events[i].time && key === events[i].key) === i)
      .sort((a, b) => events[a].time - events[b].time || (events[a].key < events[b].key ? -1 : 1));
    const due = expected.filter((i) => events[i].time < 9e12 + offset);
    assert.deepEqual([queue.takeBefore(9e12 + offset), queue.takeBefore(Infinity)], [due, expected.slice(due.length)]);
  };
  fc.assert(fc.property(fc.array(event, { maxLength: 250, size: 'max' }), offsets, check), { seed: 4, numRuns: 40 });
});
