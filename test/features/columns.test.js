import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { LIVE_COLUMNS } from '#src/features/columns.js';
import { DAY, assertColumns, columnsOf, flight } from './timeline.js';

/** Far off and long ago, it only shows that the source reports departures and outcomes. */
const feed = () =>
  flight({ carrier: 'HA', from: 'HNL', to: 'LIH', due: -1000, dueIn: null, left: -1001, landed: -960 });

const weight = (age, halfLife) => 0.5 ** (age / halfLife);
const faded = (value, count, prior, priorCount) => (count * value + priorCount * prior) / (count + priorCount);
const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');

test('the scored schema ends in the live columns, and the manual has a row for each', () => {
  const { fields } = JSON.parse(read('schemas/scored.avsc'));
  const live = fields.slice(fields.findIndex(({ name }) => name === 'Reasons') + 1);
  assert.deepEqual(
    live.map(({ name, type, default: absent }) => [name, type, absent]),
    LIVE_COLUMNS.map((name) => [name, ['null', 'float'], null]),
  );
  const rows = read('docs/features.md').replaceAll(/ +/g, ' ');
  for (const { name, doc } of live) assert.ok(rows.includes(`| \`${name}\` | ${doc} |`), name);
});

// One flight is due out at 0 and in at 120. It leaves at 20 and lands at 160. Another is scored at 200.
// For each measure: the value, the minute when it is known, the prior, and [column, group, half-life, prior count].
// prettier-ignore
const AVERAGES = [
  [20, 20, 0, [['OriginDepDelay', 'origin', 60, 1], ['SlotDepDelay', 'slot', 14 * DAY, 2]]],
  [20, 20, 0, [['OriginGateDelay', 'origin', 60, 2], ['DestGateDelay', 'dest', 60, 2],
    ['CarrierOriginGateDelay', 'carrierOrigin', 120, 2], ['SlotGateDelay', 'slot', 14 * DAY, 2]]],
  [1, 1, 0.4, [['OriginHeldShare', 'origin', 30, 1], ['DestHeldShare', 'dest', 60, 1],
    ['CarrierOriginHeldShare', 'carrierOrigin', 30, 1], ['NetworkHeldShare', 'network', 30, 1],
    ['SlotHeldShare', 'slot', 14 * DAY, 2]]],
  [1, 15, 0.15, [['OriginDepLateShare', 'origin', 30, 1], ['CarrierDepLateShare', 'carrier', 60, 1],
    ['CarrierOriginDepLateShare', 'carrierOrigin', 120, 1], ['CarrierDestDepLateShare', 'carrierDest', 120, 1]]],
  [1, 136, 0.2, [['DestArrLateShare', 'dest', 60, 1], ['CorridorArrLateShare', 'corridor', 120, 2],
    ['NetworkArrLateShare', 'network', 120, 1], ['RouteArrLateShare', 'route', 360, 1],
    ['SlotArrLateShare', 'slot', 14 * DAY, 3]]],
  [20, 160, 0, [['DestExcess', 'dest', 30, 1], ['OriginInboundExcess', 'return', 30, 1],
    ['CarrierDestExcess', 'carrierDest', 120, 1], ['RouteExcess', 'route', 360, 1]]],
  [20, 20, 0, [['OriginExcess', 'origin', 60, 0.25]]],
  [100 / 6, 160, 0, [['CorridorExcessPercent', 'corridor', 240, 2], ['CorridorReturnExcessPercent', 'return', 240, 2],
    ['HeadingExcessPercent', 'heading', 240, 1]]],
  [20, 160, 8, [['RouteSpread', 'route', 14 * DAY, 2]]],
];
const ROUTE = 'origin dest route corridor heading';
const NEIGHBOURS = [
  ['in the same slot', {}, `${ROUTE} carrier carrierOrigin carrierDest slot`],
  ['at another hour', { hour: 6 }, `${ROUTE} carrier carrierOrigin carrierDest`],
  ['of another carrier', { carrier: 'AA' }, ROUTE],
  ['to elsewhere', { to: 'DFW' }, 'origin carrier carrierOrigin'],
  ['from elsewhere', { from: 'ATL' }, 'dest carrier carrierDest'],
  ['between nearby airports', { carrier: 'AA', from: 'MDW', to: 'JFK' }, 'corridor heading'],
  ['with the same heading', { carrier: 'AA', from: 'LAX', to: 'DFW' }, 'heading'],
  ['the other way', { carrier: 'AA', from: 'LGA', to: 'ORD' }, 'return'],
];

for (const [where, difference, shared] of NEIGHBOURS) {
  test(`a late flight ${where} moves the averages of the groups that it shares, and no others`, () => {
    const columns = columnsOf([feed(), flight({ ...difference, left: 20, landed: 160 }), flight({ due: 200 })]);
    for (const [value, minute, prior, averages] of AVERAGES) {
      for (const [name, group, halfLife, priorCount] of averages) {
        const count = `${shared} network`.split(' ').includes(group) ? weight(200 - minute, halfLife) : 0;
        assertColumns(columns, { [name]: faded(value, count, prior, priorCount) });
      }
    }
  });
}

test('the expected delays are weighted sums of other columns', () => {
  const there = flight({ left: 20, landed: 160 });
  const back = flight({ from: 'LGA', to: 'ORD', tail: 'N1', due: 60, left: 90, landed: 195 });
  const c = columnsOf([feed(), there, back, flight({ due: 200, tail: 'N1' })]);
  const gate = 0.3 * c.OriginGateDelay + 0.5 * c.DestGateDelay + 0.3 * c.CarrierOriginGateDelay + 0.4 * c.SlotGateDelay;
  const wind = 0.45 * c.CorridorExcessPercent - 0.25 * c.CorridorReturnExcessPercent + 0.2 * c.HeadingExcessPercent;
  const airports = 0.3 * c.OriginExcess + 0.25 * c.DestExcess + 0.2 * c.RouteExcess;
  const enRoute = -0.85 * c.SchedulePadding + airports + (wind * (120 - c.SchedulePadding)) / 100;
  assertColumns(c, {
    ExpectedDepDelay: 25 + gate,
    ExpectedEnRouteDelay: enRoute,
    ExpectedArrDelay: 25 + gate + enRoute,
  });
});

test('a schedule is padded by what flights lately took less than it', () => {
  const columns = columnsOf([feed(), flight({ left: 0, landed: 100 }), flight({ due: 200, dueIn: 330 })]);
  const usual = faded(100, weight(100, 7 * DAY), 130, 0.25) + faded(-20, weight(100, 14 * DAY), 0, 3);
  assertColumns(columns, { ScheduledDuration: 130, SchedulePadding: 130 - usual });
});

test('a cancellation counts from when it is reported', () => {
  const stories = [feed(), flight({ cancelled: 30 }), flight({ left: 0, to: 'DFW' })];
  const [cancelled, left] = [weight(60, 360), weight(90, 360)];
  assertColumns(columnsOf([...stories, flight({ due: 30 })]), { OriginCancelledShare: 0, OriginWaiting: 1 });
  assertColumns(columnsOf([...stories, flight({ due: 90 })]), {
    OriginCancelledShare: cancelled / (cancelled + left + 1),
    CarrierCancelledShare: cancelled / (cancelled + left + 1),
    DestCancelledShare: cancelled / (cancelled + 1),
    OriginWaiting: 0,
  });
});

test('flights wait from the minute after they were due out until they leave', () => {
  const columns = columnsOf([
    feed(),
    flight({ due: 0, hour: 8, left: 90 }),
    flight({ due: 0, carrier: 'AA', to: 'DFW', left: 90 }),
    flight({ due: 0, from: 'ATL', left: 90 }),
    flight({ due: 0, hour: 8, left: 50 }),
    flight({ due: 60, hour: 8, left: 90 }),
    flight({ due: 60 }),
  ]);
  assertColumns(columns, {
    OriginWaiting: 2,
    DestWaiting: 2,
    OriginScheduled: 3 * 0.5 + 1,
    DestScheduled: 3 * 0.5 + 1,
    OriginWaitingRatio: 2 / 3.5,
    CarrierOriginWaitingRatio: 1 / 3,
  });
});

test('a queue is set against the one that the slot met the day before', () => {
  const others = [{ left: DAY + 30 }, { left: DAY + 30 }, { left: DAY - 10 }];
  const today = others.map((fate) => flight({ due: DAY - 20, hour: 8, ...fate }));
  const columns = columnsOf([feed(), flight({ left: 0, landed: 120 }), ...today, flight({ due: DAY })]);
  const count = weight(1, 14);
  assertColumns(columns, {
    OriginExtraWaiting: 2 - faded(0, count, 2, 0.25),
    OriginExtraDepartures: 0.5 - faded(0, count, 0.5, 0.25),
  });
});

test('a flight is slow 10 minutes after its usual time, and overdue 15 after its scheduled arrival', () => {
  const at = (due, route) => columnsOf([feed(), flight({ left: 0, landed: 150 }), flight({ due, ...route })]);
  assertColumns(at(130), { OriginSlow: 0, DestSlow: 0 });
  assertColumns(at(131), { OriginSlow: 1, DestSlow: 1 });
  assertColumns(at(135), { DestOverdue: 0, DestArrLateShare: 0.2 });
  assertColumns(at(136), { DestOverdue: 1, DestArrLateShare: 0.6, CarrierOriginInboundOverdue: 0 });
  assertColumns(at(136, { from: 'LGA', to: 'ORD' }), { DestOverdue: 0, CarrierOriginInboundOverdue: 1 });
  assertColumns(at(151), { OriginSlow: 0, DestSlow: 0, DestOverdue: 0 });
});

test('a flight that is never heard of again leaves the queues', () => {
  const at = (due) => columnsOf([feed(), flight({}), flight({ due })]);
  assertColumns(at(240), { OriginWaiting: 1, DestOverdue: 1 });
  assertColumns(at(300), { OriginWaiting: 0, DestOverdue: 1 });
  assertColumns(at(420), { OriginWaiting: 0, DestOverdue: 0 });
});

test('late flights count in the late share before they have landed', () => {
  const bank = Array.from({ length: 100 }, (_, i) => flight({ left: 0, landed: i % 2 ? 115 : 300 }));
  const columns = columnsOf([feed(), ...bank, flight({ due: 136 })]);
  assertColumns(columns, { DestArrLateShare: faded(0.5, 100, 0.2, 1), DestOverdue: 50 });
});

test('a punctual flight from a file with only the late flag is not taken for overdue', () => {
  const columns = columnsOf([feed(), flight({ left: 0, landed: 120, flagOnly: true }), flight({ due: 136 })]);
  assertColumns(columns, { DestArrLateShare: 0.1, DestOverdue: 0, DestExcess: 0 });
});

test('where a source reports no departures or no outcomes, silence is not taken for delay', () => {
  const landings = columnsOf([flight({ landed: 120 }), flight({ due: 130 }), flight({ due: 200 })]);
  assertColumns(landings, { OriginWaiting: NaN, OriginHeldShare: NaN, OriginExcess: NaN, DestOverdue: 0 });
  const departures = columnsOf([flight({ left: 0 }), flight({ due: 200 })]);
  assertColumns(departures, { OriginWaiting: 0, DestOverdue: NaN, DestArrLateShare: NaN, DestSlow: NaN });
});

const inbound = (fate) => flight({ tail: 'N1', from: 'DFW', to: 'ORD', ...fate });
const onward = (story) => flight({ tail: 'N1', due: 160, ...story });

test('an aircraft that has landed has the slack that its turn leaves', () => {
  assertColumns(columnsOf([feed(), inbound({ left: 10, landed: 140 }), onward()]), {
    PreviousLegStage: 2,
    PreviousLegInbound: 1,
    PreviousLegDepDelay: 10,
    PreviousLegArrDelay: 20,
    PreviousLegExcess: 10,
    AircraftLegsBefore: 1,
    ScheduledTurn: 40,
    TurnSlack: 160 - 140 - 30,
  });
});

test('an aircraft en route is expected after its usual time, and never in the past', () => {
  const leaving = (left) => columnsOf([feed(), inbound({ left, landed: 400 }), onward()]);
  assertColumns(leaving(70), { PreviousLegStage: 1, PreviousLegArrDelay: 70, PreviousLegExcess: NaN, TurnSlack: -60 });
  assertColumns(leaving(0), { PreviousLegStage: 1, PreviousLegArrDelay: 40, TurnSlack: -30 });
  assertColumns(leaving(200), { PreviousLegStage: 0, PreviousLegDepDelay: 160, TurnSlack: -150 });
});

test('with a lead, a delay is passed down the legs that have yet to leave', () => {
  const first = inbound({ left: 50, landed: 400 });
  const third = flight({ tail: 'N1', from: 'LGA', to: 'BOS', due: 320 });
  assertColumns(columnsOf([feed(), first, onward(), third], 240), {
    PreviousLegStage: 0,
    PreviousLegDepDelay: 50 + 120 + 30 - 160,
    AircraftLegsBefore: 2,
    TurnSlack: 320 - (200 + 120 + 30),
  });
});

test('an aircraft that last left from here must turn and fly back', () => {
  const columns = columnsOf([feed(), flight({ tail: 'N1', left: 40, landed: 160 }), onward({ due: 320 })]);
  assertColumns(columns, { PreviousLegInbound: 0, TurnSlack: 320 - (160 + 30 + 120 + 30) });
});

test('a knock-on delay is no gate delay, and shows how fast the carrier turns', () => {
  const turned = [inbound({ left: 40, landed: 150 }), onward({ left: 190 })];
  const next = [inbound({ tail: 'N2', from: 'ATL', due: 30, left: 30, landed: 150 }), onward({ tail: 'N2', due: 250 })];
  const count = weight(60, 14 * DAY);
  assertColumns(columnsOf([feed(), ...turned, ...next]), {
    OriginGateDelay: faded(30 - 20, 0.5, 0, 2),
    TurnSlack: 100 - faded(40, count, faded(40, count, 30, 1), 3),
  });
});

test('a cancelled leg says nothing of where its aircraft is', () => {
  assertColumns(columnsOf([feed(), inbound({ cancelled: 0 }), onward()]), { PreviousLegStage: 4, TurnSlack: NaN });
});

test('a long rest starts the count of legs again, and a leg of over a day ago is no previous leg', () => {
  const after = (due) => columnsOf([inbound({ left: 0, landed: 120 }), onward({ due })]);
  assertColumns(after(421), { AircraftLegsBefore: 0, PreviousLegStage: 2 });
  assertColumns(after(DAY + 1), { AircraftLegsBefore: NaN, PreviousLegStage: NaN });
});

test('flights whose tail is a placeholder are not one aircraft', () => {
  for (const tail of ['UNKNOW', 'äNKNO', '000000', '0', '', null]) {
    const columns = columnsOf([feed(), inbound({ tail, left: 0, landed: 120 }), onward({ tail })]);
    assertColumns(columns, { PreviousLegStage: NaN, TurnSlack: NaN });
  }
});
