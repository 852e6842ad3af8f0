import assert from 'node:assert/strict';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { run } from '#src/index.js';
import { splitByTime } from '#src/run/split.js';
import { groundstop, groundstopJson, scratch, startGroundstop } from '../support/cli.js';
import { DAY, flagsOf, HOUR, makeTraffic, saveTraffic, START } from '../support/traffic.js';

const traffic = makeTraffic({ days: 10, aircraft: 20 });
const files = saveTraffic(traffic);

const rowsOf = (text) => {
  const [header, ...lines] = text
    .trimEnd()
    .split('\n')
    .map((line) => line.split(','));
  return lines.map((cells) => Object.fromEntries(header.map((name, i) => [name, cells[i]])));
};

/** The share of pairs of a late and a punctual flight that the scores put in the right order. */
function plainAuc(rows, column) {
  const [punctual, late] = ['0', '1'].map((label) =>
    rows.filter((row) => row.ArrDel15 === label).map((row) => +row[column]),
  );
  let wins = 0;
  for (const a of late) for (const b of punctual) wins += (Math.sign(a - b) + 1) / 2;
  return wins / late.length / punctual.length;
}

test('the summary of a run holds what its own files say', async () => {
  const out = scratch();
  const summary = await groundstopJson(['run', ...flagsOf(files), '--out', out, '--model', 'boost', '--rounds', '20']);
  assert.deepEqual(JSON.parse(readFileSync(join(out, 'summary.json'))), summary);
  await groundstopJson([
    'predict',
    '--model',
    join(out, 'model.json'),
    '--data',
    join(out, 'scored.csv'),
    '--out',
    join(out, 'p.csv'),
  ]);
  const rows = rowsOf(readFileSync(join(out, 'p.csv'), 'utf8'));
  const labelled = rows.filter((row) => row.ArrDel15 !== '');
  const tested = labelled.filter((row) => row.DayOfMonth >= 15);
  const begin = Date.parse(rows.find((row) => row.DayOfMonth >= 15).ScheduledDeparture);
  const trained = labelled.filter((row) => Date.parse(row.ScheduledArrival) + row.ArrDelay * 60_000 < begin);
  const { flights, online, batch, basicLogit } = summary;
  assert.deepEqual(
    [flights.withOriginWeather, online.labelled, batch.trainRows, batch.testRows],
    [rows.filter((row) => row.WeatherHourOrigin).length, labelled.length, trained.length, tested.length],
  );
  assert.ok(Math.abs(online.auc - plainAuc(labelled, 'Probability')) < 1e-12);
  assert.ok(Math.abs(online.testAuc - plainAuc(tested, 'Probability')) < 1e-12);
  assert.ok(Math.abs(batch.auc - plainAuc(tested, 'Prediction')) < 1e-3);
  assert.ok(batch.auc > basicLogit.auc);

  const { stdout } = await groundstop([
    'consume',
    'groundstop.scored',
    '--format',
    'csv',
    '--data-dir',
    join(out, 'data'),
  ]);
  const consumed = rowsOf(stdout);
  rowsOf(readFileSync(join(out, 'scored.csv'), 'utf8')).forEach(({ ArrDelay, ArrDel15, ...row }, i) => {
    assert.deepEqual({ ...row, Reasons: '' }, consumed[i]);
    assert.equal(ArrDel15, ArrDelay === '' ? '' : String(Number(ArrDelay >= 15)));
  });
});

test('several years are tested on the latest', () => {
  const split = splitByTime(
    new Map([
      [20181230, 1e6],
      [20190102, 9e6],
      [20190101, 6e6],
      [20181231, 2e6],
    ]),
    60_000,
  );
  assert.deepEqual([split.rule, split.testFrom], ['the latest year', 6e6 - 60_000]);
});

test('with too few labels a run scores and says so, and a run on other files replaces it', async () => {
  const out = scratch();
  await run({ ...files, out, features: 'basic' });
  const few = saveTraffic({
    ...traffic,
    flights: traffic.flights.filter(({ departure }) => departure < START + 14 * HOUR),
  });
  const { code, stdout, stderr } = await groundstop(['run', '--flights', '-', '--out', out], {
    input: readFileSync(few.flights[0]),
  });
  assert.equal(code, 0, stderr);
  assert.match(stdout, /20 read, 20 scored/);
  assert.match(stderr, /Starting afresh.*too few labels/s);
  assert.deepEqual(
    ['model.json', 'report.html'].map((name) => existsSync(join(out, name))),
    [false, true],
  );
});

test('unusable input and wrong calls exit with 2, the cause and no stack trace', async () => {
  const folder = scratch();
  const [empty, notes, dataDir] = ['empty.csv', 'notes.csv', 'log'].map((name) => join(folder, name));
  writeFileSync(empty, '');
  writeFileSync(notes, 'name,age\nx,1\n');
  await run({ ...files, out: folder, dataDir, features: 'basic' });
  const earlier = saveTraffic({
    ...traffic,
    flights: [{ ...traffic.flights[0], number: 9999, departure: START - DAY }],
  });
  const cases = [
    [['run', '--flights', join(folder, 'absent.csv'), '--out', folder], /absent\.csv/],
    [['run', '--flights', empty, '--out', folder], /empty\.csv.*empty/s],
    [['run', '--flights', notes, '--out', folder], /notes\.csv/],
    [['run', '--out', folder], /--flights/],
    [['run', ...flagsOf(files), '--out', folder, '--lead', '2'], /not a duration/],
    [['run', ...flagsOf(earlier), '--out', folder, '--data-dir', dataDir], /behind the log's time/],
    [['stream', '--data-dir', dataDir, '--lead', '2h'], /scored with --lead 0, and cannot go on with --lead 2h/],
    [['consume', 'scored', '--data-dir', dataDir, '--columns', 'FlightId,Probabilty'], /Probability/],
    [['consume', 'scores', '--data-dir', dataDir], /no topic scores/],
    [['consume', 'scored', '--data-dir', folder], /There is no log/],
  ];
  for (const [args, cause] of cases) {
    const { code, stderr } = await groundstop(args);
    assert.equal(code, 2, stderr);
    assert.match(stderr, cause);
    assert.doesNotMatch(stderr, /\n\s+at /);
  }
});

test('beside a writer, a reader follows and a second writer is refused; Ctrl-C stops both', async () => {
  const [out, dataDir] = [scratch(), scratch()];
  const writer = startGroundstop(['run', ...flagsOf(files), '--out', out, '--data-dir', dataDir, '--speed', '3600']);
  const env = { ...process.env, GROUNDSTOP_DATA_DIR: dataDir };
  while (!(await groundstop(['consume', 'scored'], { env })).stdout) await sleep(100);
  const follower = startGroundstop(['consume', 'scored', '--follow'], { env });
  const [[before], second] = await Promise.all([once(follower.stdout, 'data'), groundstop(['stream'], { env })]);
  const [after] = await once(follower.stdout, 'data');
  assert.notDeepEqual(after, before);
  assert.equal(second.code, 2);
  assert.match(second.stderr, /one writer at a time/);
  const exits = [writer, follower].map((child) => once(child, 'exit'));
  follower.stdout.resume();
  for (const child of [writer, follower]) child.kill('SIGINT');
  assert.deepEqual(await Promise.all(exits), [
    [1, null],
    [0, null],
  ]);
});
