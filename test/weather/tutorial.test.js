import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { groundstopJson, scratch } from '../support/cli.js';
import { saved } from '../support/weather.js';

test("the Microsoft tutorial's inputs run as they are, and a flight gets no weather from its future", async () => {
  // Each observation's visibility is the hour, in local standard time, at which its airport-hour ends.
  const day = (wban) => Array.from({ length: 24 }, (_, hour) => `${wban},20120702,${hour * 100 + 51},${hour + 1}`);
  const [flights, table, ...month] = saved({
    'flights.csv': [
      '"YEAR","MONTH","DAY_OF_MONTH","DAY_OF_WEEK","CARRIER","ORIGIN_AIRPORT_ID","DEST_AIRPORT_ID","CRS_DEP_TIME","CRS_ARR_TIME","ARR_DEL15",',
      '2012,7,2,1,"AA",12892,12478,"0900","1730",1.00,',
    ],
    'wban-to-airport-id-tz.csv': ['AirportID,WBAN,TimeZone', '12892,23174,-8', '12478,94789,-5'],
    '201207hourly.txt': ['WBAN,Date,Time,Visibility', ...day(23174), ...day(94789)],
    '201207station.txt': ['WBAN|CallSign|TimeZone', '23174|LAX|-8', '94789|JFK|-5'],
  });
  const [archive, out] = [join(scratch(), 'QCLCD201207.zip'), scratch()];
  execFileSync('zip', ['-qj', archive, ...month]);
  await groundstopJson(['run', '--flights', flights, '--weather', archive, '--stations', table, '--out', out]);

  const [names, cells] = readFileSync(join(out, 'scored.csv'), 'utf8')
    .split('\n', 2)
    .map((line) => line.split(','));
  const wanted = ['Origin', 'Dest', 'ScheduledDeparture', 'VisibilityOrigin', 'VisibilityDest', 'ArrDel15'];
  assert.deepEqual(
    wanted.map((name) => cells[names.indexOf(name)]),
    ['LAX', 'JFK', '2012-07-02T16:00:00Z', '8', '11', '1'],
  );
});
