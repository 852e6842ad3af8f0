import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { Fenced } from '#src/log/contract.js';
import { Broker, createErrorFromCode } from '#src/log/kafka/kafkajs.js';
import { openLog } from '#src/log/open.js';
import { InputError } from '#src/system/errors.js';
import { useKafka } from '../support/kafka.js';
import { append, logContract, readAll, TOPICS } from '../support/logContract.js';
import { python, skipWithoutPython, withKafkajs } from './clients.js';
import { openGate } from './gate.js';
import { until } from './until.js';

const { skip, fresh, registry } = await useKafka();

function newPlace() {
  const { options } = fresh();
  return (more) => openLog({ ...options, ...more }, 'write');
}

logContract('the Kafka log', newPlace, { skip });

/** A new log with the contract's topics, closed when the test ends. */
async function opened(t, more = {}, watch = {}) {
  const options = { ...fresh().options, partitions: 3, ...more };
  const log = await openLog(options, 'write', watch);
  t.after(() => log.close());
  await log.ensureTopics(TOPICS);
  return { log, options, legs: `${options.prefix}legs` };
}

// The broker gives this answer only in one instant of a takeover, so the test supplies it.
test('a commit that meets a takeover halfway is fenced, although Kafka calls it UNKNOWN', { skip }, async (t) => {
  const { log } = await opened(t);
  const writer = await log.writer('w');
  const meetTakeover = async () => {
    await log.writer('w');
    throw createErrorFromCode(-1);
  };
  t.mock.method(Broker.prototype, 'endTxn', meetTakeover, { times: 1 });
  await assert.rejects(writer.commit({ appends: [append('legs', 0, [['late', '1']])] }), Fenced);
  assert.deepEqual((await readAll(log, 'legs', 0)).pairs, []);
});

describe('topics on Kafka', { skip }, () => {
  const create = (options, name, numPartitions, config) =>
    withKafkajs(options, 'admin', (admin) => {
      const configEntries = Object.entries(config).map(([name, value]) => ({ name, value }));
      const topic = options.prefix + name;
      return admin.createTopics({ topics: [{ topic, numPartitions, configEntries }], waitForLeaders: false });
    });

  test('a topic whose retention would delete flights is refused, and so is one with other partitions', async (t) => {
    const { log, options } = await opened(t, { partitions: undefined });
    await create(options, 'expiring', 6, { 'cleanup.policy': 'compact,delete' });
    await create(options, 'narrow', 2, { 'cleanup.policy': 'compact' });
    await until('both exist', async () => (await log.partitions('narrow')) && log.partitions('expiring'));
    const ensure = (name) => log.ensureTopics([{ ...TOPICS[0], name }]);
    await assert.rejects(ensure('expiring'), /expiring has cleanup.policy=compact,delete.*Set cleanup.policy=compact/);
    await assert.rejects(ensure('narrow'), /narrow has 2 partitions, but .*legs has 6/);
  });

  test('more replicas than brokers are refused by the name of the flag', async (t) => {
    await assert.rejects(opened(t, { replicationFactor: 99 }), /--replication-factor is 99/);
  });

  test("batches shrink to a topic's size limit, and a record above it fails its commit by name", async (t) => {
    const { log, options } = await opened(t);
    await create(options, 'small', 1, { 'max.message.bytes': '2000' });
    await until('it exists', () => log.partitions('small'));
    const writer = await log.writer('w');
    const pairs = Array.from({ length: 300 }, (_, i) => [`${i}`, 'x'.repeat(i)]);
    await writer.commit({ appends: [append('small', 0, pairs)] });
    const oversized = [
      append('small', 0, [
        ['lost', '1'],
        ['big', 'x'.repeat(3000)],
      ]),
    ];
    await assert.rejects(writer.commit({ appends: oversized }), /too large for .*small.*max.message.bytes/);
    await assert.rejects(writer.commit({ appends: [append('small', 0, [['later', '1']])] }));
    assert.deepEqual((await readAll(log, 'small', 0)).pairs, pairs);
  });

  test('a record of several megabytes is written and read', async (t) => {
    const { log } = await opened(t);
    const pairs = [
      ['model', 'w'.repeat(5 << 20)],
      ['next', '1'],
    ];
    await (await log.writer('w')).commit({ appends: [append('legs', 0, pairs)] });
    assert.deepEqual((await readAll(log, 'legs', 0)).pairs, pairs);
  });

  test('a read from below what retention has left goes on at the first record, with a warning', async (t) => {
    const warnings = [];
    const { log, options } = await opened(t, {}, { warn: (line) => warnings.push(line) });
    await (
      await log.writer('w')
    ).commit({
      appends: [
        append(
          'marks',
          0,
          [...'abcd'].map((key) => [key, '']),
        ),
      ],
    });
    const deletion = { topic: `${options.prefix}marks`, partitions: [{ partition: 0, offset: '3' }] };
    await withKafkajs(options, 'admin', async (admin) => {
      await admin.fetchTopicOffsets(deletion.topic);
      await admin.deleteTopicRecords(deletion);
    });
    assert.deepEqual((await readAll(log, 'marks', 0, 1)).pairs, [['d', '']]);
    assert.match(warnings.join(), /deleted offsets 1 to 2 of .*marks\/0/);
  });

  test("the ends wait for another program's open transaction, and what it aborts is never read", async (t) => {
    const { log, options, legs } = await opened(t);
    const strangerOptions = { transactionalId: `${legs}-stranger`, retry: { initialRetryTime: 20, retries: 50 } };
    const interleave = async (stranger) => {
      const open = await stranger.transaction();
      await open.send({ topic: legs, messages: [{ partition: 0, key: 'undecided', value: '1' }] });
      await (await log.writer('w')).commit({ appends: [append('legs', 0, [['behind it', '2']])] });
      assert.equal((await log.read({ topic: 'legs', partition: 0, offset: 0 })).records.count, 0);
      const reading = readAll(log, 'legs', 0);
      await sleep(200);
      await open.abort();
      assert.deepEqual((await reading).pairs, [['behind it', '2']]);
    };
    await withKafkajs(options, 'producer', interleave, strangerOptions);
  });

  test("Kafka's lag tools see the consumed offsets of a commit, and not those of a fenced one", async (t) => {
    const { log, options, legs } = await opened(t);
    const upTo = (offset) => ({
      appends: [],
      consumed: { group: 'g', positions: [{ topic: 'legs', partition: 1, offset }] },
    });
    const writer = await log.writer('w');
    await writer.commit(upTo(41));
    await log.writer('w');
    await assert.rejects(writer.commit(upTo(99)), Fenced);
    const [{ partitions }] = await withKafkajs(options, 'admin', (admin) =>
      admin.fetchOffsets({ groupId: `${options.prefix}g`, topics: [legs] }),
    );
    assert.equal(partitions.find(({ partition }) => partition === 1).offset, '41');
  });

  test('offsets that came too soon after the last follow by themselves, or when the writer closes', async (t) => {
    const { log, options, legs } = await opened(t);
    const writer = await log.writer('w');
    const consume = (offset) =>
      writer.commit({
        appends: [append('legs', 0, [['k', 'v']])],
        consumed: { group: 'g', positions: [{ topic: 'legs', partition: 0, offset }] },
      });
    await withKafkajs(options, 'admin', async (admin) => {
      const stored = async () => {
        const [{ partitions }] = await admin.fetchOffsets({ groupId: `${options.prefix}g`, topics: [legs] });
        return Number(partitions.find(({ partition }) => partition === 0).offset);
      };
      await consume(1);
      await consume(2);
      for (let tries = 0; tries < 200 && (await stored()) < 2; tries++) await sleep(100);
      assert.equal(await stored(), 2);
      await consume(3);
      await writer.close();
      assert.equal(await stored(), 3);
    });
  });

  test("librdkafka's gzip, snappy, lz4 and zstd batches all read", { skip: skipWithoutPython() }, async (t) => {
    const { log, options, legs } = await opened(t);
    const codecs = ['gzip', 'snappy', 'lz4', 'zstd'];
    const program = `
import sys, confluent_kafka
for codec in sys.argv[3:]:
    producer = confluent_kafka.Producer({"bootstrap.servers": sys.argv[1], "compression.type": codec, "linger.ms": 200})
    for i in range(4000):
        producer.produce(sys.argv[2], key=f"{codec} {i}", value=f"{i * i} " * 20, partition=0, headers={"a": "b"})
    assert producer.flush() == 0`;
    await python(['-c', program, options.brokers.join(), legs, ...codecs]);
    const sent = codecs.flatMap((codec) =>
      Array.from({ length: 4000 }, (_, i) => [`${codec} ${i}`, `${i * i} `.repeat(20)]),
    );
    assert.deepEqual((await readAll(log, 'legs', 0)).pairs, sent);
  });
});

describe('a consumer group', { skip }, () => {
  /** Members that work until revoked. `overlaps` lists partitions that two held at once. */
  function members(log, topic) {
    const holders = new Map();
    const [starts, overlaps] = [[], []];
    const join = (name) => {
      const stop = new AbortController();
      const work = async (partition, revoked) => {
        if (holders.has(partition)) overlaps.push(partition);
        holders.set(partition, name);
        starts.push(name);
        await sleep(600_000, undefined, { signal: revoked }).catch(() => sleep(300));
        holders.delete(partition);
      };
      const sharing = log.share('g', topic, work, stop.signal);
      return () => (stop.abort(), sharing);
    };
    const holding = (names) => until(`the holders are ${names}`, () => [...holders.values()].sort().join('') === names);
    return { join, holding, starts, overlaps };
  }

  test('a newcomer takes its share after the holder has stopped, and the other partitions work on', async (t) => {
    const { join, holding, starts, overlaps } = members((await opened(t)).log, 'legs');
    const leaveA = join('a');
    await holding('aaa');
    const leaveB = join('b');
    await holding('aab');
    await leaveA();
    await holding('bbb');
    await leaveB();
    assert.deepEqual([starts.join(''), overlaps], ['aaabbb', []]);
  });

  test('a second member on one partition stands by, and takes over when the first leaves', async (t) => {
    const { log, options } = await opened(t);
    const { join, holding, starts } = members(log, 'marks');
    const leaveA = join('a');
    await holding('a');
    const leaveB = join('b');
    await withKafkajs(options, 'admin', (admin) =>
      until('the group is stable with both', async () => {
        const [group] = (await admin.describeGroups([`${options.prefix}g`])).groups;
        return group.state === 'Stable' && group.members.length === 2;
      }),
    );
    assert.deepEqual(starts, ['a']);
    await leaveA();
    await holding('b');
    await leaveB();
  });
});

describe('the registry', { skip }, () => {
  const leg = (type) => JSON.stringify({ type: 'record', name: 'Leg', fields: [{ name: 'to', type }] });

  test('a schema goes under the subject <topic>-value, and one that cannot read the old records is refused', async (t) => {
    const { log, legs } = await opened(t);
    await log.schemas.register('legs', leg('string'));
    assert.equal((await fetch(`${registry.url}/subjects/${legs}-value/versions/latest`)).status, 200);
    await assert.rejects(
      log.schemas.register('legs', leg('int')),
      (error) => error instanceof InputError && /not compatible/.test(error.message),
    );
  });

  test('an outage is waited for, with one warning, and never taken for a missing schema', async (t) => {
    const id = await (await opened(t)).log.schemas.register('legs', leg('string'));
    const gate = await openGate(registry.url);
    const warnings = [];
    const { log } = await opened(t, { registry: gate.url }, { warn: (line) => warnings.push(line) });
    gate.outage = 'hang up';
    const lookup = log.schemas.lookup(id);
    await until('it warns', () => warnings.length);
    gate.outage = 503;
    await assert.rejects(log.schemas.lookup(id, AbortSignal.timeout(400)), { name: 'AbortError' });
    gate.outage = undefined;
    assert.deepEqual([await lookup, warnings.length], [leg('string'), 1]);
    gate.outage = 404;
    await assert.rejects(log.schemas.lookup(id + 1000), /HTTP 404.*Check that --registry/);
  });

  test('the password comes from its flag or the URL, and a wrong one is named without being shown', async (t) => {
    const gate = await openGate(registry.url, 'ops:p@ss:word');
    const register = async (more) => (await opened(t, more)).log.schemas.register('legs', leg('string'));
    const at = (password) => gate.url.replace('//', `//ops:${password}@`);
    assert.equal(
      await register({ registry: gate.url, registryAuth: 'ops:p@ss:word' }),
      await register({ registry: at('p%40ss%3Aword') }),
    );
    await assert.rejects(
      register({ registry: at('hunter2') }),
      ({ message }) => /HTTP 401/.test(message) && !/hunter2/.test(message),
    );
  });
});
