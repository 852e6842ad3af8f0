import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { zoneNamed } from '#src/time/zones.js';

const HOUR = 3_600_000;
const at = (text) => Date.parse(`${text}Z`);
const utcOf = (zone, local) => new Date(zoneNamed(zone).toUtc(at(local))).toISOString().slice(0, 16);

test('a time that the clocks skipped moves forward by the gap', () => {
  assert.equal(utcOf('America/New_York', '2013-03-10T01:59'), '2013-03-10T06:59');
  assert.equal(utcOf('America/New_York', '2013-03-10T02:30'), '2013-03-10T07:30');
  assert.equal(utcOf('America/New_York', '2013-03-10T03:00'), '2013-03-10T07:00');
});

test('a time that the clocks repeated is its first occurrence', () => {
  assert.equal(utcOf('America/New_York', '2013-11-03T01:30'), '2013-11-03T05:30');
  assert.equal(utcOf('America/New_York', '2013-11-03T02:00'), '2013-11-03T07:00');
});

test('before 2007, summer time began in April', () => {
  assert.equal(utcOf('America/Chicago', '1995-03-20T12:00'), '1995-03-20T18:00');
  assert.equal(utcOf('America/Chicago', '1995-04-02T12:00'), '1995-04-02T17:00');
});

test('the standard offset ignores summer time, in both hemispheres', () => {
  assert.equal(zoneNamed('America/New_York').standardOffset(at('2013-07-01T00:00')), -5 * HOUR);
  assert.equal(zoneNamed('Australia/Sydney').standardOffset(at('2013-01-01T00:00')), 10 * HOUR);
});

test('a zone may be a fixed offset, and anything else is refused by name', () => {
  assert.equal(zoneNamed('-5').offsetAt(0), -5 * HOUR);
  assert.equal(zoneNamed('+05:30').offsetAt(0), 5.5 * HOUR);
  assert.throws(() => zoneNamed('Mars/Olympus'), /"Mars\/Olympus" is not a time zone/);
});

test('cached local times equal those that Intl prints', () => {
  for (const timeZone of ['America/Indiana/Indianapolis', 'America/Anchorage', 'Pacific/Guam', 'Australia/Lord_Howe']) {
    const format = new Intl.DateTimeFormat('sv-SE', { timeZone, dateStyle: 'short', timeStyle: 'medium' });
    const holds = (halfHours) => {
      const utc = at('1987-01-01T00:00') + (halfHours * HOUR) / 2;
      assert.equal(zoneNamed(timeZone).toLocal(utc), at(format.format(utc).replace(' ', 'T')));
    };
    fc.assert(fc.property(fc.nat(40 * 365 * 48), holds), { seed: 1, numRuns: 300 });
  }
});

test('the next time that a clock shows an hour is found as by watching it, across the autumn change', () => {
  const zone = zoneNamed('America/New_York');
  for (let from = at('2013-11-02T03:00'); from < at('2013-11-03T09:00'); from += HOUR / 4) {
    for (const minutes of [0, 60, 75, 105, 120, 600]) {
      let watched = from + HOUR / 4;
      while (zone.toLocal(watched) % (24 * HOUR) !== minutes * 60_000) watched += HOUR / 4;
      assert.equal(zone.nextClockTime(from, minutes), watched);
    }
  }
});
