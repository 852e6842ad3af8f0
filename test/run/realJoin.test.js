import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { gunzipSync } from 'node:zlib';
import { groundstopJson, realData, scratch } from '../support/cli.js';

const { path, skip } = realData('nyc-2017');
const HOUR = 3_600_000;
const linesOf = (file) => gunzipSync(readFileSync(file)).toString().trimEnd().split('\n');

/** NOAA's own list says at which airport a station stands. */
function airportsByStation() {
  const rows = linesOf(join(path, '../lookups/isd-history.csv.gz')).map((line) => line.slice(1).split('","'));
  return new Map(rows.map(([usaf, wban, , , , icao]) => [`${usaf}-${wban}`, icao.slice(1)]));
}

/** The Magnus formula, with the constants of Alduchov and Eskridge. */
const vapour = (celsius) => Math.exp((17.625 * celsius) / (243.04 + celsius));

/** ISD-Lite has one row an hour, so an airport-hour is that row. */
function plainWeather() {
  const airports = airportsByStation();
  const hours = new Map();
  for (const name of readdirSync(join(path, 'isd-lite'))) {
    for (const line of linesOf(join(path, 'isd-lite', name))) {
      const [year, month, day, hour, ...rest] = line.trim().split(/ +/).map(Number);
      const [dry, dew, pressure, , wind] = rest.map((tenths) => (tenths === -9999 ? NaN : tenths / 10));
      const readings = {
        DryBulbCelsius: dry,
        DewPointCelsius: dew,
        RelativeHumidity: Math.min(100, (100 * vapour(dew)) / vapour(dry)),
        Visibility: NaN,
        Altimeter: pressure / 33.86389,
        WindSpeed: wind / 0.44704,
      };
      hours.set(`${airports.get(name.slice(0, 12))} ${Date.UTC(year, month - 1, day, hour)}`, readings);
    }
  }
  return hours;
}

/** New York in 2017. A skipped time moves forward, and a repeated one is its first. */
function departureOf(flightId) {
  const [date, , , , , clock] = flightId.split('/');
  const local = Date.parse(date) + clock.slice(0, 2) * HOUR + clock.slice(2, 4) * 60_000;
  const isSummer = local >= Date.parse('2017-03-12T03:00Z') && local < Date.parse('2017-11-05T02:00Z');
  return local + (isSummer ? 4 : 5) * HOUR;
}

test('every New York flight of 2017 gets the weather that a plain join gives it', { skip }, async () => {
  const out = scratch();
  const input = ['--flights', join(path, 'flights.csv.gz'), '--weather', join(path, 'isd-lite')];
  const { flights, batch } = await groundstopJson(['run', ...input, '--out', out, '--features', 'basic']);
  assert.deepEqual([flights.read, flights.scored], [303_748, 303_748]);
  assert.ok(batch.auc > 0.62 && batch.auc < 0.69, `the AUC is ${batch.auc}`);

  const hours = plainWeather();
  const [header, ...lines] = readFileSync(join(out, 'scored.csv'), 'utf8').trimEnd().split('\n');
  const at = Object.fromEntries(header.split(',').map((name, i) => [name, i]));
  let atBothEnds = 0;
  for (const line of lines) {
    const cells = line.split(',');
    const departure = departureOf(cells[at.FlightId]);
    assert.equal(Date.parse(cells[at.ScheduledDeparture]), departure, line);
    const found = ['Origin', 'Dest'].filter((end) => {
      const last = Math.floor(departure / HOUR) * HOUR;
      const hour = [last, last - HOUR, last - 2 * HOUR].find((time) => hours.has(`${cells[at[end]]} ${time}`));
      assert.equal(Date.parse(cells[at[`WeatherHour${end}`]]), hour ?? NaN, line);
      for (const [name, value] of Object.entries(hours.get(`${cells[at[end]]} ${hour}`) ?? {})) {
        const cell = cells[at[name + end]];
        assert.ok(
          Number.isNaN(value) ? cell === '' : cell !== '' && Math.abs(cell - value) < 1e-4,
          `${name}${end} in ${line}`,
        );
      }
      return hour !== undefined;
    });
    if (found.length === 2) atBothEnds++;
  }
  assert.ok(Math.abs(atBothEnds - 35_000) < 1500, `${atBothEnds} flights have weather at both ends`);
});
