import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { Fenced } from '#src/log/contract.js';
import { Cursor } from '#src/log/cursor.js';
import { packRecords, unpackRecords } from '#src/log/records.js';
import { InputError } from '#src/system/errors.js';

const bytes = (text) => (text === null ? null : Buffer.from(text));

export const TOPICS = [
  { name: 'legs', partitions: 'shared', cleanup: 'compact' },
  { name: 'marks', partitions: 'one', cleanup: 'delete' },
];

/** An append of `[key, value]` pairs. */
export function append(topic, partition, pairs) {
  return {
    topic,
    partition,
    records: packRecords(pairs.map(([key, value]) => ({ key: bytes(key), value: bytes(value) }))),
  };
}

/** A partition's records from an offset to its end, as `[key, value]` pairs, and their offsets. */
export async function readAll(log, topic, partition, from = 0) {
  const found = { pairs: [], offsets: [] };
  for await (const { records, offsets } of new Cursor(log, topic, partition, from).until(
    (await log.ends(topic))[partition],
  )) {
    for (const { key, value } of unpackRecords(records)) found.pairs.push([key && `${key}`, value && `${value}`]);
    for (const offset of offsets) found.offsets.push(offset);
  }
  return found;
}

/**
 * What every log must do. `newPlace()` gives an empty place for a log, as a function that opens it for writing with
 * more options. A case closes one log before it opens the next.
 */
export function logContract(name, newPlace, options = {}) {
  const withLog = (title, check) =>
    test(title, async () => {
      const open = await newPlace();
      let log = await open({ partitions: 3 });
      const reopen = async (more = {}) => {
        await log.close();
        return (log = await open(more));
      };
      try {
        await log.ensureTopics(TOPICS);
        await check(log, reopen);
      } finally {
        await log.close();
      }
    });

  describe(name, options, () => {
    withLog('a new topic is empty, and one that was never made has no partitions', async (log) => {
      assert.deepEqual(
        [await log.partitions('legs'), await log.partitions('marks'), await log.partitions('none')],
        [3, 1, 0],
      );
      assert.deepEqual(await log.ends('legs'), [0, 0, 0]);
      const { records, next } = await log.read({ topic: 'legs', partition: 1, offset: 0 });
      assert.deepEqual([records.count, next], [0, 0]);
    });

    withLog('records come back in order, in their partition, after the log is opened again', async (log, reopen) => {
      const writer = await log.writer('w');
      const pairs = [
        ['a', '1'],
        ['Zürich', ''],
        ['gone', null],
      ];
      await writer.commit({
        appends: [append('legs', 0, pairs), append('legs', 2, [['b', '2']]), append('marks', 0, [[null, 'x']])],
      });
      await writer.commit({ appends: [append('legs', 0, [['c', '3']])] });
      await writer.close();
      const again = await reopen();
      assert.deepEqual((await readAll(again, 'legs', 0)).pairs, [...pairs, ['c', '3']]);
      assert.deepEqual((await readAll(again, 'legs', 1)).pairs, []);
      assert.deepEqual((await readAll(again, 'legs', 2)).pairs, [['b', '2']]);
      assert.deepEqual((await readAll(again, 'marks', 0)).pairs, [[null, 'x']]);
    });

    withLog('a read starts at any offset of a commit of several megabytes', async (log) => {
      const pairs = Array.from({ length: 30_000 }, (_, i) => [`key ${i}`, `${i}`.repeat(25)]);
      await (await log.writer('w')).commit({ appends: [append('legs', 1, pairs)] });
      const all = await readAll(log, 'legs', 1);
      assert.deepEqual(all.pairs, pairs);
      for (const i of [1, 12_345, 29_999]) {
        assert.deepEqual((await readAll(log, 'legs', 1, all.offsets[i])).pairs, pairs.slice(i));
      }
    });

    withLog('a seal learns where each append ended, and commits with it', async (log) => {
      const writer = await log.writer('w');
      await writer.commit({ appends: [append('legs', 0, [['a', '1']])] });
      await writer.commit({
        appends: [
          append('legs', 0, [
            ['b', '2'],
            ['c', '3'],
          ]),
          append('legs', 1, [['d', '4']]),
          append('legs', 0, [['e', '5']]),
        ],
        seal: (ends) => [append('marks', 0, [['ends', ends.join()]])],
      });
      const [first, second] = [await readAll(log, 'legs', 0), await readAll(log, 'legs', 1)];
      const ends = [first.offsets[2], second.offsets[0], first.offsets[3]].map((offset) => offset + 1);
      assert.deepEqual((await readAll(log, 'marks', 0)).pairs, [['ends', ends.join()]]);
    });

    withLog('commits that are not awaited keep their order', async (log) => {
      const writer = await log.writer('w');
      const pairs = Array.from({ length: 12 }, (_, i) => [`${i}`, 'x']);
      await Promise.all(pairs.map((pair) => writer.commit({ appends: [append('legs', 0, [pair])] })));
      assert.deepEqual((await readAll(log, 'legs', 0)).pairs, pairs);
    });

    withLog('a commit that fails halfway leaves nothing to read', async (log, reopen) => {
      const seal = () => assert.fail('halfway');
      await assert.rejects((await log.writer('w')).commit({ appends: [append('legs', 0, [['lost', '1']])], seal }));
      const again = await reopen();
      await (await again.writer('w')).commit({ appends: [append('legs', 0, [['kept', '2']])] });
      assert.deepEqual((await readAll(again, 'legs', 0)).pairs, [['kept', '2']]);
    });

    withLog('a new writer fences the old one with its id, and no other', async (log) => {
      const [old, other] = [await log.writer('w'), await log.writer('other')];
      await old.commit({ appends: [append('legs', 0, [['a', 'old']])] });
      const young = await log.writer('w');
      await assert.rejects(old.commit({ appends: [append('legs', 0, [['b', 'old']])] }), Fenced);
      await young.commit({ appends: [append('legs', 0, [['c', 'young']])] });
      await other.commit({ appends: [append('legs', 0, [['d', 'other']])] });
      assert.deepEqual(
        (await readAll(log, 'legs', 0)).pairs.map(([key]) => key),
        ['a', 'c', 'd'],
      );
    });

    withLog('a wait ends when a partition grows, at its timeout, or on its signal', async (log) => {
      const from = [0, 1].map((partition) => ({ topic: 'legs', partition, offset: 0 }));
      await log.waitForGrowth(from, 20);
      await log.waitForGrowth(from, 3_600_000, AbortSignal.timeout(20));
      const waiting = log.waitForGrowth(from, 3_600_000);
      await (await log.writer('w')).commit({ appends: [append('legs', 1, [['a', '1']])] });
      assert.equal(await Promise.race([waiting.then(() => 'woke'), sleep(30_000, 'slept on', { ref: false })]), 'woke');
    });

    withLog('topics keep their partitions, and other numbers or cleanups are refused', async (_, reopen) => {
      const unasked = await reopen();
      await unasked.ensureTopics([...TOPICS, { name: 'more', partitions: 'shared', cleanup: 'compact' }]);
      assert.equal(await unasked.partitions('more'), 3);
      await assert.rejects(unasked.ensureTopics([{ ...TOPICS[0], cleanup: 'delete' }]), InputError);
      await assert.rejects((await reopen({ partitions: 2 })).ensureTopics(TOPICS), /legs.*3 partitions/s);
    });

    withLog('a schema keeps its id, and an unknown id has no schema', async (log, reopen) => {
      const schema = { type: 'record', name: 'Leg', fields: [{ name: 'to', type: 'string' }] };
      const id = await log.schemas.register('legs', JSON.stringify(schema));
      const again = await reopen();
      assert.equal(await again.schemas.register('legs', JSON.stringify(schema)), id);
      assert.deepEqual(JSON.parse(await again.schemas.lookup(id)), schema);
      assert.equal(await again.schemas.lookup(987_654), undefined);
    });

    withLog('a lone member works on every partition, and fenced work starts again', async (log) => {
      const started = [];
      await log.share('group', 'legs', async (partition) => {
        const isFirstTry = !started.includes(partition);
        started.push(partition);
        if (partition === 1 && isFirstTry) throw new Fenced('taken over');
      });
      assert.deepEqual(started.sort(), [0, 1, 1, 2]);
    });

    withLog('work that fails revokes the rest', async (log) => {
      const revoked = [];
      const work = async (partition, signal) => {
        if (partition === 2) return sleep(50).then(() => assert.fail('broken'));
        await sleep(60_000, undefined, { signal }).catch(() => revoked.push(partition));
      };
      await assert.rejects(log.share('group', 'legs', work), /broken/);
      assert.deepEqual(revoked.sort(), [0, 1]);
    });
  });
}
