import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { loadAirports } from '#src/airports/load.js';
import { findAirport, postingsOf, whyUnplaced } from '#src/airports/lookup.js';
import { parseStationNumber } from '#src/airports/stationNumbers.js';
import { zoneNamed } from '#src/time/zones.js';
import { realData } from '../support/cli.js';
import { assertObserved, saved, weatherIn } from '../support/weather.js';

const shipped = await loadAirports();
const servedBy = (airports, station) => [...new Set(postingsOf(airports, station).map(({ airport }) => airport))];
const hoursAhead = (airport, date) => zoneNamed(airport.zone).offsetAt(Date.parse(date)) / 3_600_000;

test('every zone of the shipped table is one that the runtime knows', () => {
  const zones = new Set([...shipped.byCode.values()].map(({ zone }) => zone));
  assert.deepEqual(
    [...zones].filter((zone) => !Number.isFinite(hoursAhead({ zone }, '2020-01-01'))),
    [],
  );
});

test('Arizona, Hawaii, the territories and the Indiana of 1995 have no daylight saving', () => {
  const july = { PHX: -7, HNL: -10, SJU: -4, STT: -4, GUM: 10, SPN: 10, PPG: -11, IND: -5, FWA: -5, JFK: -4, ADK: -9 };
  for (const [code, hours] of Object.entries(july))
    assert.equal(hoursAhead(findAirport(shipped, code), '1995-07-01'), hours, code);
  assert.equal(hoursAhead(findAirport(shipped, 'IND'), '2010-07-01'), -4);
});

test('closed airports are known, and so are other names of open ones', () => {
  const names = { PFN: 'PFN', ISN: 'ISN', UCA: 'UCA', ' jfk ': 'JFK', KORD: 'ORD', DJT: 'PBI', NYL: 'YUM' };
  for (const [name, code] of Object.entries(names)) assert.equal(findAirport(shipped, name)?.code, code);
});

test("an airport has its own station, and not its neighbour's", () => {
  const stations = [{ wban: '94789' }, { wban: '14732' }, { wban: '94728' }, { usaf: '725300' }];
  assert.deepEqual(
    stations.map((station) => servedBy(shipped, station)),
    [['JFK'], ['LGA'], [], ['ORD']],
  );
});

test("a three-letter call sign is the FAA's, not another country's airport code", () => {
  const calls = ['SAW', 'GPI', 'PANC', 'ANC', 'KPBI'];
  assert.deepEqual(
    calls.flatMap((call) => servedBy(shipped, { call })),
    ['MQT', 'FCA', 'ANC', 'ANC', 'PBI'],
  );
});

test('a WBAN is found in each of the forms that NOAA and spreadsheets give it', () => {
  for (const text of ['03017', '3017', '3017.0', 'WBAN:03017', '72565003017', '725650-03017', 'USW00003017']) {
    assert.equal(parseStationNumber(text).wban, '03017', text);
  }
  assert.deepEqual(parseStationNumber('8181099999'), { usaf: '081810', wban: undefined });
  assert.equal(parseStationNumber('7.2565E+10'), undefined);
});

test('an id that cannot be placed is told which table to get', () => {
  assert.equal(findAirport(shipped, '12478'), undefined);
  assert.match(whyUnplaced('12478'), /12478.*Master Coordinate.*--stations/);
});

test('a table of ids and WBANs gives each id its code and its daylight saving', async () => {
  const notes = [];
  const table = ['AirportID,WBAN,TimeZone', '12478,94789,-5', '14107,23183,-7', '11292,3017,-7', '19999,55555,-6'];
  const airports = structuredClone(await loadAirports(saved({ 't.csv': table }), { note: (note) => notes.push(note) }));
  const july = ['12478', '1410702', '11292', '19999'].map((id) => findAirport(airports, id));
  assert.deepEqual(
    july.map((airport) => `${airport.code} ${hoursAhead(airport, '2012-07-01')}`),
    ['JFK -4', 'PHX -7', 'DEN -6', '19999 -5'],
  );
  assert.match(notes[0], /19999.*Master Coordinate/);
  const { observations } = await weatherIn(
    { 'w.txt': ['WBAN,Date,Time,Visibility', '55555,20120701,1200,9'] },
    { airports },
  );
  assertObserved(observations[0], { Airport: '19999', Time: '2012-07-01T18:00' });
});

test("an airport that borrows a neighbour's station keeps its own code, and gives up its own station", async () => {
  const table = [
    'AirportID,WBAN,TimeZone',
    '11140,12924,-6',
    '11146,13866,-5',
    '11193,93812,-5',
    '11203,04837,-6',
    '11252,12834,-5',
  ];
  const airports = await loadAirports(saved({ 't.csv': table }));
  assert.equal(findAirport(airports, '11193').code, 'CVG');
  assert.deepEqual(
    [servedBy(airports, { wban: '93812' }), servedBy(airports, { wban: '93814' })],
    [['LUK', 'CVG'], []],
  );
});

test('one station may serve two airports', async () => {
  const airports = await loadAirports(saved({ 't.csv': ['AirportID;WBAN', 'LGA;94789'] }));
  const { observations, counts } = await weatherIn(
    { 'w.txt': ['WBAN,Date,Time,Visibility', '94789,20120701,1200,9'] },
    { airports },
  );
  assert.deepEqual([observations.map(({ Airport }) => Airport), counts.used], [['JFK', 'LGA'], 1]);
});

test("the Master Coordinate table names an id by its latest code, and gives a new airport its neighbour's zone", async () => {
  const table = [
    'AIRPORT_ID,AIRPORT,LATITUDE,LONGITUDE,AIRPORT_IS_CLOSED,AIRPORT_IS_LATEST',
    '10423,AUS,30.19,-97.67,0,1',
    '10423,BSM,30.19,-97.67,0,0',
    '16440,AUS,30.30,-97.70,1,1',
    '19999,Q9Q,33.5,-112.0,0,1',
  ];
  const airports = await loadAirports(saved({ 'T_MASTER_CORD.csv': table }));
  assert.deepEqual(
    ['10423', '16440', '19999'].map((id) => findAirport(airports, id).code),
    ['AUS', 'AUS', 'Q9Q'],
  );
  assert.equal(findAirport(airports, 'Q9Q').zone, 'America/Phoenix');
});

test('isd-history adds stations by call sign, but not a distant namesake', async () => {
  const table = ['USAF,WBAN,ICAO,LAT,LON', '081810,99999,LEBL,+41.297,+002.078', '123456,55555,KJFK,+10.000,+010.000'];
  const airports = await loadAirports(saved({ 'isd-history.csv': table }));
  assert.deepEqual([servedBy(airports, { usaf: '081810' }), servedBy(airports, { wban: '55555' })], [['BCN'], []]);
});

test('a file that is no station table is refused, with the columns that one has', async () => {
  await assert.rejects(loadAirports(saved({ 't.csv': ['a,b', '1,2'] })), {
    name: 'InputError',
    message: /t\.csv.*AirportID, WBAN/s,
  });
});

const lookups = realData('lookups');
test("the tutorial's table alone names its airports as BTS does, but for two", { skip: lookups.skip }, async () => {
  const path = join(lookups.path, 'wban_airport_timezone.csv');
  const alone = await loadAirports([path]);
  const named = await loadAirports([join(lookups.path, 'T_MASTER_CORD.csv.gz')]);
  const rows = readFileSync(path, 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(',').map(Number));
  const unnamed = [];
  for (const [id, , hours] of rows) {
    const [guess, truth] = [alone, named].map((airports) => findAirport(airports, String(id)));
    if (guess.code !== truth.code) unnamed.push(guess.code);
    assert.equal(hoursAhead(truth, '2012-01-15'), hours, truth.code);
    assert.equal(hoursAhead(guess, '2012-07-15'), hoursAhead(truth, '2012-07-15'), truth.code);
  }
  assert.deepEqual([rows.length, unnamed], [305, ['12177', '16440']]);
});

test('ids that a spreadsheet wrote as numbers are read, and a row with a bad WBAN is reported', async () => {
  const warnings = [];
  const table = ['AirportID,WBAN', '12478.0,"94,789"', '10721,#REF!'];
  const airports = await loadAirports(saved({ 't.csv': table }), { warn: (warning) => warnings.push(warning) });
  assert.equal(findAirport(airports, '12478').code, 'JFK');
  assert.match(warnings[0], /line 3: bad WBAN/);
});
