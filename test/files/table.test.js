import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { Rows } from '#src/files/rows.js';
import { listSources } from '#src/files/sources.js';
import { openTable } from '#src/files/table.js';
import { InputError } from '#src/system/errors.js';
import { saved } from '../support/replayed.js';

async function read(content, options) {
  const table = await openTable((await listSources([saved(content, 'table.csv')]))[0], options);
  const found = [];
  for await (const rows of table.batches()) while (rows.next()) found.push([rows.line, rows.problem ?? rows.cells()]);
  return { ...table, found };
}

function split(bytes, chunkSize) {
  const rows = new Rows('table.csv', ',');
  const found = [];
  for (let at = 0; at < bytes.length + chunkSize; at += chunkSize) {
    rows.feed(at < bytes.length ? bytes.subarray(at, at + chunkSize) : undefined);
    while (rows.next()) found.push({ line: rows.line, cells: rows.problem ?? rows.cells() });
  }
  return found;
}

test('titles, blank rows and repeated headers are no rows, and lines keep their numbers', async () => {
  const { titles, header, found } = await read('Flights, March\n\nA;B;C;\n1;2;3;\n;;;\na;b;c;\n4;"x\ny";6;\n7;8;9');
  assert.deepEqual(titles, ['Flights, March', '']);
  assert.deepEqual(header, ['A', 'B', 'C']);
  assert.deepEqual(found, [
    [4, ['1', '2', '3', '']],
    [7, ['4', 'x\ny', '6', '']],
    [9, ['7', '8', '9']],
  ]);
});

test('an unclosed quote costs one row, and is named', async () => {
  const { found } = await read('a,b,c\n1,"open,3\n4,5,6\n7,"shut",9\n1,2,"open\n4,5,6\n');
  assert.deepEqual(
    found.map(([, row]) => String(row)),
    ['unclosed quote', '4,5,6', '7,shut,9', 'unclosed quote', '4,5,6'],
  );
});

test('a row of the wrong width is a problem', async () => {
  const { found } = await read('a,b,c\n1,2,3\n1,2,3\n1,2\n1,2,3,4\n');
  assert.deepEqual(found.slice(2), [
    [4, 'too few cells: 2 of 3'],
    [5, 'too many cells: 4 for 3 columns'],
  ]);
});

test('Windows-1252, UTF-16 and the line ends of old Macs read as UTF-8 does', async () => {
  const text = 'name,n\nJosé €,1\n';
  const utf16 = Buffer.from(text, 'utf16le');
  const forms = [
    Buffer.from('name,n\nJos\xe9 \x80,1\n', 'latin1'),
    utf16,
    Buffer.from(utf16).swap16(),
    text.replaceAll('\n', '\r'),
  ];
  for (const form of forms) assert.deepEqual((await read(form)).found, [[2, ['José €', '1']]]);
});

test('a number that reads two ways is refused with the flag that settles it', async () => {
  await assert.rejects(read('a;b\n1.037;2\n'), /line 2: 1\.037 may hold decimals or thousands.*--decimal/);
  assert.equal((await read('a;b\n1.037;2,5\n')).decimal, ',');
  assert.equal((await read('a;b\n1.037;2\n', { decimal: '.' })).decimal, '.');
});

test('a line or a width past the limits is refused', async () => {
  await assert.rejects(read(`a,b\n${'x'.repeat(3 << 20)}`), /line 2, is longer than 1 MB/);
  await assert.rejects(read(`${'a,'.repeat(10_001)}\n`), /more than 10000 columns/);
});

test('any cells, quoted as RFC 4180 says, come back whatever the size of the chunks', () => {
  const cell = fc.stringOf(fc.constantFrom('a', 'é', ',', '"', '\n', ' '), { maxLength: 6 }).map((text) => `<${text}>`);
  const holds = (table, chunkSize) => {
    const text = table.map((row) => row.map((value) => `"${value.replaceAll('"', '""')}"`).join(',')).join('\r\n');
    assert.deepEqual(
      split(Buffer.from(text), chunkSize).map(({ cells }) => cells),
      table,
    );
  };
  fc.assert(fc.property(fc.array(fc.array(cell, { minLength: 1 })), fc.integer({ min: 1, max: 40 }), holds), {
    seed: 3,
    numRuns: 300,
  });
});

const noise = fc
  .array(fc.oneof(fc.constantFrom(...Buffer.from('",;\t|\n\n\r 1a.\ufeff')), fc.nat(255)), {
    maxLength: 200,
    size: 'max',
  })
  .map((bytes) => Buffer.from(bytes));

test('noise splits the same way whatever the size of the chunks', () => {
  const holds = (bytes, chunkSize) => assert.deepEqual(split(bytes, chunkSize), split(bytes, 1000));
  fc.assert(fc.property(noise, fc.integer({ min: 1, max: 9 }), holds), { seed: 4, numRuns: 1000 });
});

test('noise is read or refused, and never crashes the reader', async () => {
  const holds = (bytes) =>
    read(bytes).then(
      () => true,
      (error) => error instanceof InputError,
    );
  await fc.assert(fc.asyncProperty(noise, holds), { seed: 5, numRuns: 300 });
});
