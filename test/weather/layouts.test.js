import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertObserved, weatherIn } from '../support/weather.js';
import { FILE, LAYOUTS, LCD_HEADER, MESONET_HEADER, METAR, NYCFLIGHTS_HEADER, QCLCD_HEADER } from './layouts.js';

const HOUR = 3_600_000;
const timesOf = ({ observations }) => observations.map(({ Time }) => new Date(Time).toISOString().slice(0, 16));

for (const [name, lines] of Object.entries(LAYOUTS)) {
  test(`the same report gives the same airport-hour in ${name}`, async () => {
    const { observations, counts } = await weatherIn({ [FILE]: lines });
    assert.deepEqual([counts.read, counts.used, observations.length], [1, 1, 1]);
    assert.equal(Math.ceil(observations[0].Time / HOUR) * HOUR, Date.parse('2013-07-15T19:00Z'));
    // Tolerances are the publishers' own rounding, such as whole miles an hour.
    assertObserved(observations[0], {
      Airport: 'JFK',
      Station: 'KJFK',
      Visibility: name === 'ISD-Lite' ? null : 2.5,
      DryBulbCelsius: 25,
      DewPointCelsius: 20,
      RelativeHumidity: [73.8, 0.25],
      WindSpeed: [11.51, 0.5],
      Altimeter: 29.92,
      WindGust: name === 'ISD-Lite' ? null : [23.02, 0.05],
      Precipitation: 0.1,
      Ceiling: name === 'ISD-Lite' || name === 'nycflights' ? null : 1500,
    });
  });
}

test('ISD-Lite gives tenths, -9999 for missing and -1 for a trace', async () => {
  const { observations } = await weatherIn({
    '725300-94846-2017': [
      '2017 01 01 00  -178  -228 10159   200   100     8    -1 -9999',
      '2017 01 01 01    50 -9999 -9999 -9999     0 -9999   254   500',
    ],
  });
  const cold = { Airport: 'ORD', Time: '2017-01-01T00:00', DryBulbCelsius: -17.8, WindSpeed: 22.369, Altimeter: 30 };
  assertObserved(observations[0], { ...cold, Precipitation: [0.0001, 0] });
  assertObserved(observations[1], { RelativeHumidity: null, Altimeter: null, WindSpeed: 0, Precipitation: 1 });
});

test('ISD-Lite without its station in the name is refused, with the name to give it', async () => {
  await assert.rejects(weatherIn({ 'jfk.txt': LAYOUTS['ISD-Lite'] }), /jfk\.txt is ISD-Lite.*USAF-WBAN-YEAR/s);
});

test('QCLCD stays on standard time all year, east and west of Greenwich', async () => {
  const rows = [
    '14739,20130115,2354',
    '14739,20130715,2354',
    '23183,20130715,5',
    '22521,20130715,0005',
    '41415,20130715,0005',
  ];
  const read = await weatherIn({ 'w.txt': ['WBAN,Date,Time,Visibility', ...rows.map((row) => `${row},10`)] });
  assert.deepEqual(
    read.observations.map(({ Airport }) => Airport),
    ['BOS', 'BOS', 'PHX', 'HNL', 'GUM'],
  );
  assert.deepEqual(timesOf(read), [
    '2013-01-16T04:54',
    '2013-07-16T04:54',
    '2013-07-15T07:05',
    '2013-07-15T10:05',
    '2013-07-14T14:05',
  ]);
});

test('QCLCD leaves precipitation blank for none on the hour, and for unmeasured in a special report', async () => {
  const row = (type, rain) => `3017,20130715,1351,VV002,0.25, ,50,M,M,M,M, ,30.01,${type},${rain},M`;
  const { observations } = await weatherIn({
    'w.txt': [QCLCD_HEADER, row('AA', ' '), row('SP', ' '), row('AA', '  T')],
  });
  assert.deepEqual(
    observations.map(({ Precipitation }) => Precipitation),
    [0, null, 0.0001],
  );
  assertObserved(observations[0], {
    Airport: 'DEN',
    DryBulbCelsius: 10,
    Altimeter: 30.01,
    Ceiling: 200,
    WindGust: null,
  });
});

test('LCD numbers keep their value under the marks for suspect and variable', async () => {
  const row = '72219013874,2020-01-03T02:52:00,FM-15,29.86s,-4s,32,0.07s,*,,SCT:04 5 OVC:08 12s,1.50V,,5';
  const { observations } = await weatherIn({ 'w.csv': [LCD_HEADER, row] });
  const marked = { Altimeter: 29.86, DewPointCelsius: -20, Precipitation: 0.07, Visibility: 1.5, Ceiling: 1200 };
  // Saturation pressure over water is 1.256 hPa at -20 °C, and 6.112 hPa at 0 °C.
  assertObserved(observations[0], { ...marked, RelativeHumidity: [20.55, 0.1] });
});

test('LCD summaries are counted, and one entry stands for them all', async () => {
  const summary = (type) => `74486094789,2013-07-15T23:59:00,${type},,,,,,,,,,`;
  const { counts, rejected } = await weatherIn({
    'w.csv': [...LAYOUTS['LCD version 1'], summary('SOD  '), summary('SOM')],
  });
  assert.deepEqual(counts, { read: 3, used: 1, rejected: 2, summaries: 2, noAirport: 0, impossibleValues: 0 });
  assert.deepEqual(
    rejected.map(({ line, rows }) => ({ line, rows })),
    [{ line: 3, rows: 2 }],
  );
});

test('LCD whose units nothing tells is refused until a flag does', async () => {
  const files = { 'w.csv': ['STATION,DATE,HourlyDryBulbTemperature', '94789,2013-01-15T13:51:00,14'] };
  await assert.rejects(weatherIn(files), /--weather-units/);
  assertObserved((await weatherIn(files, { weatherUnits: 'us' })).observations[0], { DryBulbCelsius: -10 });
  assertObserved((await weatherIn(files, { weatherUnits: 'metric' })).observations[0], { DryBulbCelsius: 14 });
});

test('a Mesonet download in local time is placed by its reports, even in the hour that autumn repeats', async () => {
  const row = (valid, stamp) => `JFK,${valid},50,M,M,M,M,M,M,M,M,M,M,M,M,KJFK ${stamp}Z 00000KT`;
  const rows = [
    row('2013-10-31 23:51', '010351'),
    row('2013-11-03 01:51', '030551'),
    row('2013-11-03 01:51', '030651'),
  ];
  const read = await weatherIn({ 'asos.csv': [MESONET_HEADER, ...rows] });
  assert.deepEqual(timesOf(read), ['2013-11-01T03:51', '2013-11-03T05:51', '2013-11-03T06:51']);
  assert.deepEqual(read.said, []);
});

test('a Mesonet download without reports takes its zone from its title or a flag, else UTC with a warning', async () => {
  const lines = ['station,valid,tmpf', 'ORD,2013-11-03 01:51,50'];
  const titled = await weatherIn({ 'a.csv': ['#DEBUG: Time Zone     -> America/Chicago', ...lines] });
  const flagged = await weatherIn({ 'a.csv': lines }, { weatherZone: 'America/Chicago' });
  const bare = await weatherIn({ 'a.csv': lines });
  // The clocks showed 01:51 twice, and only the later reading cannot peek.
  assert.deepEqual([titled, flagged, bare].flatMap(timesOf), [
    '2013-11-03T07:51',
    '2013-11-03T07:51',
    '2013-11-03T01:51',
  ]);
  assert.deepEqual([...titled.said, ...flagged.said], []);
  assert.match(bare.said[0], /read as UTC.*--weather-zone/);
});

test('a nycflights row stamped 10:00 belongs to the hour that ends at 11:00, in whatever zone it was saved', async () => {
  const rows = ['2013-07-15T10:00:00Z', '2013-07-15 06:00:00-04:00', '2013-07-15 06:00:00', '2013-07-15'];
  const read = await weatherIn({ 'w.csv': [NYCFLIGHTS_HEADER, ...rows.map((time) => `LGA,50,,,,,,,,${time}`)] });
  assert.deepEqual(timesOf(read), [...Array(3).fill('2013-07-15T11:00'), '2013-07-15T05:00']);
  assert.match(read.said[0], /--weather-zone/);
});

test('a wind of 1048 mph is missing and counted, and the rest of its row is used', async () => {
  const row = 'EWR,39.02,26.96,61.63,1048.36058,NA,0,1008.3,10,2013-02-12T08:00:00Z';
  const { observations, counts } = await weatherIn({ 'w.csv': [NYCFLIGHTS_HEADER, row] });
  assertObserved(observations[0], { WindSpeed: null, DryBulbCelsius: [3.9, 0] });
  assert.deepEqual([counts.used, counts.impossibleValues], [1, 1]);
});

test('a METAR outside the US has metres, hectopascals and perhaps metres a second, and its trend is no observation', async () => {
  const { observations } = await weatherIn({
    'metar.txt': [
      '201612010000 METAR COR LEBL 010000Z 33010KT CAVOK M02/M05 Q1016 NOSIG=',
      '201612010030 SPECI UUEE 010030Z 27005G10MPS 0800 FG VV001 01/01 Q0999 TEMPO 27020MPS 0100=',
    ],
  });
  assertObserved(observations[0], {
    Airport: 'BCN',
    Visibility: 6.214,
    DryBulbCelsius: -2,
    Altimeter: 30.002,
    Ceiling: null,
  });
  const fog = { Visibility: 0.497, WindSpeed: 11.185, WindGust: 22.369, Ceiling: 100, RelativeHumidity: 100 };
  assertObserved(observations[1], { Airport: 'SVO', ...fog, Precipitation: null });
});

test('a METAR may have its date on the line above, and go on in indented lines', async () => {
  const [start, rest] = METAR.split(' 25/20');
  const lines = [
    '# JFK',
    '2013/07/15 18:51',
    start,
    `      25/20${rest}`,
    '201307151951 METAR KJFK 151951Z NIL=',
    'the end',
  ];
  const read = await weatherIn({ 'metar.txt': lines });
  assertObserved(read.observations[0], { Time: '2013-07-15T18:51', Altimeter: 29.92, Precipitation: 0.1 });
  assert.deepEqual(read.lines, [2]);
  assert.deepEqual(
    read.rejected.map(({ line, reason }) => `${line} ${reason}`),
    ['5 empty METAR', '6 not a METAR report'],
  );
});

test('METARs without dates are refused until their month is given', async () => {
  await assert.rejects(weatherIn({ 'metar.txt': [METAR] }), /--weather-month/);
  assert.deepEqual(timesOf(await weatherIn({ 'metar.txt': [METAR] }, { weatherMonth: '2013-07' })), [
    '2013-07-15T18:51',
  ]);
});

test('LCD is still told to be metric when its pressures have their thousands grouped', async () => {
  const lines = [
    'STATION;DATE;HourlyDryBulbTemperature;HourlyAltimeterSetting',
    '94789;2013-01-15T13:51:00;14,5;1.013,2',
  ];
  assertObserved((await weatherIn({ 'w.csv': lines })).observations[0], { DryBulbCelsius: 14.5, Altimeter: 29.92 });
});

test('a file read in the wrong units gets a warning', async () => {
  const { said } = await weatherIn({ 'w.csv': LAYOUTS['LCD version 2'] }, { weatherUnits: 'us' });
  assert.match(said[0], /impossible values in most rows/);
});

test('an odd runway group does not cost a METAR its weather', async () => {
  const report = '201612010030 METAR UUEE 010030Z 27005MPS 0800 R06L/M0050VP2000X R88/CLRD// R24/4X0050 M01/M02 Q0999=';
  assertObserved((await weatherIn({ 'metar.txt': [report] })).observations[0], { DryBulbCelsius: -1 });
});
