import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { loadAirports } from '#src/airports/load.js';
import { listSources } from '#src/files/sources.js';
import { openFlightFile } from '#src/ingest/flights/file.js';
import { readFlights } from '#src/ingest/flights/read.js';
import { InputError } from '#src/system/errors.js';
import { csvOf, madeUpFlights, replayed, saved } from '../support/replayed.js';

const [HEADER, ...ROWS] = madeUpFlights();
ROWS[0][HEADER.indexOf('TailNum')] = 'N97é€';
const two = (n) => String(n).padStart(2, '0');

const CLOCKS = [
  String,
  (t) => String(t).padStart(4, '0'),
  (t, mark) => `${t}${mark}0`,
  (t) => `${two(Math.floor(t / 100))}:${two(t % 100)}`,
];
const DATES = [
  (y, m, d) => `${y}-${two(m)}-${two(d)}`,
  (y, m, d) => `${m}/${d}/${y} 12:00:00 AM`,
  (y, m, d) => `${y}${two(m)}${two(d)}`,
  (y, m, d) => `${two(d)}.${two(m)}.${y}`,
  (y, m, d) => `${d}/${m}/${y}`,
  (y, m, d) => (Date.UTC(y, m - 1, d) - Date.UTC(1899, 11, 30)) / 86_400_000,
];
const ENCODINGS = [
  (text) => Buffer.from(text),
  (text) => Buffer.from(`\ufeff${text}`),
  (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  (text) => Buffer.from(text.replace('€', '\x80'), 'latin1'),
];

const ways = fc.record({
  delimiter: fc.constantFrom(',', ';', '\t', '|'),
  lineEnd: fc.constantFrom('\n', '\r\n'),
  wrap: fc.constantFrom(
    String,
    (cell) => `"${cell}"`,
    (cell) => `  ${cell} `,
  ),
  letters: fc.constantFrom(
    String,
    (name) => name.toUpperCase(),
    (name) => name.toLowerCase(),
  ),
  clock: fc.constantFrom(...CLOCKS),
  date: fc.constantFrom(...DATES),
  encode: fc.constantFrom(...ENCODINGS),
  order: fc.shuffledSubarray([...Array(HEADER.length - 2).keys()], { minLength: HEADER.length - 2 }),
  ...Object.fromEntries(
    ['title', 'blanks', 'repeat', 'trailing', 'index', 'reverse', 'gzip'].map((name) => [name, fc.boolean()]),
  ),
});

function resave(way) {
  const mark = way.delimiter === ';' ? ',' : '.';
  const spell = (cell, i) =>
    cell !== '' && /Time$/.test(HEADER[i]) ? way.clock(cell, mark) : String(cell).replace('.', mark);
  const body = ROWS.map((row) => [way.date(...row), ...row.map(spell).slice(3)]);
  if (way.reverse) body.reverse();
  const lines = [['FlightDate', ...HEADER.slice(3)].map(way.letters), ...body].map((row, n) => {
    const cells = [...(way.index ? [n === 0 ? '' : n - 1] : []), ...way.order.map((i) => row[i])];
    return cells.map(way.wrap).join(way.delimiter) + (way.trailing ? way.delimiter : '');
  });
  if (way.repeat) lines.splice(30, 0, lines[0]);
  if (way.blanks) lines.splice(9, 0, '', way.delimiter.repeat(5));
  if (way.title) lines.unshift('On-time flights, March; "draft', '');
  const bytes = way.encode(lines.join(way.lineEnd));
  return way.gzip ? gzipSync(bytes) : bytes;
}

test('a file gives the same records and cuts however it was saved', async () => {
  const clean = await replayed(csvOf([HEADER, ...ROWS]));
  assert.equal(clean.flights.length, ROWS.length);
  await fc.assert(
    fc.asyncProperty(ways, async (way) => assert.deepEqual(await replayed(resave(way)), clean)),
    { seed: 7, numRuns: 20 },
  );
});

test('a mangled file is refused, or each of its rows is a sound flight or is set aside', async () => {
  const airports = await loadAirports();
  const junk = fc.constantFrom(
    '',
    '0',
    '-1',
    '2400',
    '1e308',
    '99999999999',
    '0.5',
    '"',
    '\n',
    ',',
    '\0',
    '12:61',
    'NaN',
    '9999-12-31 23:59',
    '2013-03-12T00:00Z',
  );
  const edit = fc.tuple(fc.nat(7), fc.nat(HEADER.length - 1), fc.oneof(junk, fc.fullUnicodeString()));
  async function holds(edits) {
    const table = [HEADER, ...ROWS.slice(0, 7)].map((row) => [...row]);
    for (const [row, column, text] of edits) table[row][column] = text;
    const lines = [];
    const flight = (row) => {
      lines.push(row.line);
      assert.ok(Number.isInteger(row.departure) && !(row.arrival <= row.departure));
      assert.ok(
        row.status === undefined || (row.outcomeTime >= row.departure && row.outcomeTime < row.departure + 20_000),
      );
    };
    try {
      const file = await openFlightFile((await listSources([saved(csvOf(table))]))[0]);
      if (!file) return;
      await readFlights(file, airports, { flight, reject: ({ line }) => lines.push(line) });
      if (!edits.some(([, , text]) => /["\n]/.test(text))) assert.deepEqual(lines, [2, 3, 4, 5, 6, 7, 8]);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  await fc.assert(fc.asyncProperty(fc.array(edit, { maxLength: 12 }), holds), { seed: 8, numRuns: 400 });
});
