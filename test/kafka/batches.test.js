import assert from 'node:assert/strict';
import { test } from 'node:test';
import { crc32c } from '@node-rs/crc32';
import fc from 'fast-check';
import snappy from 'snappyjs';
import { assignPartitions } from '#src/log/kafka/assignment.js';
import { decodeBatches } from '#src/log/kafka/decodeBatches.js';
import { decompress } from '#src/log/kafka/decompress.js';
import { encodeBatch, splitToFit } from '#src/log/kafka/encodeBatch.js';
import { load } from '#src/log/kafka/kafkajs.js';
import { packRecords, unpackRecords } from '#src/log/records.js';

const { RecordBatch } = load('protocol/recordBatch/v0');
const Record = load('protocol/recordBatch/record/v0');

const SEEDED = { seed: 1987, numRuns: 60 };
const HEADER = { producerId: 7n, producerEpoch: 3, sequence: 40, timestamp: 1_700_000_000_000 };
// Lengths around those at which a varint grows.
const length = fc.oneof(fc.nat(140), fc.integer({ min: 8170, max: 8200 }));
const part = fc.option(fc.tuple(length, fc.nat(255)).map(([size, byte]) => Buffer.alloc(size, `${byte}`)));
const pair = fc.tuple(part, part).map(([key, value]) => ({ key, value }));
const pairs = fc.array(pair, { minLength: 1, maxLength: 150, size: 'max' });

/** A batch as kafkajs encodes it. */
async function theirBatch(records, options = {}) {
  const encoded = records.map((record, offsetDelta) => Record({ offsetDelta, ...record }));
  return (await RecordBatch({ records: encoded, lastOffsetDelta: records.length - 1, ...options })).buffer;
}

test('a batch has the same bytes as kafkajs would send', () =>
  fc.assert(
    fc.asyncProperty(pairs, async (records) => {
      const theirs = await theirBatch(records, {
        transactional: true,
        producerId: 7,
        producerEpoch: 3,
        firstSequence: 40,
        firstTimestamp: HEADER.timestamp,
        maxTimestamp: HEADER.timestamp,
        partitionLeaderEpoch: -1,
      });
      assert.deepEqual(encodeBatch(packRecords(records), HEADER), theirs);
    }),
    SEEDED,
  ));

test("kafkajs's batches read back from any offset, whatever their headers and times", () =>
  fc.assert(
    fc.asyncProperty(pairs, fc.nat(150), fc.nat(1), async (records, skip, compression) => {
      const dressed = records.map((record, i) => ({ ...record, headers: { trace: 'x' }, timestampDelta: i * 1e9 }));
      const firstOffset = 2 ** 33;
      const read = decodeBatches(await theirBatch(dressed, { firstOffset, compression }), [], firstOffset + skip);
      assert.deepEqual(unpackRecords(read.records), records.slice(skip));
      assert.deepEqual([...read.offsets], records.map((_, i) => firstOffset + i).slice(skip));
    }),
    SEEDED,
  ));

test('records are cut into batches that fit the limit, and none is lost', () =>
  fc.assert(
    fc.property(pairs, fc.integer({ min: 100, max: 40_000 }), (records, limit) => {
      const runs = splitToFit(packRecords(records), limit);
      assert.deepEqual(runs.flatMap(unpackRecords), records);
      for (const run of runs) assert.ok(run.count === 1 || encodeBatch(run, HEADER).length <= limit);
    }),
    SEEDED,
  ));

test('an aborted transaction is passed over up to its marker, and a batch cut short is left for the next read', async () => {
  const data = (firstOffset, producerId, key) =>
    theirBatch([{ key }], { firstOffset, producerId, transactional: true });
  const marker = async (firstOffset, producerId, type) => {
    const batch = await data(firstOffset, producerId, Buffer.from([0, 0, 0, type]));
    batch[22] |= 0x20;
    batch.writeUInt32BE(crc32c(batch.subarray(21)), 17);
    return batch;
  };
  const batches = await Promise.all([
    data(0, 1, 'before'),
    marker(1, 1, 1),
    data(2, 1, 'aborted'),
    data(3, 2, 'beside'),
    data(4, 1, 'aborted too'),
    marker(5, 1, 0),
    data(6, 1, 'after'),
    data(7, 1, 'cut short'),
  ]);
  const read = decodeBatches(Buffer.concat(batches).subarray(0, -3), [{ producerId: 1, firstOffset: 2 }], 0);
  assert.deepEqual(
    unpackRecords(read.records).map(({ key }) => `${key}`),
    ['before', 'beside', 'after'],
  );
  assert.equal(read.next, 7);
});

test('a batch with a flipped bit is refused', async () => {
  const batch = await theirBatch([{ key: 'a', value: 'b' }]);
  batch[batch.length - 2] ^= 1;
  assert.throws(() => decodeBatches(batch, [], 0), /checksum/);
});

test("snappy reads in the Java client's framing", () => {
  const blocks = ['fog ', 'and rain'].map((text) => snappy.compress(Buffer.from(text)));
  const framed = blocks.flatMap((block) => [Buffer.from([0, 0, 0, block.length]), block]);
  const header = Buffer.from('82534e41505059000000000100000001', 'hex');
  assert.equal(`${decompress(2, Buffer.concat([header, ...framed]))}`, 'fog and rain');
});

test('in two rounds a group has shared all partitions evenly, and never gave one that another held', () => {
  const holders = fc.array(fc.nat(6), { minLength: 1, maxLength: 24 });
  fc.assert(
    fc.property(holders, fc.integer({ min: 1, max: 6 }), (holderOf, members) => {
      const all = [...holderOf.keys()];
      let claims = Array.from({ length: members }, (_, i) => ({
        memberId: `${i}`,
        holds: all.filter((partition) => holderOf[partition] === i),
      }));
      for (let round = 0; round < 2; round++) {
        const given = assignPartitions(claims, all.length);
        for (const { memberId, holds } of claims) {
          for (const [other, theirs] of given)
            assert.ok(other === memberId || !theirs.some((one) => holds.includes(one)));
        }
        claims = [...given].map(([memberId, holds]) => ({ memberId, holds }));
      }
      assert.deepEqual(
        claims.flatMap(({ holds }) => holds).sort((a, b) => a - b),
        all,
      );
      const sizes = claims.map(({ holds }) => holds.length);
      assert.ok(Math.max(...sizes) - Math.min(...sizes) <= 1);
    }),
    { ...SEEDED, numRuns: 2000 },
  );
});
