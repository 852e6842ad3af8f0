import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { CellCache } from '#src/files/cellCache.js';
import { parseClock, parseNumber } from '#src/files/cells.js';
import { csvCell, unguard } from '#src/files/csvCell.js';
import { formatDay, parseDateTime } from '#src/files/dates.js';
import { Rows } from '#src/files/rows.js';

function rowsOf(text) {
  const rows = new Rows('test.csv', ',');
  rows.feed(Buffer.from(text));
  return rows;
}

test('a clock time is the same however it is written', () => {
  for (const text of ['515', '0515', '515.0', '05:15', '5:15:00', '5:15 AM']) assert.equal(parseClock(text), 315, text);
  assert.deepEqual(
    ['5', '2400', '12:05 AM', '12:05 pm'].map((text) => parseClock(text)),
    [5, 1440, 5, 725],
  );
  for (const text of ['575', '2401', '-5', '5.5', '13:00 PM', 'noon', ''])
    assert.ok(Number.isNaN(parseClock(text)), text);
});

test('a date is the same however it is written', () => {
  const texts = [
    '2013-01-05',
    '2013/1/5',
    '20130105',
    '05.01.2013',
    '1/5/2013 12:00:00 AM',
    '5-Jan-13',
    'January 5, 2013',
  ];
  for (const text of texts) assert.equal(formatDay(parseDateTime(text).day), '2013-01-05', text);
  assert.equal(formatDay(parseDateTime('5/1/2013', 'dmy').day), '2013-01-05');
  for (const text of ['5/1/2013', '2013-02-29', '2013-13-01', '2013-01-05 25:00'])
    assert.equal(parseDateTime(text), undefined, text);
  assert.deepEqual(parseDateTime('2013-01-05T10:15:00-05:00'), { day: 15710, minutes: 615, offsetMinutes: -300 });
});

test('thousands may be grouped, with either decimal mark', () => {
  assert.deepEqual(
    [parseNumber('1,037.5'), parseNumber('1.037,5', ','), parseNumber('−4'), parseNumber('1 037')],
    [1037.5, 1037.5, -4, 1037],
  );
  assert.deepEqual([parseNumber('(7)'), parseNumber('7.5-'), parseNumber('１２')], [-7, -7.5, 12]);
  for (const text of ['1,5', '0x10', 'Infinity', '1e', '--1']) assert.ok(Number.isNaN(parseNumber(text)), text);
});

test('numbers read from bytes equal those of Number, to the last bit', () => {
  const holds = (text) => {
    const rows = rowsOf(`${text},x\n`);
    rows.next();
    assert.equal(rows.number(0), Number(text));
  };
  fc.assert(fc.property(fc.stringMatching(/^-?\d{1,12}(\.\d{0,9})?$/), holds), { seed: 2, numRuns: 2000 });
});

test('a cache of cells gives each text its own meaning, and works it out once', () => {
  const texts = Array.from({ length: 6000 }, (_, i) => `N${(i * 7919) % 2000}é`);
  const rows = rowsOf(`${texts.join('\n')}\n`);
  let calls = 0;
  const cache = new CellCache(0, 'TailNumber', (text) => (calls++, text));
  assert.deepEqual(
    texts.map(() => rows.next() && cache.get(rows)),
    texts,
  );
  assert.equal(calls, 2000);
});

test('text that a spreadsheet would run stays text, and negative numbers stay numbers', () => {
  assert.deepEqual(['=1+1', '@SUM(A1)', '-2+3', ' =x', '+cmd'].map(csvCell), [
    "'=1+1",
    "'@SUM(A1)",
    "'-2+3",
    "' =x",
    "'+cmd",
  ]);
  assert.deepEqual([-5, '-5.5', null, NaN, 'a,"b"', 'a;=1'].map(csvCell), [
    '-5',
    '-5.5',
    '',
    '',
    '"a,""b"""',
    '"a;=1"',
  ]);
  assert.equal(unguard(csvCell('=1+1')), '=1+1');
});
