import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { DuckDBInstance } from '@duckdb/node-api';
import { listSources } from '#src/files/sources.js';
import { openFlightFile } from '#src/ingest/flights/file.js';
import { realData, scratch } from '../support/cli.js';
import { csvOf, madeUpFlights, replayed, saved } from '../support/replayed.js';

// One flight, on Saturday 5 January 2013: due out of Newark at 05:15 EST and into Houston at 08:19 CST.
// It left 2 minutes late, and arrived 21 minutes late.
const FLIGHT = {
  FlightId: '2013-01-05/UA/1545/EWR/IAH/0515',
  Carrier: 'UA',
  FlightNumber: '1545',
  TailNumber: 'N14228',
  Origin: 'EWR',
  Dest: 'IAH',
  ScheduledDeparture: Date.parse('2013-01-05T10:15Z'),
  ScheduledArrival: Date.parse('2013-01-05T14:19Z'),
  Year: 2013,
  Month: 1,
  DayOfMonth: 5,
  DayOfWeek: 6,
  DepHour: 5,
  ArrHour: 8,
  Distance: 1400,
};
const OUTCOME = {
  FlightId: FLIGHT.FlightId,
  Origin: 'EWR',
  Time: Date.parse('2013-01-05T14:40Z'),
  Status: 'landed',
  ArrDelay: 21,
  ArrDel15: 1,
};

const LAYOUTS = [
  [
    'BTS field picker',
    '"YEAR","MONTH","DAY_OF_MONTH","UNIQUE_CARRIER","TAIL_NUM","FL_NUM","ORIGIN","DEST","CRS_DEP_TIME","DEP_DELAY","CRS_ARR_TIME","ARR_DELAY","DISTANCE",',
    '2013,1,5,"UA","N14228","1545","EWR","IAH","0515",2.00,"0819",21.00,1400.00,',
  ],
  [
    'BTS field picker',
    'FL_DATE,OP_UNIQUE_CARRIER,TAIL_NUM,OP_CARRIER_FL_NUM,ORIGIN,DEST,CRS_DEP_TIME,DEP_TIME,ARR_DELAY_NEW,CRS_ELAPSED_TIME,DISTANCE',
    '1/5/2013 12:00:00 AM,UA,N14228,1545,EWR,IAH,0515,0517,21.00,244.00,1400.00',
  ],
  [
    'BTS pre-zipped',
    '"FlightDate","Reporting_Airline","Tail_Number","Flight_Number_Reporting_Airline","OriginAirportID","Origin","OriginCityName","Dest","CRSDepTime","DepDelayMinutes","CRSArrTime","ArrDelay","Cancelled","Diverted","Distance"',
    '2013-01-05,"UA","N14228","1545",11618,"EWR","Newark, NJ","IAH","0515",2.00,"0819",21.00,0.00,0.00,1400.00',
  ],
  [
    'ASA Data Expo',
    'Year,Month,DayofMonth,DayOfWeek,DepTime,CRSDepTime,ArrTime,CRSArrTime,UniqueCarrier,FlightNum,TailNum,AirTime,ArrDelay,DepDelay,Origin,Dest,Distance,Cancelled,Diverted',
    '2013,1,5,6,517,515,840,819,UA,1545,N14228,NA,21,2,EWR,IAH,1400,0,0',
  ],
  [
    'Kaggle 2015',
    'YEAR,MONTH,DAY,AIRLINE,FLIGHT_NUMBER,TAIL_NUMBER,ORIGIN_AIRPORT,DESTINATION_AIRPORT,SCHEDULED_DEPARTURE,DEPARTURE_TIME,DEPARTURE_DELAY,SCHEDULED_TIME,DISTANCE,SCHEDULED_ARRIVAL,ARRIVAL_DELAY,DIVERTED,CANCELLED',
    '2013,1,5,UA,1545,N14228,EWR,IAH,0515,0517,2,244,1400,0819,21,0,0',
  ],
  [
    'nycflights',
    'year,month,day,dep_time,sched_dep_time,dep_delay,arr_time,sched_arr_time,arr_delay,carrier,flight,tailnum,origin,dest,distance,time_hour',
    '2013,1,5,517,515,2,840,819,21,UA,1545,N14228,EWR,IAH,1400,2013-01-05T10:00:00Z',
  ],
  [
    'groundstop',
    'FlightId,Carrier,FlightNumber,TailNumber,Origin,Dest,ScheduledDeparture,ScheduledArrival,Year,Month,DayOfMonth,Distance,Probability,ArrDelay,ArrDel15',
    '2013-01-05/UA/1545/EWR/IAH/0515,UA,1545,N14228,EWR,IAH,2013-01-05T10:15:00Z,2013-01-05T14:19:00Z,2013,1,5,1400,0.2,21,1',
  ],
];

for (const [layout, header, row] of LAYOUTS) {
  test(`the ${layout} layout that starts with ${header.split(',')[0]} gives the flight and its outcome`, async () => {
    const text = `${header}\n${row}\n`;
    const { flights, departures, outcomes } = await replayed(text);
    assert.equal((await openFlightFile((await listSources([saved(text)]))[0])).layout, layout);
    assert.deepEqual(flights, [FLIGHT]);
    assert.deepEqual(outcomes, [OUTCOME]);
    assert.deepEqual(
      departures.map(({ Time }) => Time),
      layout === 'groundstop' ? [] : [Date.parse('2013-01-05T10:17Z')],
    );
  });
}

test('a date, two airports and a scheduled departure are enough, under any headers', async () => {
  const text = 'Tag,Von,Nach,Ab\n05.01.2013,ewr,KIAH,05:15\n';
  await assert.rejects(replayed(text), /no known flight layout. Its header is: Tag, Von, Nach, Ab[^]*--column/);
  const { flights, outcomes } = await replayed(text, {
    column: ['Date=Tag', 'origin=von', 'Dest=Nach', 'ScheduledDeparture=Ab'],
  });
  const unknown = {
    Carrier: null,
    FlightNumber: null,
    TailNumber: null,
    ScheduledArrival: null,
    ArrHour: null,
    Distance: null,
  };
  assert.deepEqual(flights, [{ ...FLIGHT, ...unknown, FlightId: '2013-01-05///EWR/IAH/0515' }]);
  assert.deepEqual(outcomes, []);
});

test('a missing column is refused with the headers that were looked for', async () => {
  await assert.rejects(
    replayed('FL_DATE,ORIGIN,DEST\n2013-01-05,EWR,IAH\n'),
    /no scheduled departure time.\nLooked for: CRS_DEP_TIME.*\n.*--column ScheduledDeparture=NAME/,
  );
  await assert.rejects(replayed('ORIGIN,DEST,CRS_DEP_TIME\nEWR,IAH,515\n'), /has no date/);
  await assert.rejects(replayed(''), /is empty/);
  await assert.rejects(replayed('FL_DATE,ORIGIN,DEST,CRS_DEP_TIME\n'), /a header but no flight/);
});

test('a header given with --column must be in some file', async () => {
  await assert.rejects(
    replayed(csvOf(madeUpFlights()), { column: ['ArrDelay=Lateness'] }),
    /No flight file has a column Lateness/,
  );
});

test('airport ids need a table, and the message names it', async () => {
  const text =
    'Year,Month,DayofMonth,Carrier,OriginAirportID,DestAirportID,CRSDepTime,CRSArrTime,ArrDel15\n2013,1,5,UA,11618,12266,515,819,1\n';
  await assert.rejects(replayed(text), /Master Coordinate table.*--stations/);
  const stations = [saved('AirportID,WBAN,TimeZone\n11618,14734,-5\n12266,12960,-6\n')];
  const { flights, outcomes } = await replayed(text, { stations });
  assert.equal(flights[0].FlightId, '2013-01-05/UA//EWR/IAH/0515');
  assert.deepEqual(
    [outcomes[0].Time, outcomes[0].ArrDelay, outcomes[0].ArrDel15],
    [Date.parse('2013-01-05T14:34Z'), null, 1],
  );
});

test('day or month first is settled by any date in the file, or else by a flag', async () => {
  const text = 'FL_DATE,ORIGIN,DEST,CRS_DEP_TIME\n5/1/2013,EWR,IAH,515\n';
  await assert.rejects(replayed(text), /line 2: the date 5\/1\/2013.*\n.*--date-order/);
  assert.equal((await replayed(text, { dateOrder: 'mdy' })).flights[0].Month, 5);
  assert.equal((await replayed(`${text}13/1/2013,EWR,IAH,515\n`)).flights[0].Month, 1);
});

test('Parquet gives what its CSV gives', async () => {
  const text = csvOf(madeUpFlights());
  const path = join(scratch(), 'flights[1].parquet');
  const connection = await (await DuckDBInstance.create()).connect();
  await connection.run(`COPY (FROM '${saved(text)}') TO '${path}'`);
  const [plain, parquet] = [await replayed(text), await replayed([], { flights: [path] })];
  assert.deepEqual(parquet, plain);
  await assert.rejects(replayed(readFileSync(path).subarray(0, -20)), /truncated or damaged Parquet/);
});

const { path: data, skip } = realData('');
for (const name of [
  'tutorial/flights.csv',
  'transtats/2016-unique-carrier.csv',
  'transtats/2021-departures-only.csv',
  'prezipped/2020-12.csv',
  'kaggle-2015/flights.csv',
  'resaved/prezipped-pandas.csv',
]) {
  test(`every row of the real download ${name} is a flight`, { skip }, async () => {
    const path = join(data, 'dialects', name);
    const stations = name.startsWith('tutorial') ? [join(data, 'lookups/T_MASTER_CORD.csv.gz')] : [];
    const { flights, deadLetters } = await replayed([], { flights: [path], stations });
    assert.deepEqual(deadLetters, []);
    assert.equal(flights.length, readFileSync(path, 'utf8').trim().split('\n').length - 1);
  });
}
