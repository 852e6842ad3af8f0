import assert from 'node:assert/strict';
import { test } from 'node:test';
import { WEATHER_COLUMNS } from '#src/records/types.js';
import { enrich } from '#topologies/enrich.js';
import { scratch } from '../support/cli.js';
import { drive } from '../support/driver.js';
import { DAY, flightAt, HOUR, observationAt } from '../support/traffic.js';

const at = (clock) => Date.parse(`2019-01-07T${clock}:00Z`);
const wind = (clock, WindSpeed, more) => observationAt(at(clock), { WindSpeed, ...more });
const read = (weather, name = 'WindSpeed') => weather && weather.values[WEATHER_COLUMNS.indexOf(name)];

async function enrichOne(clock, weather, options) {
  const { step, state } = await drive(enrich, options);
  const [enriched] = step(at('23:59'), { flights: [flightAt(at(clock))], weather });
  await state.close();
  return enriched;
}

test('a 10:30 departure takes the mean of the hour that ended at 10:00, with its end and without its start', async () => {
  const { origin } = await enrichOne('10:30', [
    wind('09:00', 90),
    wind('09:20', 4),
    wind('10:00', 8),
    wind('10:01', 90),
  ]);
  assert.deepEqual([origin.hour, read(origin)], [at('10:00'), 6]);
});

test('a departure on the hour takes the hour that ends with it', async () => {
  assert.equal(read((await enrichOne('10:00', [wind('08:51', 1), wind('09:51', 2)])).origin), 2);
});

test('weather serves for three hours, and then the flight goes without', async () => {
  assert.equal(read((await enrichOne('10:59', [wind('07:51', 7)])).origin), 7);
  assert.equal((await enrichOne('11:00', [wind('07:51', 7)])).origin, null);
});

test('the destination gives its weather at the score time, not at the arrival', async () => {
  const weather = [wind('09:51', 3, { Airport: 'ORD' }), wind('11:51', 30, { Airport: 'ORD' })];
  const { origin, dest } = await enrichOne('10:30', weather);
  assert.deepEqual([origin, read(dest)], [null, 3]);
});

test('a lead of two hours takes the weather of two hours before', async () => {
  assert.equal(read((await enrichOne('10:30', [wind('07:51', 1), wind('09:51', 2)], { lead: 2 * HOUR })).origin), 1);
});

test('a mean leaves out missing and impossible readings, and takes a corrected one once', async () => {
  const weather = [wind('09:10', 1048), wind('09:20', null), wind('09:30', 50), wind('09:30', 10), wind('09:40', 20)];
  const { origin } = await enrichOne('10:00', weather);
  assert.deepEqual([read(origin), read(origin, 'Visibility')], [15, NaN]);
});

test('a trend is the change from three hours before', async () => {
  assert.equal(read((await enrichOne('10:00', [wind('06:51', 4), wind('09:51', 15)])).origin, 'WindSpeedTrend'), 11);
});

test('flights wait for the watermark, leave in order, and are marked if they come behind it', async () => {
  const { step, state } = await drive(enrich);
  const [a, b, c] = ['10:00', '10:05', '10:10'].map((clock) => flightAt(at(clock)));
  const seen = (records) => records.map(({ flight, late }) => [flight, late]);
  assert.deepEqual(seen(step(at('10:10'), { flights: [c, b] })), [[b, false]]);
  const swapped = { ...c, TailNumber: 'N2' };
  assert.deepEqual(seen(step(at('10:11'), { flights: [swapped, a] })), [
    [a, true],
    [swapped, false],
  ]);
  await state.close();
});

test('late weather serves the flights still to come', async () => {
  const { step, state } = await drive(enrich);
  assert.equal(step(at('10:20'), { flights: [flightAt(at('10:10'))] })[0].origin, null);
  assert.equal(read(step(at('10:40'), { flights: [flightAt(at('10:30'))], weather: [wind('09:51', 5)] })[0].origin), 5);
  await state.close();
});

test('LevelDB keeps the windows that are still needed, under the token of their step', async () => {
  const folder = scratch();
  const month = Array.from({ length: 720 }, (_, hour) =>
    observationAt(at('00:00') + hour * HOUR, { WindSpeed: hour / 10 }),
  );
  const first = await drive(enrich, {}, { folder });
  first.step(at('00:00'), { weather: month });
  await first.state.save('one', true);
  first.step(at('00:00') + 20 * DAY);
  first.step(at('00:00') + 20 * DAY);
  await first.state.save('two', true);
  const kept = 720 - 20 * 24 + 30;
  assert.deepEqual([first.state.size, (await first.state.db.keys().all()).length - 1], [kept, kept]);
  await first.state.close();

  const again = await drive(enrich, {}, { folder, token: 'two' });
  const [{ origin }] = again.step(at('00:00') + 30 * DAY, { flights: [flightAt(at('00:30') + 25 * DAY)] });
  assert.equal(read(origin), 60);
  await again.state.close();

  const stale = await drive(enrich, {}, { folder, token: 'one' });
  assert.deepEqual([stale.state.isIntact, stale.state.size], [false, 0]);
  await stale.state.close();
});
