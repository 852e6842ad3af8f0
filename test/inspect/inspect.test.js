import assert from 'node:assert/strict';
import { dirname } from 'node:path';
import { test } from 'node:test';
import { inspect } from '#src/index.js';
import { groundstop, realData } from '../support/cli.js';
import { saved } from '../support/weather.js';

const flight = (clock, dest = 'BOS') => `2013-01-15,JFK,${dest},${clock}`;
// JFK's one observation falls in the hour that ends at 10:00 local time, and Boston's in the hour that ends at 12:00.
const FILES = {
  'flights.csv': [
    'FL_DATE,ORIGIN,DEST,CRS_DEP_TIME',
    ...['0959', '1000', '1259', '1300'].map((t) => flight(t)),
    flight('1000', '\x1b[2J'),
  ],
  'weather.txt': ['WBAN,Date,Time,Visibility', '94789,20130115,0951,10', '14739,20130115,1200,999'],
};

test('a flight will find weather from the end of its airport-hour until three hours later', async () => {
  const { coverage } = await inspect({ files: saved(FILES) });
  const largestGaps = [
    { airport: 'BOS', flights: 2 },
    { airport: 'JFK', flights: 2 },
  ];
  assert.deepEqual(coverage, { flights: 4, withOriginWeather: 2, withDestWeather: 2, withBoth: 1, largestGaps });
  const earlier = await inspect({ files: saved(FILES), lead: 3_600_000 });
  assert.deepEqual([earlier.coverage.withOriginWeather, earlier.coverage.withDestWeather], [2, 1]);
});

test('each file is told by its content, with its rows, dates, airports and first problems', async () => {
  const [flights, weather] = (await inspect({ files: [dirname(saved(FILES)[0])] })).files;
  assert.deepEqual(
    [flights.kind, flights.rows, flights.from, flights.airports],
    ['flights', { read: 5, used: 4, rejected: 1 }, '2013-01-15', ['JFK', 'BOS']],
  );
  assert.deepEqual(
    flights.problems.map(({ line }) => line),
    [6],
  );
  assert.deepEqual([weather.layout, weather.clock, weather.impossibleValues], ['QCLCD', 'local standard time', 1]);
});

test('a station table among the files places the ids of the flights', async () => {
  const files = saved({
    'f.csv': ['FL_DATE,ORIGIN_AIRPORT_ID,DEST_AIRPORT_ID,CRS_DEP_TIME', '2013-01-15,12478,10721,1000'],
    's.csv': ['AirportID,WBAN,TimeZone', '12478,94789,-5', '10721,14739,-5'],
  });
  assert.deepEqual((await inspect({ files })).files[0].airports, ['JFK', 'BOS']);
  assert.match(JSON.stringify((await inspect({ files: [files[0]] })).files[0]), /Master Coordinate/);
});

test('a file that cannot be read exits 2, after the others have been told', async () => {
  const { code, stdout, stderr } = await groundstop(['inspect', ...saved({ 'empty.csv': '', ...FILES })]);
  assert.equal(code, 2);
  assert.match(stdout, /empty\.csv\n {2}Cannot be read: It is empty.*at both +25\.0% \(1\)/s);
  assert.match(stderr, /1 of 3 files cannot be read/);
  assert.ok(!stdout.includes('\x1b'));
});

const [dialects, lookups] = [realData('dialects'), realData('lookups/T_MASTER_CORD.csv.gz')];
test('every real file is recognised, and only summaries are set aside', { skip: dialects.skip }, async () => {
  const { files } = await inspect({ files: [dialects.path], stations: [lookups.path] });
  const data = files.filter(({ file }) => !file.endsWith('README.md'));
  assert.ok(data.length >= 12);
  for (const { file, rows, error, problems } of data) {
    assert.ok(error === null && rows.used >= 80, file);
    assert.deepEqual(
      problems.filter(({ reason }) => !reason.includes('summary')),
      [],
      file,
    );
  }
});
