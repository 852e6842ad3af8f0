import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { weatherIn } from '../support/weather.js';
import { FILE, LAYOUTS, QCLCD_HEADER } from './layouts.js';

const ENCODINGS = {
  utf8: (text) => Buffer.from(text),
  bom: (text) => Buffer.from(`\ufeff${text}`),
  utf16: (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  windows1252: (text) => Buffer.from(text, 'latin1'),
  gzip: (text) => gzipSync(text),
};
const DATES = [
  (y, m, d) => `${y}-${m}-${d}`,
  (y, m, d) => `${y}${m}${d}`,
  (y, m, d) => `${d}.${m}.${y}`,
  (y, m, d) => `${Number(m)}/${Number(d)}/${y}`,
];
const CLOCKS = [(t) => t, (t) => `${Number(t)}`, (t) => `${Number(t)}.0`, (t) => `${t.slice(0, 2)}:${t.slice(2)}`];

const TABLES = {
  ...Object.fromEntries(Object.entries(LAYOUTS).filter(([, lines]) => lines.length > 1)),
  'QCLCD with leading zeros': [QCLCD_HEADER, '03017,20130715,0005,CLR,10.00, ,23,-5.0,-23.0, 24, 5, ,M,AA,T,30.43'],
};

const savings = fc.record({
  encoding: fc.constantFrom(...Object.keys(ENCODINGS)),
  delimiter: fc.constantFrom(',', ';', '\t', '|'),
  newline: fc.constantFrom('\n', '\r\n'),
  cell: fc.constantFrom('{}', '"{}"', ' {} '),
  headerCase: fc.constantFrom('toUpperCase', 'toLowerCase', 'trim'),
  date: fc.nat(DATES.length - 1),
  clock: fc.nat(CLOCKS.length - 1),
  order: fc.array(fc.nat(), { minLength: 20, maxLength: 20 }),
  extras: fc.subarray(['title', 'blank rows', 'repeated header', 'trailing delimiter', 'index', 'no zeros']),
});

function respelt(name, cell, how) {
  let text = cell.replace(
    /^(2013)-?(\d\d)-?(\d\d)T?/,
    (all, ...ymd) => DATES[how.date](...ymd) + (all.endsWith('T') ? ' ' : ''),
  );
  if (name === 'Time' && cell.length === 4) text = CLOCKS[how.clock](cell);
  if (name === 'WBAN' && how.extras.includes('no zeros')) text = String(Number(cell));
  return how.delimiter === ';' ? text.replace(/^( *-?\d+)\.(\d+)$/, '$1,$2') : text;
}

function resave([headerLine, rowLine], how) {
  const has = (extra) => how.extras.includes(extra);
  const names = headerLine.split(',');
  const order = [...names.keys()].sort((a, b) => how.order[a] - how.order[b]);
  const line = (cells, index) =>
    [...(has('index') ? [index] : []), ...order.map((i) => cells[i])]
      .map((cell) => how.cell.replace('{}', cell))
      .join(how.delimiter) + (has('trailing delimiter') ? how.delimiter : '');
  const header = line(
    names.map((name) => name[how.headerCase]()),
    '',
  );
  const row = line(
    rowLine.split(',').map((cell, i) => respelt(names[i], cell, how)),
    '0',
  );
  const lines = [
    ...(has('title') ? ['Météo, été 2013', ''] : []),
    header,
    row,
    ...(has('blank rows') ? ['', how.delimiter.repeat(names.length - 1)] : []),
    ...(has('repeated header') ? [header] : []),
    row,
  ];
  return ENCODINGS[how.encoding](lines.join(how.newline));
}

for (const [name, lines] of Object.entries(TABLES)) {
  test(`${name} reads the same however it was saved`, async () => {
    const clean = await weatherIn({ 'w.csv': [...lines, lines[1]] });
    assert.equal(clean.counts.used, 2);
    const sameAsClean = async (how) => {
      const { observations, counts } = await weatherIn({ 'w.csv': resave(lines, how) });
      assert.deepEqual({ observations, counts }, { observations: clean.observations, counts: clean.counts });
    };
    await fc.assert(fc.asyncProperty(savings, sameAsClean), { seed: 5, numRuns: 30 });
  });
}

for (const name of ['ISD-Lite', 'METAR']) {
  test(`${name} reads the same in any encoding and with any line ends`, async () => {
    const [line] = LAYOUTS[name];
    const clean = await weatherIn({ [FILE]: [line, line] });
    for (const encode of Object.values(ENCODINGS)) {
      const { observations, counts } = await weatherIn({ [FILE]: encode(`${line}  \r\n\r\n${line}`) });
      assert.deepEqual([observations, counts.read], [clean.observations, 2]);
    }
  });
}
