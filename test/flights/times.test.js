import assert from 'node:assert/strict';
import { test } from 'node:test';
import { replayed } from '../support/replayed.js';

const HEADER = 'FL_DATE,ORIGIN,DEST,CRS_DEP_TIME,CRS_ARR_TIME';
const FULL = `${HEADER},DEP_TIME,DEP_DELAY,ARR_TIME,ARR_DELAY,CANCELLED,DIVERTED`;
const utc = (time) => (time ? new Date(time).toISOString().slice(5, 16) : time);
const one = (row, header = HEADER) => replayed(`${header}\n${row}\n`);

for (const [fact, row, departure, arrival] of [
  ['a departure in the skipped spring hour moves forward', '2013-03-10,JFK,BOS,230,430', '03-10T07:30', '03-10T08:30'],
  [
    'a red-eye into the spring change is an hour shorter than its clocks say',
    '2013-03-09,LAX,JFK,2200,720',
    '03-10T06:00',
    '03-10T11:20',
  ],
  [
    'a departure in the repeated autumn hour is its first occurrence',
    '2013-11-03,JFK,BOS,130,200',
    '11-03T05:30',
    '11-03T07:00',
  ],
  [
    'an arrival may be the second occurrence of its clock time',
    '2013-11-03,JFK,BOS,130,120',
    '11-03T05:30',
    '11-03T06:20',
  ],
  ['2400 is the midnight that ends the day', '2013-12-31,JFK,BOS,2400,105', '01-01T05:00', '01-01T06:05'],
  ['an arrival at 2400 is that night', '2013-01-05,JFK,BOS,2300,2400', '01-06T04:00', '01-06T05:00'],
  [
    'a short hop west lands before its departure by the clock',
    '2013-01-05,ATL,BHM,900,855',
    '01-05T14:00',
    '01-05T14:55',
  ],
  ['a hop west just after midnight lands the day before', '2013-01-05,ATL,BHM,5,2355', '01-05T05:05', '01-05T05:55'],
  ['Arizona keeps standard time in summer', '2013-07-01,PHX,DEN,800,1045', '07-01T15:00', '07-01T16:45'],
  ['Hawaii keeps standard time in summer', '2013-07-01,HNL,LAX,2200,630', '07-02T08:00', '07-02T13:30'],
  ['a flight from Guam lands in Honolulu the day before', '2013-07-02,GUM,HNL,635,1755', '07-01T20:35', '07-02T03:55'],
  ['a flight to Guam lands the day after', '2013-07-01,HNL,GUM,1400,1745', '07-02T00:00', '07-02T07:45'],
]) {
  test(fact, async () => {
    const [flight] = (await one(row)).flights;
    assert.deepEqual([utc(flight.ScheduledDeparture), utc(flight.ScheduledArrival)], [departure, arrival]);
  });
}

test('a 2400 departure keeps the date of its file in its id, also when read back from our own output', async () => {
  const [flight] = (await one('2013-12-31,JFK,BOS,2400,105')).flights;
  assert.deepEqual(
    [flight.FlightId, flight.Year, flight.DayOfMonth, flight.DepHour],
    ['2013-12-31///JFK/BOS/2400', 2014, 1, 0],
  );
  const again = await one(
    `${flight.FlightId},JFK,BOS,2014-01-01T05:00:00Z,2014-01-01T06:05:00Z`,
    'FlightId,Origin,Dest,ScheduledDeparture,ScheduledArrival',
  );
  assert.deepEqual(again.flights, [flight]);
});

test('scheduled times of 0 are rebuilt from the actual times less the delays, or the row is set aside', async () => {
  const rows = [
    '1995-01-02,JFK,BOS,0,0,10,30,125,35,0,0',
    '1995-01-02,JFK,BOS,0,0,NA,NA,NA,NA,1,0',
    '1995-01-02,JFK,BOS,0,0,900,0,NA,NA,0,1',
  ];
  const { flights, deadLetters } = await one(rows.join('\n'), FULL);
  assert.deepEqual(
    flights.map((flight) => [flight.FlightId, utc(flight.ScheduledArrival)]),
    [['1995-01-02///JFK/BOS/2340', '01-03T05:50']],
  );
  assert.deepEqual(
    deadLetters.map(({ Line, Text }) => [Line, Text]),
    [
      [3, rows[1]],
      [4, rows[2]],
    ],
  );
});

const CLIPPED = `${HEADER},DEP_TIME,DEP_DELAY_NEW,ARR_TIME,ARR_DELAY_NEW`;
const NO_FLAGS = `${HEADER},dep_time,dep_delay,arr_time,arr_delay`;

// Each flight is due out at 14:00 UTC, and in at 15:10.
for (const [fact, header, cells, left, outcome] of [
  ['14 minutes late is on time', FULL, '905,5,1024,14,0,0', '14:05', ['landed', '15:24', 14, 0]],
  ['15 minutes late is late', FULL, '905,5,1025,15,0,0', '14:05', ['landed', '15:25', 15, 1]],
  [
    'no outcome is known before the scheduled departure',
    FULL,
    '730,-90,840,-90,0,0',
    '12:30',
    ['landed', '14:00', -90, 0],
  ],
  ['a cancellation is known when the flight is due', FULL, ',,,,1,0', undefined, ['cancelled', '14:00', null, null]],
  [
    'a flight that turned back is not cancelled before it left',
    FULL,
    '1100,120,,,1,0',
    '16:00',
    ['cancelled', '16:00', null, null],
  ],
  [
    'a diversion has no label, and is known once the flight is overdue',
    FULL,
    '900,0,,40,0,1',
    '14:00',
    ['diverted', '15:25', null, null],
  ],
  [
    'the clocks tell how early a flight with clipped delays was',
    CLIPPED,
    '855,0,1000,0',
    '13:55',
    ['landed', '15:00', -10, 0],
  ],
  ['a clipped 0 with no clock is taken as punctual', CLIPPED, ',0,,0', '14:00', ['landed', '15:10', 0, 0]],
  [
    'without flags, a flight that never left was cancelled',
    NO_FLAGS,
    'NA,NA,NA,NA',
    undefined,
    ['cancelled', '14:00', null, null],
  ],
  [
    'without flags, an arrival with no delay was diverted',
    NO_FLAGS,
    '900,0,1400,NA',
    '14:00',
    ['diverted', '19:00', null, null],
  ],
  ['a flight still in the air has no outcome', NO_FLAGS, '900,0,NA,NA', '14:00', undefined],
  [
    'actual clock times alone give the delay',
    `${HEADER},DEP_TIME,ARR_TIME`,
    '930,1045',
    '14:30',
    ['landed', '15:45', 35, 1],
  ],
]) {
  test(fact, async () => {
    const { departures, outcomes } = await one(`2013-01-05,JFK,BOS,900,1010,${cells}`, header);
    assert.equal(utc(departures[0]?.Time)?.slice(6), left);
    assert.deepEqual(outcomes.map((o) => [o.Status, utc(o.Time).slice(6), o.ArrDelay, o.ArrDel15])[0], outcome);
  });
}

test('each broken row is set aside with its line and reason, and the rest are read', async () => {
  const broken = {
    '2013-02-30,JFK,BOS,900,1010,,,,,0,0': 'bad date: 2013-02-30',
    '2013-01-05,,BOS,900,1010,,,,,0,0': 'no origin',
    '2013-01-05,JFK,Q9Q,900,1010,,,,,0,0': 'unknown airport',
    '2013-01-05,JFK,BOS,975,1010,,,,,0,0': 'bad scheduled departure: 975',
    '2013-01-05,JFK,BOS,900,1010,,,,soon,0,0': 'bad arrival delay: soon',
    '2013-01-05,JFK,BOS,900,1010,,,,1e9,0,0': 'bad arrival delay: 1e9',
    '2013-01-05,JFK,"BOS,900,1010,,,,,0,0': 'unclosed quote',
    '2013-01-05,JFK,BO': 'too few cells',
  };
  const { summary, deadLetters } = await one(
    [...Object.keys(broken), '2013-01-05,JFK,BOS,900,1010,,,,,0,0'].join('\n'),
    FULL,
  );
  assert.deepEqual([summary.flights.read, summary.flights.used, summary.flights.rejected], [9, 1, 8]);
  Object.entries(broken).forEach(([text, reason], i) => {
    assert.deepEqual(
      [deadLetters[i].Line, deadLetters[i].Text, deadLetters[i].Reason.slice(0, reason.length)],
      [i + 2, text, reason],
    );
  });
});
