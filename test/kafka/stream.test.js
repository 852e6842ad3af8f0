// To compare the logs on all of ../shared/data/nyc-2017: FULL_YEAR=1 node --test test/kafka/stream.test.js
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { before, describe, test } from 'node:test';
import avro from 'avsc';
import { transformSync } from 'esbuild';
import { groundstopJson, PYTHON, realData, ROOT } from '../support/cli.js';
import { useKafka } from '../support/kafka.js';
import { environmentOf, python, skipWithoutPython, stableMembers, withKafkajs } from './clients.js';
import { Fleet } from './fleet.js';
import { openGate } from './gate.js';
import { checkFitSurvivesCompaction, checkSameScores } from './parity.js';
import { assertSameScores, embeddedRun, recordsOf, sampleDays, withLog } from './scores.js';
import { until } from './until.js';

const { skip, fresh, registry } = await useKafka();

const schemaOf = (name) => JSON.parse(readFileSync(join(ROOT, `schemas/${name}.avsc`), 'utf8'));

async function valuesOf(options, topic, schema) {
  const type = avro.Type.forSchema(schemaOf(schema));
  return (await recordsOf(options, topic)).map(([, bytes]) => ({ ...type.fromBuffer(bytes) }));
}

/** Runs an example consumer until it has printed as many scores as there are, and checks them. */
async function checkConsumer(options, program, args) {
  const byId = (a, b) => a.FlightId.localeCompare(b.FlightId);
  const scores = await valuesOf(options, 'scored', 'scored');
  const child = spawn(program, args, { cwd: ROOT, env: { ...process.env, ...environmentOf(options) } });
  const output = { stdout: '', stderr: '' };
  for (const name in output) child[name].on('data', (text) => (output[name] += text));
  const ended = once(child, 'close');
  try {
    await until(
      'it has printed them all',
      () => child.exitCode !== null || output.stdout.split('\n').length > scores.length,
    );
  } finally {
    child.kill('SIGINT');
  }
  assert.deepEqual(await ended, [0, null], output.stderr);
  assert.deepEqual(
    output.stdout
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line))
      .sort(byId),
    scores.map(({ FlightId, Probability, Model }) => ({ FlightId, Probability, Model })).sort(byId),
  );
}

describe('Kafka and the embedded log', { skip }, () => {
  const { path } = realData('nyc-2017');
  const inputs = process.env.FULL_YEAR
    ? ['--flights', join(path, 'flights.csv.gz'), '--weather', join(path, 'isd-lite')]
    : sampleDays(5);
  const [narrow, wide] = skip ? [] : [fresh(), fresh()];
  let embedded;
  before(async () => (embedded = await embeddedRun(inputs)));

  test('one partition gives the same bytes', () => checkSameScores(narrow, inputs, 1, embedded.scores));
  test('six partitions give the same bytes', () => checkSameScores(wide, inputs, 6, embedded.scores));

  test('a fit is the same on both, and before and after the broker has compacted the topics', async (t) => {
    const { rows, deviance, coefficients } = await groundstopJson(['fit', ...embedded.flags]);
    assert.deepEqual(await checkFitSurvivesCompaction(wide), { rows, deviance, coefficients });
    t.diagnostic(`${embedded.scores.length} flights, ${rows} training rows, ${coefficients.length} coefficients`);
  });
});

describe("other people's clients", { skip }, () => {
  test(
    "Python's confluent-kafka, with its own partitioner, gets the scores of a replay and reads them back",
    { skip: skipWithoutPython() },
    async () => {
      const embedded = await embeddedRun(sampleDays(2));
      const inputs = { weather: 'observation', flights: 'flight', departures: 'departure', outcomes: 'outcome' };
      const records = [];
      for (const [topic, schema] of Object.entries(inputs)) {
        for (const value of await valuesOf(embedded.options, topic, schema)) records.push({ topic, value });
      }
      const timeOf = ({ value }) => value.Time ?? value.ScheduledDeparture;
      const input = records.sort((a, b) => timeOf(a) - timeOf(b)).map((record) => `${JSON.stringify(record)}\n`);

      const { options, flags } = fresh();
      await groundstopJson(['stream', '--until-end', '--partitions', '3', ...flags]);
      const producer = [join(ROOT, 'examples/python/producer.py'), 'compression.type=zstd'];
      await python(producer, { input: input.join(''), env: environmentOf(options) });
      await groundstopJson(['stream', '--until-end', ...flags]);
      assertSameScores(await recordsOf(options, 'scored'), embedded.scores);
      await checkConsumer(options, PYTHON, [join(ROOT, 'examples/python/consumer.py')]);
    },
  );

  test('a live producer with its own schema is scored through quiet partitions, garbage and a registry outage', async (t) => {
    const { options, flags } = fresh();
    const gate = await openGate(registry.url);
    const fleet = new Fleet({
      stream: ['stream', ...flags, '--registry', gate.url, '--partitions', '3', '--idle', '1s', '--grace', '0'],
    });
    t.after(() => fleet.stopAll('SIGKILL'));
    const stream = fleet.start('stream');
    await until('the stream has joined its groups', async () => (await stableMembers(options, 'score'))?.length);

    // It lacks the fields that have a default, and has one more.
    const ours = schemaOf('flight');
    const fields = [
      { name: 'Gate', type: 'string', default: '' },
      ...ours.fields.filter((field) => !('default' in field)),
    ];
    const theirs = { ...ours, fields };
    const header = (id) => Buffer.from([0, id >> 24, id >> 16, id >> 8, id]);
    const id = await withLog(options, (log) => log.schemas.register('flights', JSON.stringify(theirs)));
    const flight = (hour) => {
      const key = `2020-03-02/UA/${hour}/EWR/IAH/${hour}00`;
      const calendar = { Year: 2020, Month: 3, DayOfMonth: 2, DayOfWeek: 1, DepHour: hour };
      const record = {
        FlightId: key,
        Gate: 'C7',
        Origin: 'EWR',
        Dest: 'IAH',
        ScheduledDeparture: Date.UTC(2020, 2, 2, hour + 5),
        ...calendar,
      };
      return { key, value: Buffer.concat([header(id), avro.Type.forSchema(theirs).toBuffer(record)]) };
    };
    const send = (...messages) =>
      withKafkajs(options, 'producer', (producer) =>
        producer.send({
          topic: `${options.prefix}flights`,
          messages: messages.map((message) => ({ ...message, partition: 1 })),
        }),
      );
    const scored = (count) =>
      until(`${count} flights are scored`, async () => {
        assert.deepEqual(fleet.crashes, []);
        return (await recordsOf(options, 'scored')).length >= count;
      });

    gate.outage = 503;
    await send(flight(10), flight(11));
    await until('the stream waits for the registry', () => /Waiting for the registry/.test(stream.stderr));
    gate.outage = undefined;
    await scored(2);
    await send(
      { key: 'text', value: 'UA,1545,EWR' },
      { key: 'unknown schema', value: header(9_999_999) },
      { key: 'cut short', value: flight(12).value.subarray(0, 20) },
      flight(13),
      flight(9),
    );
    await scored(4);

    assert.equal(await fleet.stop(stream, 'SIGTERM'), 0, stream.stderr);
    const { groups } = await withKafkajs(options, 'admin', (admin) =>
      admin.describeGroups(['enrich', 'score'].map((name) => options.prefix + name)),
    );
    assert.deepEqual(
      groups.map(({ state }) => state),
      ['Empty', 'Empty'],
    );

    const scores = await valuesOf(options, 'scored', 'scored');
    assert.deepEqual(
      scores.map(({ DepHour, Late }) => [DepHour, Late]).sort(([a], [b]) => a - b),
      [
        [9, true],
        [10, false],
        [11, false],
        [13, false],
      ],
    );
    const letters = await valuesOf(options, 'dead-letters', 'dead-letter');
    assert.deepEqual(
      letters.map(({ Source, Partition, Offset, Text }) => [Source, Partition, Offset, Text]),
      [
        ['flights', 1, 2, 'text'],
        ['flights', 1, 3, 'unknown schema'],
        ['flights', 1, 4, 'cut short'],
      ],
    );
    assert.match(letters.map(({ Reason }) => Reason).join('\n'), /wire format\n.*no Avro schema.*\n.*does not fit/);

    const { code } = transformSync(readFileSync(join(ROOT, 'examples/typescript/consumer.ts'), 'utf8'), {
      loader: 'ts',
    });
    await checkConsumer(options, process.execPath, ['--input-type=module', '--eval', code]);
  });
});
