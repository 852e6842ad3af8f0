import assert from 'node:assert/strict';
import { test } from 'node:test';
import { score } from '#topologies/score.js';
import { drive } from '../support/driver.js';
import { DAY, flightAt, HOUR, landing, MINUTE, START } from '../support/traffic.js';

const bare = (flight) => ({ flight, origin: null, dest: null, late: false });
const first = flightAt(START);
const lateLanding = landing(first, 60);

async function scoreOf(time, outcomes, options) {
  const { step } = await drive(score, options);
  return step(START + 9 * DAY, { enriched: [first, flightAt(time)].map(bare), outcomes })[1].probability;
}

test('a late arrival raises the scores after it, and not one at the same instant', async () => {
  const { Time } = lateLanding;
  assert.equal(await scoreOf(Time, [lateLanding]), await scoreOf(Time, []));
  assert.ok((await scoreOf(Time + 1, [lateLanding])) > (await scoreOf(Time + 1, [])));
});

test('with a lead, an arrival between the score time and the departure is not yet known', async () => {
  const time = lateLanding.Time + HOUR;
  assert.equal(await scoreOf(time, [lateLanding], { lead: 2 * HOUR }), await scoreOf(time, [], { lead: 2 * HOUR }));
});

test('a cancellation teaches nothing', async () => {
  const cancelled = { ...lateLanding, Status: 'cancelled', ArrDelay: null, ArrDel15: null };
  assert.equal(await scoreOf(START + DAY, [cancelled]), await scoreOf(START + DAY, []));
});

test('flights with the same time are scored by id', async () => {
  const flights = ['3', '1', '2'].map((FlightNumber) => flightAt(START, { FlightNumber }));
  const scored = (await drive(score)).step(START + 1, { enriched: flights.map(bare) });
  assert.deepEqual(
    scored.map(({ enriched }) => enriched.flight.FlightNumber),
    ['1', '2', '3'],
  );
});

test('a flight that comes again is scored once, and an outcome that comes again is learned once', async () => {
  const driver = await drive(score);
  assert.equal(driver.step(START + DAY, { enriched: [bare(first)], outcomes: [lateLanding] }).length, 1);
  assert.equal(driver.tally.learned, 1);
  assert.deepEqual(
    driver.step(START + DAY + MINUTE, { enriched: [{ ...bare(first), late: true }], outcomes: [lateLanding] }),
    [],
  );
  assert.deepEqual([driver.tally.repeated, driver.tally.learned], [1, 0]);
});

test('a flight that never lands is forgotten after three days', async () => {
  const driver = await drive(score);
  driver.step(START + 3 * DAY, { enriched: [bare(first)] });
  driver.step(START + 3 * DAY + 1);
  assert.equal(driver.state.size, 1);
  driver.step(START + 4 * DAY);
  assert.deepEqual([driver.state.size, driver.tally.forgotten], [0, 1]);
});

test('reasons name the columns that were learned from', async () => {
  const { step } = await drive(score, { reasons: true });
  const flights = Array.from({ length: 200 }, (_, i) =>
    flightAt(START + i * 20 * MINUTE, { Carrier: i % 2 ? 'NK' : 'DL' }),
  );
  const outcomes = flights.map((flight) => landing(flight, flight.Carrier === 'NK' ? 60 : 0));
  const [punctual, tardy] = step(START + 9 * DAY, { enriched: flights.map(bare), outcomes }).slice(-2);
  const carrierEffect = ({ reasons }) => reasons.find(({ column }) => column === 'Carrier').effect;
  assert.ok(carrierEffect(punctual) < 0 && carrierEffect(tardy) > 0);
  assert.ok(tardy.reasons.length <= 3);
});
