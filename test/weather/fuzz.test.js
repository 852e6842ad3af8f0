import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { loadAirports } from '#src/airports/load.js';
import { isPlausible } from '#src/records/plausible.js';
import { READINGS } from '#src/records/types.js';
import { saved, weatherIn } from '../support/weather.js';
import { FILE, LAYOUTS } from './layouts.js';

const RUNS = Number(process.env.FUZZ_RUNS ?? 40);
const SPLINTERS = [
  '',
  '"',
  ',',
  ';',
  '\n',
  '\r',
  '\0',
  ' ',
  '-',
  '/',
  ':',
  '.',
  '=',
  'M',
  'Z',
  '9',
  '1e999',
  '-9999',
  '__proto__',
];

const splinter = fc.oneof(
  fc.constantFrom(...SPLINTERS),
  fc.constantFrom(...SPLINTERS).map((text) => text.repeat(3000)),
  fc.fullUnicodeString({ maxLength: 4 }),
);
const damage = fc.array(fc.record({ at: fc.nat(), cut: fc.nat(6), splinter }), { minLength: 1, maxLength: 6 });

function damaged(lines, edits) {
  const whole = [...lines, ...Array(4).fill(lines.at(-1))].join('\n');
  return edits.reduce((text, { at, cut, splinter }) => {
    const start = at % whole.length;
    return text.slice(0, start) + splinter + text.slice(start + cut);
  }, whole);
}

function refusedOr(work) {
  return work.catch((error) => (error.name === 'InputError' ? undefined : Promise.reject(error)));
}

for (const [name, lines] of Object.entries(LAYOUTS)) {
  test(`damaged ${name} is refused, or read with every row accounted for`, async () => {
    let readable = 0;
    const holds = async (edits) => {
      const read = await refusedOr(weatherIn({ [FILE]: damaged(lines, edits) }));
      if (!read) return;
      readable++;
      const setAside = read.rejected.reduce((sum, { rows = 1 }) => sum + rows, 0);
      assert.equal(read.counts.read, read.observations.length + setAside);
      for (const observation of read.observations) {
        assert.ok(Number.isSafeInteger(observation.Time));
        for (const reading of READINGS)
          assert.ok(observation[reading] === null || isPlausible(reading, observation[reading]));
      }
    };
    await fc.assert(fc.asyncProperty(damage, holds), { seed: 11, numRuns: RUNS });
    assert.ok(readable > RUNS / 4);
  });
}

test('a damaged station table is refused, or leaves every airport with a time zone', async () => {
  const tables = fc.constantFrom(
    ['AirportID,WBAN,TimeZone', '12478,94789,-5', '19999,55555,5.5'],
    ['WBAN|CallSign|Latitude|Longitude|TimeZone', '55555|BOS|42.36|-71.01|-5'],
    ['AIRPORT_ID,AIRPORT,LATITUDE,LONGITUDE,AIRPORT_IS_LATEST', '19999,Q9Q,40.6,-73.7,1'],
  );
  const holds = async (lines, edits) => {
    const airports = await refusedOr(loadAirports(saved({ 'stations.csv': damaged(lines, edits) })));
    const named = [...(airports?.aliases.values() ?? [])].map((code) => airports.byCode.get(code));
    assert.ok(named.every(({ zone }) => /^(\w+\/|[+-]\d+:\d\d$)/.test(zone)));
  };
  await fc.assert(fc.asyncProperty(tables, damage, holds), { seed: 11, numRuns: RUNS / 2 });
});
