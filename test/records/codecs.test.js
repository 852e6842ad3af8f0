import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import avro from 'avsc';
import fc from 'fast-check';
import kafkajs from 'kafkajs';
import { decodeEach } from '#src/avro/decode.js';
import { Outbox } from '#src/avro/topic.js';
import { partitionOf } from '#src/log/partitioner.js';
import { packRecords, unpackRecords } from '#src/log/records.js';
import { flightChunk, SCORED_COLUMNS } from '#src/records/columns.js';
import * as topics from '#src/records/topics.js';

const HEADER = Buffer.from([0, 0, 0, 1, 2]);
const schemaOf = (topic) =>
  JSON.parse(readFileSync(new URL(`../../schemas/${topic.codec.schema}.avsc`, import.meta.url)));

function arbitrary(type) {
  if (Array.isArray(type)) return fc.option(arbitrary(type[1]));
  if (type.type === 'record') return fc.record(Object.fromEntries(type.fields.map((f) => [f.name, arbitrary(f.type)])));
  if (type.type === 'array') return fc.array(arbitrary(type.items), { maxLength: 3 });
  if (type.type === 'enum') return fc.constant('landed');
  if (type.logicalType) return fc.oneof(fc.integer({ min: -200, max: 200 }), fc.integer({ min: -5e12, max: 1e13 }));
  const finite = { noNaN: true, noDefaultInfinity: true };
  const string = fc.oneof(fc.string({ maxLength: 8 }), fc.string({ unit: 'grapheme', maxLength: 90, size: 'max' }));
  return { string, int: fc.integer(), boolean: fc.boolean(), double: fc.double(finite), float: fc.float(finite) }[type];
}

/** Takes out what the schema allows and the codecs refuse or mend. */
function sound(record) {
  if ('ArrDel15' in record) record.ArrDel15 = (record.ArrDel15 ?? 0) & 1;
  for (const end of ['Origin', 'Dest']) if (`WeatherHour${end}` in record) record[`WeatherHour${end}`] ??= 0;
  return record;
}

function decode(topic, values) {
  const found = { records: [], refusals: [] };
  const records = packRecords(values.map((value) => ({ key: null, value: value && Buffer.concat([HEADER, value]) })));
  const refuse = (index, reason) => found.refusals.push([index, reason]);
  decodeEach(topic.codec, { records, refusals: new Map() }, (record) => found.records.push(record), refuse);
  return found;
}

for (const name of ['flights', 'departures', 'outcomes', 'weather', 'enriched', 'scored']) {
  test(`the codec of ${name} reads what avsc writes, and writes the same bytes`, () => {
    const topic = topics[name];
    const type = avro.Type.forSchema(schemaOf(topic));
    const check = (flat) => {
      const values = flat.map((record) => type.toBuffer(record));
      const { records, refusals } = decode(topic, values);
      assert.deepEqual(refusals, []);
      const [{ records: packed }] = new Outbox(topic, { schemaId: 258, partitions: 1 }).pack(records);
      unpackRecords(packed).forEach(({ key, value }, i) => {
        assert.deepEqual(value, Buffer.concat([HEADER, values[i]]));
        assert.equal(`${key}`, topic.keyOf(records[i]));
        if (!['enriched', 'scored'].includes(name)) assert.deepEqual(records[i], { ...flat[i] });
      });
    };
    fc.assert(fc.property(fc.array(arbitrary(schemaOf(topic)).map(sound), { minLength: 1 }), check), {
      seed: 5,
      numRuns: 25,
    });
  });
}

test('each column of a scored flight has the value of the Avro field with its name', () => {
  const schema = schemaOf(topics.scored);
  const [flat] = fc.sample(arbitrary(schema).map(sound), { seed: 9, numRuns: 1 });
  const { records } = decode(topics.scored, [avro.Type.forSchema(schema).toBuffer(flat)]);
  const names = SCORED_COLUMNS.map(({ name }) => name);
  assert.deepEqual(
    names,
    Object.keys(flat).filter((name) => name !== 'Reasons'),
  );
  for (const [name, column] of flightChunk(records, names).columns) {
    const text = column.levels?.[column.codes[0]] ?? null;
    if (column.kind === 'number') assert.equal(column.values[0], Number(flat[name] ?? NaN), name);
    else assert.equal(typeof flat[name] === 'number' ? Date.parse(text) : text, flat[name], name);
  }
});

test('a value that is cut short, too long or in microseconds is refused, and its neighbours are read', () => {
  const type = avro.Type.forSchema(schemaOf(topics.outcomes));
  const outcome = { FlightId: 'a', Origin: 'JFK', Time: 1.5e12, Status: 'landed', ArrDelay: 15, ArrDel15: null };
  const good = type.toBuffer(outcome);
  const bad = [good.subarray(0, 9), Buffer.concat([good, good]), type.toBuffer({ ...outcome, Time: 1.5e15 })];
  const { records, refusals } = decode(topics.outcomes, [good, ...bad, null, good]);
  assert.deepEqual(
    records,
    [0, 1].map(() => ({ ...outcome, ArrDel15: 1 })),
  );
  assert.deepEqual(
    refusals.map(([index]) => index),
    [1, 2, 3],
  );
  assert.match(refusals[2][1], /not in milliseconds/);
});

test("an airport goes to the partition that Kafka's default partitioner chooses", () => {
  const theirs = kafkajs.Partitioners.DefaultPartitioner();
  const partitionMetadata = Array.from({ length: 7 }, (_, partitionId) => ({ partitionId, leader: 0 }));
  for (const key of ['JFK', 'ORD', 'LAX', 'GUM', 'A', 'KJFK', '12478', 'a longer key']) {
    assert.equal(partitionOf(key, 7), theirs({ topic: 't', partitionMetadata, message: { key } }), key);
  }
});
