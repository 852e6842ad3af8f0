import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { replay, run, stream } from '#src/index.js';
import { openLog } from '#src/log/open.js';
import { seededRandom } from '../support/chunks.js';
import { groundstopJson, scratch, startGroundstop } from '../support/cli.js';
import { recordsOf } from '../support/topics.js';
import { DAY, flagsOf, HOUR, makeTraffic, MINUTE, saveTraffic, START } from '../support/traffic.js';

const traffic = makeTraffic();

async function scoresOf(input, options = {}) {
  const place = { dataDir: scratch(), ...options };
  await replay({ ...place, ...saveTraffic(input) });
  await stream({ ...place, untilEnd: true });
  return recordsOf('scored', place);
}

for (const lead of [0, 2 * HOUR]) {
  test(`no peeking: with a lead of ${lead / HOUR} hours, no score moves when what follows it is changed or cut`, async () => {
    // A time at which flights are scored, others leave and land, and an airport-hour ends.
    const T = START + 4 * DAY + 17 * HOUR;
    const isAfter = (time, delay) => delay !== null && time + delay * MINUTE > T;
    const changed = {
      flights: traffic.flights.map((flight) => ({
        ...flight,
        depDelay: isAfter(flight.departure, flight.depDelay) ? flight.depDelay + 95 : flight.depDelay,
        arrDelay: isAfter(flight.arrival, flight.arrDelay) ? flight.arrDelay + 95 : flight.arrDelay,
      })),
      weather: traffic.weather.map((hour) => (hour.hourStart >= T ? { ...hour, wind: 70, fahrenheit: 90 } : hour)),
    };
    const cut = {
      flights: traffic.flights.filter(({ departure }) => departure - lead <= T),
      weather: traffic.weather.filter(({ hourStart }) => hourStart < T),
    };
    const [whole, ...others] = await Promise.all([traffic, changed, cut].map((input) => scoresOf(input, { lead })));
    const known = whole.filter(({ ScheduledDeparture }) => Date.parse(ScheduledDeparture) - lead <= T);
    assert.ok(known.length > 800 && known.length < whole.length);
    for (const other of others) assert.deepEqual(other.slice(0, known.length), known);
    assert.notDeepEqual(others[0].at(-1), whole.at(-1));
  });
}

test('same output: kills, lost state and other partitions change no byte of the results', async () => {
  const files = saveTraffic(makeTraffic({ days: 20, aircraft: 20 }));
  const [calm, troubled] = [scratch(), scratch()];
  const args = ['run', ...flagsOf(files), '--out', troubled, '--partitions', '3', '--lead', '30m', '--model', 'linear'];
  const scoredSoFar = async () => {
    const log = await openLog({ dataDir: join(troubled, 'data') }, 'read').catch(() => undefined);
    return log
      ? log
          .ends('scored')
          .then((ends) => ends.reduce((a, b) => a + b, 0))
          .finally(() => log.close())
      : 0;
  };

  const random = seededRandom(11);
  const stops = [];
  for (const signal of ['SIGKILL', 'SIGINT', 'SIGKILL', 'SIGKILL', 'SIGINT', 'SIGKILL']) {
    const child = startGroundstop([...args, '--speed', '200000'], { stdio: 'ignore' });
    const exit = once(child, 'exit');
    const goal = (await scoredSoFar()) + 50 + random() * 100;
    while (child.exitCode === null && (await scoredSoFar()) < Math.min(goal, 2000)) await sleep(10);
    await sleep(random() * 40);
    child.kill(signal);
    await exit;
    stops.push(await scoredSoFar());
    if (stops.length % 2 === 1) rmSync(join(troubled, 'data/state'), { recursive: true, force: true });
  }
  assert.ok(stops[0] > 0 && stops[1] < 2000, `the stops came at ${stops}`);

  const expected = await run({ ...files, out: calm, lead: 30 * MINUTE, model: 'linear', threads: 1 });
  assert.deepEqual(await groundstopJson(args), expected);
  assert.deepEqual([expected.flights.scored, await scoredSoFar()], [2000, 2000]);
  for (const name of ['scored.csv', 'model.json']) {
    assert.equal(readFileSync(join(troubled, name), 'utf8'), readFileSync(join(calm, name), 'utf8'), name);
  }
});

test('same output: days that are replayed and scored one batch after the other score as if they came together', async () => {
  const place = { dataDir: scratch(), lead: HOUR };
  const edges = [-Infinity, START + 2 * DAY + 16 * HOUR, START + 5 * DAY + 20 * HOUR, Infinity];
  for (const [i, from] of edges.slice(0, -1).entries()) {
    const flights = traffic.flights.filter(({ departure }) => departure >= from && departure < edges[i + 1]);
    // Only the first batch is given with all weather, which then waits in the store.
    await replay({ ...place, ...saveTraffic({ ...traffic, flights }), ...(i > 0 && { weather: [] }) });
    await stream({ ...place, topologies: ['enrich'], untilEnd: true });
    await stream({ dataDir: place.dataDir, topologies: ['score'], untilEnd: true });
    if (i === 1) rmSync(join(place.dataDir, 'state'), { recursive: true });
  }
  const [pieces, whole] = [await recordsOf('scored', place), await scoresOf(traffic, { lead: HOUR })];
  // An aircraft that leaves early at an edge has left before its file came, so only basic columns must agree.
  const basic = (records) =>
    records.map((record) => Object.values(record).slice(0, Object.keys(record).indexOf('Late') + 1));
  assert.deepEqual(basic(pieces), basic(whole));
  const beforeEdge = whole.findIndex(({ ScheduledDeparture }) => Date.parse(ScheduledDeparture) >= edges[1]);
  assert.deepEqual(pieces.slice(0, beforeEdge), whole.slice(0, beforeEdge));
});

test('nothing vanishes: each row is scored, or is in rejected.csv with its file, line and reason', async () => {
  const broken = [
    '2019,1,9,1,x,1,1,1,1,UA,7,N1,JFK,ORD',
    '2019,2,30,1,1,1,1,1,1,UA,7,N1,JFK,ORD',
    '2019,1,9,1,1,1,1,1,1,UA,7,N1,=ZZ,ORD',
  ];
  const files = saveTraffic(traffic, broken);
  const out = scratch();
  const { flights, weather } = await run({ ...files, out, features: 'basic' });
  const count = traffic.flights.length;
  assert.deepEqual([flights.read, flights.scored, flights.rejected], [count + 3, count, 3]);
  assert.deepEqual([weather.read, weather.used, weather.rejected], [traffic.weather.length, traffic.weather.length, 0]);
  assert.equal(readFileSync(join(out, 'scored.csv'), 'utf8').split('\n').length, count + 2);
  const [header, ...lines] = readFileSync(join(out, 'rejected.csv'), 'utf8').trimEnd().split('\n');
  assert.equal(header, 'File,Line,Reason,Text');
  assert.equal(lines.length, 3);
  lines.forEach((line, i) => {
    assert.ok(line.startsWith(`${files.flights[0]},${count + 2 + i},`) && line.endsWith(`,"${broken[i]}"`), line);
  });
});
