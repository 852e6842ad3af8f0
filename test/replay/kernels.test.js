import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { Outbox } from '#src/avro/topic.js';
import { departures, flights, outcomes } from '#src/records/topics.js';
import { LEG_INTEGERS, packLeg } from '#src/replay/leg.js';
import { LegRecords } from '#src/replay/legRecords.js';
import { Legs } from '#src/replay/legs.js';
import { daysOf, readDay, SpillWriter } from '#src/replay/spill.js';
import { Words } from '#src/replay/words.js';
import { zoneNamed } from '#src/time/zones.js';
import { scratch } from '../support/cli.js';

const MINUTE = 60_000;
const name = fc.option(fc.fullUnicodeString({ minLength: 1, maxLength: 30, size: 'max' }));
const anyFlight = fc.record({
  texts: fc.tuple(name, name, name),
  departure: fc.integer({ min: -30_000_000, max: 100_000_000 }),
  block: fc.option(fc.integer({ min: 1, max: 1440 })),
  miles: fc.option(fc.nat(500_000).map((n) => n / 100)),
  delay: fc.option(fc.integer({ min: -600, max: 9000 }).map((n) => n / 10)),
  status: fc.constantFrom('landed', 'cancelled', 'diverted'),
});

test('legs are encoded to the very bytes that the codecs give for their records', () => {
  function holds({ texts, departure, block, miles, delay, status }) {
    const [Carrier, FlightNumber, TailNumber] = texts;
    const local = new Date((departure - 300) * MINUTE);
    const [, date, hours, minutes] = /^(.*)T(\d\d):(\d\d)/.exec(local.toISOString());
    const label = status === 'landed' ? Number(delay >= 15) : null;
    const packed = new Int32Array(LEG_INTEGERS);
    const [carrier, number, tail] = texts.map((text, i) => (text === null ? 0 : i + 3));
    packLeg(
      {
        ...{ line: 2, carrier, number, tail, departure, status, label: label ?? NaN },
        origin: { word: 1, zone: zoneNamed('-5') },
        dest: { word: 2, zone: zoneNamed('UTC') },
        day: Date.parse(date) / 86_400_000,
        clock: hours * 60 + Number(minutes),
        arrival: departure + (block ?? NaN),
        distance: miles ?? NaN,
        actualDeparture: departure - 3,
        outcomeTime: departure + 90.5,
        delayMinutes: delay ?? NaN,
      },
      packed,
    );
    const record = {
      ...{
        Carrier,
        FlightNumber,
        TailNumber,
        Origin: 'JFK',
        Dest: 'KEF',
        Distance: miles,
        Status: status,
        ArrDelay: delay,
        ArrDel15: label,
      },
      FlightId: [date, Carrier, FlightNumber, 'JFK', 'KEF', hours + minutes].join('/'),
      ScheduledDeparture: departure * MINUTE,
      ScheduledArrival: block && (departure + block) * MINUTE,
      Year: local.getUTCFullYear(),
      Month: local.getUTCMonth() + 1,
      DayOfMonth: local.getUTCDate(),
      DayOfWeek: local.getUTCDay() || 7,
      DepHour: local.getUTCHours(),
      ArrHour: block && new Date((departure + block) * MINUTE).getUTCHours(),
    };
    const legs = new Legs(0, new Words([null, 'JFK', 'KEF', ...texts]), packed);
    for (const [topic, add, after] of [
      [flights, 'addFlight', 0],
      [departures, 'addDeparture', -3],
      [outcomes, 'addOutcome', 90.5],
    ]) {
      const fast = new LegRecords(70_000);
      fast[add](legs, 0);
      fast[add](legs, 0);
      const plain = { ...record, Time: (departure + after) * MINUTE };
      assert.deepEqual(
        fast.take(),
        new Outbox(topic, { schemaId: 70_000, partitions: 1 }).pack([plain, plain])[0].records,
      );
    }
  }
  fc.assert(fc.property(anyFlight, holds), { seed: 9, numRuns: 500 });
});

test('records that outgrow memory come back by day and in order, and damage to them is noticed', () => {
  const path = join(scratch(), 'spill');
  const writer = new SpillWriter(path, 4000);
  const records = Array.from({ length: 3000 }, (_, i) => ({ day: ((i * 31) % 7) - 2, text: `<${i}>` }));
  for (const { day, text } of records) writer.add(day, Buffer.from(text));
  const spilled = writer.finish();
  const readAll = () =>
    daysOf([spilled])
      .map((day) => String(readDay(spilled, day)))
      .join('');
  assert.equal(
    readAll(),
    records
      .toSorted((a, b) => a.day - b.day)
      .map(({ text }) => text)
      .join(''),
  );
  writeFileSync(path, readFileSync(path).fill(0, 500, 520));
  assert.throws(readAll, /was damaged/);
});
