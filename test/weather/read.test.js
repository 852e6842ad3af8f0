import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { realData, ROOT } from '../support/cli.js';
import { assertObserved, saved, weatherAt, weatherIn } from '../support/weather.js';
import { FILE, LAYOUTS } from './layouts.js';

const HEADER = 'WBAN,Date,Time,Visibility';

test('a broken row is set aside with its line, reason and text, and the rest are read', async () => {
  const broken = [
    '14739,20130231,0054,10',
    '14739,20130101,2575,10',
    '14739,20130101,0054,fog',
    'Boston,20130101,0054,10',
    '14739,2013',
  ];
  const { counts, rejected, lines } = await weatherIn({ 'w.txt': [HEADER, ...broken, '14739,20130101,0154,10'] });
  assert.deepEqual(
    rejected.map(({ line, reason }) => `${line} ${reason}`),
    [
      '2 bad date: 20130231',
      '3 bad time: 2575',
      '4 bad number: Visibility is fog',
      '5 bad station: Boston',
      '6 too few cells: 2 of 4',
    ],
  );
  assert.deepEqual(
    rejected.map(({ text }) => text),
    broken,
  );
  assert.deepEqual([counts.read, counts.used, counts.rejected, lines], [6, 1, 5, [7]]);
});

test('Central Park is no airport: its rows are counted, under one entry', async () => {
  const rows = Array.from({ length: 500 }, () => '94728,20130101,0051,10');
  const { counts, rejected } = await weatherIn({ 'w.txt': [HEADER, ...rows] });
  assert.deepEqual([counts.read, counts.rejected, counts.noAirport], [500, 500, 500]);
  assert.deepEqual(
    rejected.map(({ reason }) => reason),
    ['station at no known airport: 94728 (the first of 500 such rows)'],
  );
});

test("Denver's and Austin's weather moves with the airport", async () => {
  const rows = [
    '23062,19950115',
    '03017,19950115',
    '23062,19950315',
    '03017,19950315',
    '13958,19980101',
    '13958,20130101',
    '13904,20130101',
  ];
  const { observations } = await weatherIn({ 'w.txt': [HEADER, ...rows.map((row, i) => `${row},1200,${i}`)] });
  assert.deepEqual(
    observations.map((o) => `${o.Airport} ${o.Visibility}`),
    ['DEN 0', 'DEN 3', 'AUS 4', 'AUS 6'],
  );
});

test('a QCLCD archive is read with its own station file, and its other files are passed over in silence', async () => {
  const files = saved({
    '201301daily.txt': ['WBAN,YearMonthDay,Tmax,DewPoint', '55555,20130101,40,23'],
    '201301hourly.txt': [HEADER, '55555,20130101,0054,7'],
    '201301precip.txt': ['Wban,YearMonthDay,Hour,Precipitation', '55555,20130101,01, '],
    '201301remarks.txt': ['WBAN,YearMonthDay,Time,Remarks', '55555,20130101,0054,AO2 SLP075 T00061050'],
    '201301station.txt': ['WBAN|CallSign|Latitude|Longitude|TimeZone', '55555|BOS|42.36|-71.01|-5'],
  });
  const archive = join(dirname(files[0]), 'QCLCD201301.zip');
  execFileSync('zip', ['-qj', archive, ...files]);
  const { observations, counts, said } = await weatherAt([archive]);
  assertObserved(observations[0], { Airport: 'BOS', Time: '2013-01-01T05:54', Visibility: 7 });
  assert.deepEqual([counts.read, said], [1, []]);
});

test('a stray file in a folder is passed over with a note, but a named one is refused', async () => {
  const paths = saved({ [FILE]: LAYOUTS['ISD-Lite'], 'notes.csv': ['name,age', 'Ann,3'], 'empty.csv': '' });
  const { counts, said } = await weatherAt([dirname(paths[0])]);
  assert.equal(counts.used, 1);
  assert.match(said[0], /Passed over .*empty\.csv \(and 1 more\)/);
  await assert.rejects(weatherAt([paths[1]]), {
    name: 'InputError',
    message: /notes\.csv is in no known weather layout.*QCLCD: WBAN/s,
  });
  await assert.rejects(weatherAt([paths[2]]), { name: 'InputError', message: /empty\.csv is empty/ });
});

test('a folder of many files is read whole', async () => {
  const files = Array.from({ length: 110 }, (_, i) => [`${100 + i}.txt`, [HEADER, `14739,20130101,0054,${i}`]]);
  const { observations } = await weatherIn(Object.fromEntries(files));
  assert.deepEqual(
    observations.map(({ Visibility }) => Visibility),
    [...files.keys()],
  );
});

test('dates that read two ways are refused until their order is given', async () => {
  const files = { 'w.txt': [HEADER, '14739,1/5/2013,0054,10'] };
  await assert.rejects(weatherIn(files), /--date-order/);
  assertObserved((await weatherIn(files, { dateOrder: 'dmy' })).observations[0], { Time: '2013-05-01T05:54' });
});

test('times that have lost their clock are not taken for midnight', async () => {
  const { rejected } = await weatherIn({ 'w.csv': ['station,valid,tmpf', 'JFK,2013-07-15,77'] });
  assert.equal(rejected[0].reason, 'no clock time: 2013-07-15');
});

test("all of the shipped sample's weather is used", async () => {
  const { counts, observations } = await weatherAt([join(ROOT, 'data/sample/weather.csv.gz')]);
  assert.deepEqual([counts.read, counts.used, counts.impossibleValues], [6463, 6463, 1]);
  assert.deepEqual([...new Set(observations.map(({ Airport }) => Airport))], ['EWR', 'JFK', 'LGA']);
});

const boston = realData('qclcd-boston-2013');
test("every row of Boston's year is used", { skip: boston.skip }, async () => {
  const text = readdirSync(boston.path).map((name) => readFileSync(join(boston.path, name), 'latin1'));
  const rows = text.join('\n').match(/^14739,/gm).length;
  const { counts } = await weatherAt([boston.path]);
  assert.deepEqual([counts.read, counts.used], [rows, rows]);
});

const dialects = realData('dialects');
for (const name of ['lcd-v1/3876540.csv', 'lcd-v2/LCD_USW00014939_2020.csv', 'iem-asos/asos.txt']) {
  test(`the columns of ${name} agree with the raw reports beside them`, { skip: dialects.skip }, async () => {
    const path = join(dialects.path, name);
    const text = readFileSync(path, 'utf8').split('\n');
    const { observations, lines, counts } = await weatherAt([path]);
    assert.deepEqual([counts.read, counts.rejected], [300, counts.summaries]);
    let compared = 0;
    observations.forEach((observation, i) => {
      const report = /K\w{3} (\d{6})Z \w{3}(\d\d)(?:G\d\d)?KT (\d+)SM .*A(\d{4}) RMK.* T([01])(\d{3})/.exec(
        text[lines[i] - 1],
      );
      if (!report) return;
      const [, stamp, knots, miles, altimeter, minus, tenths] = report;
      const ceiling = /(?:BKN|OVC|VV)(\d{3})/.exec(report[0].split('RMK')[0]);
      assert.equal(new Date(observation.Time).toISOString().slice(8, 16).replace(/\D/g, ''), stamp);
      assertObserved(observation, {
        Visibility: [Number(miles), 0.07],
        WindSpeed: [knots * 1.15078, 0.6],
        Altimeter: altimeter / 100,
        DryBulbCelsius: [(minus === '1' ? -tenths : tenths) / 10, 0.3],
        Ceiling: ceiling && ceiling[1] * 100,
      });
      compared++;
    });
    assert.ok(compared > 150, `only ${compared} rows had a report`);
  });
}

for (const [name, rows] of [
  ['iem-asos/debug-tabs.txt', 300],
  ['metar', 300],
  ['tutorial/hourly.txt', 80],
]) {
  test(`every row of ${name} is used`, { skip: dialects.skip }, async () => {
    const { counts } = await weatherAt([join(dialects.path, name)]);
    assert.deepEqual([counts.read, counts.used], [rows, rows]);
  });
}

for (const name of ['iem-asos/asos.txt', 'iem-asos/debug-tabs.txt']) {
  test(`the raw reports of ${name} decode as the Mesonet decoded them`, { skip: dialects.skip }, async () => {
    const path = join(dialects.path, name);
    const rows = readFileSync(path, 'utf8')
      .trim()
      .split('\n')
      .filter((line) => !line.startsWith('#'))
      .slice(1);
    const reports = rows.map((row) => row.split(/[,\t]/)).map((cells) => `${cells[1]} ${cells.at(-2)}`);
    const [raw, decoded] = [await weatherIn({ 'metar.txt': reports }), await weatherAt([path])];
    assert.equal(raw.counts.used, 300);
    decoded.observations.forEach(({ Visibility, WindSpeed, WindGust, Altimeter, Ceiling, DryBulbCelsius }, i) => {
      const temperature = DryBulbCelsius === null ? null : [DryBulbCelsius, 0.3];
      const expected = { Visibility, WindSpeed, WindGust, Altimeter, Ceiling, DryBulbCelsius: temperature };
      assertObserved(raw.observations[i], expected, 0.011);
    });
  });
}
