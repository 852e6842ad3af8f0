import assert from 'node:assert/strict';
import { test } from 'node:test';
import avro from 'avsc';
import { readTopic } from '#src/avro/readTopic.js';
import { fit, stream } from '#src/index.js';
import { packRecords } from '#src/log/records.js';
import { departures, flights, outcomes, scored, weather } from '#src/records/topics.js';
import { runTopologies } from '#src/run/topologies.js';
import { cuts } from '#src/runtime/topics.js';
import { scratch } from '../support/cli.js';
import { produce, recordsOf, withLog } from '../support/topics.js';
import { DAY, flightAt, HOUR, landing, MINUTE, observationAt, START } from '../support/traffic.js';

async function all(log, topic) {
  const found = [];
  for await (const records of readTopic(log, topic)) found.push(...records);
  return found;
}

async function until(log, topic, holds) {
  for (;;) {
    const positions = (await log.ends(topic.name)).map((offset, partition) => ({
      topic: topic.name,
      partition,
      offset,
    }));
    const records = await all(log, topic);
    if (holds(records)) return records;
    await log.waitForGrowth(positions, 1000);
  }
}

/** Runs a stream beside `work`, which plays the other program. */
function beside(options, work) {
  const place = { dataDir: scratch(), partitions: 3, features: 'basic', ...options };
  return withLog(place, async (log) => {
    const stop = new AbortController();
    const running = runTopologies(log, place, {
      inputEnded: new AbortController().signal,
      stop: stop.signal,
      observer: {},
    });
    try {
      await Promise.race([running, work(log)]);
    } finally {
      stop.abort();
      await running;
    }
  });
}

test('silent topics and partitions do not stall scoring, and a flight behind the clock is marked late', () =>
  beside({ idle: 50 }, async (log) => {
    await produce(log, flights, [flightAt(START + HOUR)], 2);
    await until(log, scored, (records) => records.length === 1);
    await produce(log, flights, [flightAt(START)], 1);
    const records = await until(log, scored, (found) => found.length === 2);
    assert.deepEqual(
      records.map(({ enriched }) => enriched.late),
      [false, true],
    );
  }));

test('records within the grace are put in order, and time waits for a topic that is not silent', () =>
  beside({ idle: HOUR, grace: 10 * MINUTE }, async (log) => {
    const clockAt = async (time) => {
      const ghost = flightAt(time, { FlightNumber: '0' });
      await produce(log, weather, [observationAt(time, { Airport: 'SFO' })]);
      await produce(log, outcomes, [landing(ghost, 0, { Time: time })]);
      await produce(log, departures, [{ ...ghost, Time: time }]);
    };
    await produce(log, flights, [flightAt(START + 8 * MINUTE), flightAt(START + 9 * MINUTE)]);
    await clockAt(START + 9 * MINUTE);
    await until(log, cuts, (found) => found.at(-1)?.time === START - MINUTE);
    await produce(log, flights, [flightAt(START), flightAt(START + HOUR)]);
    await until(log, cuts, (found) => found.at(-1).lastFlight === START + HOUR);
    assert.deepEqual(await all(log, scored), []);
    await produce(log, weather, [observationAt(START, { WindSpeed: 7 })]);
    await clockAt(START + HOUR);
    const records = await until(log, scored, (found) => found.length === 3);
    assert.deepEqual(
      records.map(({ enriched }) => [enriched.flight.ScheduledDeparture - START, enriched.late, enriched.origin.hour]),
      [0, 8, 9].map((minutes) => [minutes * MINUTE, false, START]),
    );
  }));

test('a schedule that is published early waits for its time', () =>
  beside({ idle: 20 }, async (log) => {
    const [due, tomorrow] = [Date.now() - MINUTE, Date.now() + DAY];
    await produce(log, flights, [flightAt(tomorrow), flightAt(due)]);
    await until(log, scored, (records) => records.length > 0);
    assert.deepEqual(
      (await all(log, scored)).map(({ enriched }) => enriched.flight.ScheduledDeparture),
      [due],
    );
    assert.ok((await all(log, cuts)).every(({ time }) => time <= Date.now()));
  }));

test("another writer's schema is resolved, and garbage goes to dead-letters with its place", async () => {
  const options = { dataDir: scratch(), partitions: 2 };
  const fields = Object.entries(flightAt(START))
    .filter(([, value]) => value !== null)
    .map(([name, value]) => ({ name, type: typeof value === 'string' ? 'string' : value > 1e9 ? 'long' : 'int' }));
  const schema = { type: 'record', name: 'Leg', fields: [{ name: 'Gate', type: 'string' }, ...fields.reverse()] };
  await withLog(options, async (log) => {
    const id = await log.schemas.register('flights', JSON.stringify(schema));
    const theirs = avro.Type.forSchema(schema).toBuffer({ ...flightAt(START), Gate: 'B7' });
    const values = [
      Buffer.from('{"json": true}'),
      Buffer.from([0, 0, 0, 0, id, ...theirs]),
      Buffer.from([0, 0, 0, 9, 9, 1]),
    ];
    const records = packRecords(values.map((value, i) => ({ key: Buffer.from(`key ${i}`), value })));
    const appends = ['flights', 'weather'].map((topic) => ({ topic, partition: 1, records }));
    await (await log.writer('producer')).commit({ appends });
  });
  const summary = await stream({ ...options, untilEnd: true });
  assert.deepEqual([summary.scored, summary.deadLetters], [1, 5]);
  assert.equal((await recordsOf('scored', options))[0].FlightId, flightAt(START).FlightId);
  const letters = (await recordsOf('dead-letters', options)).filter(({ Source }) => Source === 'flights');
  assert.deepEqual(
    letters.map(({ Partition, Offset, Text }) => [Partition, Offset, Text]),
    [
      [1, 0, 'key 0'],
      [1, 2, 'key 2'],
    ],
  );
  assert.match(letters[0].Reason, /not in the Confluent wire format/);
  assert.match(letters[1].Reason, /no Avro schema with the id 2313/);
});

test('a fit takes the latest outcome of each flight, however late it came, before and after compaction', async () => {
  const options = { dataDir: scratch(), partitions: 2, features: 'basic' };
  const month = Array.from({ length: 30 }, (_, day) => flightAt(START + day * DAY));
  await withLog(options, (log) => produce(log, flights, [...month, month[3]]));
  await stream({ ...options, untilEnd: true });
  await withLog(options, async (log) => {
    await produce(log, flights, [month[0]]);
    await produce(
      log,
      outcomes,
      month.map((flight) => landing(flight, 100)),
    );
    await produce(
      log,
      outcomes,
      month.slice(0, 20).map((flight) => landing(flight, 10)),
    );
  });
  await stream({ ...options, untilEnd: true });
  const meanDelay = async () => {
    const { rows, coefficients } = await fit({ ...options, model: 'linear', formula: 'ArrDelay ~ 1' });
    return [rows, Number(coefficients[0].estimate.toFixed(9))];
  };
  assert.deepEqual(await meanDelay(), [30, 40]);
  await withLog(options, (log) =>
    Promise.all(['flights', 'outcomes', 'enriched', 'scored'].map((name) => log.compact(name))),
  );
  assert.deepEqual(await meanDelay(), [30, 40]);
});
