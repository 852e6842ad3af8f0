import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { RecordCursor } from '#src/avro/readTopic.js';
import { replay } from '#src/index.js';
import { Unavailable } from '#src/log/contract.js';
import { openLog } from '#src/log/open.js';
import { INPUT_TOPICS } from '#src/records/topics.js';
import { replay as replayInto } from '#src/replay/replay.js';
import { groundstop, groundstopJson, scratch, startGroundstop } from '../support/cli.js';
import { csvOf, madeUpFlights, replayed, saved, topicsIn } from '../support/replayed.js';

const BROKEN = ['2013', 'x'];
const MARCH = csvOf([...madeUpFlights(), BROKEN]);
const APRIL = csvOf(madeUpFlights({ month: 4 }));
const LARGE = saved(csvOf([...madeUpFlights({ count: 45_000, days: 12 }), BROKEN]));
const hourly = (month) =>
  csvOf([
    ['station', 'valid', 'tmpf', 'dwpf', 'sknt'],
    ...[10, 12, 13, 28].map((day) => ['JFK', `2013-0${month}-${day} 11:51`, 50, 40, day]),
  ]);
const WEATHER = saved(hourly(3), 'asos.csv');

const events = ({ flights, departures, outcomes, weather }) => ({ flights, departures, outcomes, weather });

/** A log's records in a form that is quick to compare. */
async function digestOf(dataDir) {
  const held = await topicsIn(dataDir);
  held.weather.sort((a, b) => a.Time - b.Time);
  return JSON.stringify({ ...held, cuts: held.cuts.map(({ time }) => time) });
}

const referenceDir = scratch();
const reference = await replay({ flights: [LARGE], weather: [WEATHER], dataDir: referenceDir });
const referenceDigest = await digestOf(referenceDir);

/** For each record, its topic and time, the time of the cut that closed it and of the one before. */
async function placements(dataDir) {
  const { cuts } = await topicsIn(dataDir);
  const log = await openLog({ dataDir }, 'read');
  const found = [];
  for (const topic of INPUT_TOPICS) {
    for (let partition = 0; partition < (await log.partitions(topic.name)); partition++) {
      const cursor = new RecordCursor(log, topic, partition);
      for (const [i, cut] of cuts.entries()) {
        const end = cut.ends.find((end) => end.topic === topic.name && end.partition === partition)?.offset ?? 0;
        for await (const { records } of cursor.until(end)) {
          for (const record of records)
            found.push({
              topic: topic.name,
              time: topic.timeOf(record, 0),
              cut: cut.time,
              before: cuts[i - 1]?.time ?? 0,
            });
        }
      }
    }
  }
  await log.close();
  return found;
}

test('no event comes after a cut that has passed its time, and time stops at the last flight', async () => {
  const { cuts, flights } = await topicsIn(referenceDir);
  const placed = await placements(referenceDir);
  assert.ok(cuts.length >= 8);
  assert.equal(placed.filter(({ topic }) => topic === 'flights').length, 45_000);
  assert.deepEqual(
    placed.filter(({ time, before }) => time < before),
    [],
  );
  assert.equal(cuts.at(-1).time, Math.max(...flights.map((flight) => flight.ScheduledDeparture)) + 1);
});

test('threads and partitions change neither the records nor the times of the cuts', async () => {
  const dataDir = scratch();
  assert.deepEqual(
    await replay({ flights: [LARGE], weather: [WEATHER], dataDir, partitions: 5, threads: 0 }),
    reference,
  );
  assert.ok((await digestOf(dataDir)) === referenceDigest);
});

test('a replay that is killed again and again ends with the same log and summary', async () => {
  const dataDir = scratch();
  const args = ['replay', '--flights', LARGE, '--weather', WEATHER, '--data-dir', dataDir];
  const cutCount = async () => (await topicsIn(dataDir).catch(() => ({ cuts: [] }))).cuts.length;
  const log = await openLog({ dataDir }, 'write');
  await log.close();
  for (let kills = 0; kills < 2; kills++) {
    const before = await cutCount();
    const child = startGroundstop([...args, '--speed', '200000'], { stdio: 'ignore' });
    while (child.exitCode === null && (await cutCount()) <= before + 3) await sleep(100);
    child.kill('SIGKILL');
    assert.deepEqual(await once(child, 'exit'), [null, 'SIGKILL']);
  }
  assert.deepEqual(await groundstopJson(args), reference);
  const [held, expected] = [await topicsIn(dataDir), await topicsIn(referenceDir)];
  assert.ok(
    JSON.stringify([events(held), held.deadLetters]) === JSON.stringify([events(expected), expected.deadLetters]),
  );
  assert.deepEqual(readdirSync(dataDir), ['log']);
});

test('a stopped replay resumes without reading its files again, and makes the same cuts', async () => {
  const options = { flights: [LARGE], weather: [WEATHER], dataDir: scratch() };
  const stop = new AbortController();
  const phases = [];
  const meter = (label) => (phases.push(label), { advance: () => label === 'Replaying' && stop.abort(), done() {} });
  await assert.rejects(replay(options, { signal: stop.signal, meter }), { name: 'AbortError' });
  assert.deepEqual(await replay(options, { meter }), reference);
  assert.deepEqual(await replay(options, { meter }), reference);
  assert.deepEqual(phases, ['Reading', 'Replaying', 'Replaying']);
  assert.ok((await digestOf(options.dataDir)) === referenceDigest);
});

test('a commit that was made but not acknowledged is not made again', async () => {
  const dataDir = scratch();
  const log = await openLog({ dataDir }, 'write');
  const open = log.writer.bind(log);
  let commits = 0;
  log.writer = async (id) => {
    const writer = await open(id);
    const commit = async (step) => {
      await writer.commit(step);
      if (++commits === 1) throw new Unavailable('no answer');
    };
    return { commit, close: () => writer.close() };
  };
  await replayInto(log, { flights: [saved(MARCH)] });
  await log.close();
  const { flights, deadLetters } = await topicsIn(dataDir);
  assert.deepEqual([flights.length, deadLetters.length], [60, 1]);
});

test('a folder that grew adds only what is new', async () => {
  const [folder, dataDir] = [dirname(saved(MARCH, '03.csv')), scratch()];
  await replay({ flights: [folder], weather: [WEATHER], dataDir });
  writeFileSync(join(folder, '04.csv.gz'), gzipSync(APRIL));
  const weather = [WEATHER, saved(hourly(4), 'asos.csv')];
  const summary = await replay({ flights: [folder], weather, dataDir });
  const held = await topicsIn(dataDir);
  assert.deepEqual([summary.flights.used, summary.flights.alreadyInLog, summary.weather.alreadyInLog], [120, 60, 4]);
  assert.deepEqual(events(held), events(await replayed([MARCH, APRIL], { weather })));
  assert.equal(held.deadLetters.length, 1);
});

test('overlapping files double no flight and no observation', async () => {
  const [header, ...rows] = madeUpFlights();
  const parts = [rows.slice(0, 40), rows.slice(25)].map((part) => csvOf([header, ...part]));
  const held = await replayed(parts, { weather: [WEATHER, saved(hourly(3), 'copy.csv')] });
  const { flights, weather } = held.summary;
  assert.deepEqual(events(held), events(await replayed(MARCH, { weather: [WEATHER] })));
  assert.deepEqual(
    [flights.read, flights.used, flights.duplicates, weather.read, weather.used, weather.duplicates],
    [75, 60, 15, 8, 4, 4],
  );
  assert.deepEqual(
    held.deadLetters.filter(({ Source }) => Source.endsWith('copy.csv')).map(({ Line }) => Line),
    [2, 3, 4, 5],
  );
  assert.match(held.deadLetters.find(({ Line }) => Line === 2).Reason, /^duplicate: the same flight as .*line 27$/);
});

test('rows that share an id stay distinct flights, and another file doubles none of them', async () => {
  const file = (...delays) =>
    `FL_DATE,CARRIER,ORIGIN,DEST,CRS_DEP_TIME,ARR_DELAY\n${delays.map((d) => `2013-01-05,UA,EWR,IAH,515,${d}\n`).join('')}`;
  const { outcomes } = await replayed([file(5, 5, 30), file(30, 70, 5)]);
  assert.deepEqual(
    outcomes.map(({ FlightId, ArrDelay }) => `${FlightId.slice(23)} ${ArrDelay}`),
    ['0515 5', '0515/2 5', '0515/3 30', '0515/4 70'],
  );
});

test('files wholly behind the log are refused before anything is written', async () => {
  const dataDir = scratch();
  await replay({ flights: [saved(APRIL)], dataDir });
  const before = await topicsIn(dataDir);
  const { code, stderr } = await groundstop(['replay', '--flights', saved(MARCH), '--data-dir', dataDir]);
  assert.equal(code, 2);
  assert.match(stderr, /ends on 2013-03-14, and lies wholly behind the log's time[^]*--data-dir/);
  await assert.rejects(replay({ weather: [WEATHER], dataDir }), /weather .* behind the log's time/);
  assert.deepEqual(await topicsIn(dataDir), before);
});

test('flights partly behind the log are sent, with a warning', async () => {
  const dataDir = scratch();
  const file = (...clocks) =>
    saved(`FL_DATE,ORIGIN,DEST,CRS_DEP_TIME\n${clocks.map((clock) => `2013-01-05,JFK,BOS,${clock}\n`).join('')}`);
  await replay({ flights: [file(800, 1200)], dataDir });
  const { flights, warnings } = await replay({ flights: [file(800, 900, 1300)], dataDir });
  assert.deepEqual([flights.alreadyInLog, flights.late, (await topicsIn(dataDir)).flights.length], [1, 1, 4]);
  assert.match(warnings[0], /marked late/);
});

test('weather for other dates or airports gets a warning', async () => {
  assert.match((await replayed(APRIL, { weather: [WEATHER] })).summary.warnings.join(), /none of the flights' dates/);
  const elsewhere = [saved(hourly(3).replaceAll('JFK', 'SEA'))];
  assert.match(
    (await replayed(MARCH, { weather: elsewhere })).summary.warnings.join(),
    /\(SEA\) matches none of the flights' airports/,
  );
});

test('a paced replay takes the time that its speed says, and sends flights ahead by the lead', async () => {
  const dataDir = scratch();
  const flights = [
    saved(
      'FL_DATE,ORIGIN,DEST,CRS_DEP_TIME,DEP_DELAY\n2013-01-05,JFK,BOS,800,0\n2013-01-05,JFK,BOS,900,0\n2013-01-05,JFK,BOS,1200,0\n',
    ),
  ];
  let started;
  const meter = () => ((started = performance.now()), { advance() {}, done() {} });
  await replay({ flights, dataDir, speed: 36_000, lead: 7_200_000 }, { meter });
  // Six hours pass from the first flight's score time to the last departure, in steps of one.
  assert.ok(performance.now() - started >= 500);
  const placed = await placements(dataDir);
  const cutOf = (topic, hour) => placed.find((p) => p.topic === topic && new Date(p.time).getUTCHours() === hour).cut;
  assert.ok(cutOf('flights', 14) < cutOf('departures', 13));
});

test('flights may come on standard input, and departures may be left out', async () => {
  const dataDir = scratch();
  await groundstopJson(['replay', '--flights', '-', '--no-departures', '--data-dir', dataDir], {
    input: gzipSync(MARCH),
  });
  const { flights, departures, deadLetters } = await topicsIn(dataDir);
  assert.deepEqual([flights.length, departures.length, deadLetters[0].Source], [60, 0, 'standard input']);
});
