import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { Dictionary } from '#src/tables/dictionary.js';
import { openTable } from '#src/tables/open.js';
import { folderWith, lines, readAll, refusal } from '../support/tables.js';

const csv = (content) => folderWith({ 't.csv': content })('t.csv');

test('a table reads the same however it was saved', async () => {
  const expected = { City: ['Zürich', 'Oslo', null], Delay: [1.5, null, -1234.25] };
  const clean = 'City,Delay\nZürich,1.5\nOslo,\n,-1234.25\n';
  const saved = {
    clean,
    gzip: gzipSync(clean),
    utf16: Buffer.from(`\ufeff${clean.replaceAll('\n', '\r\n')}`, 'utf16le'),
    windows: Buffer.from('City;Delay\r\nZürich;1,5\r\nOslo;#N/A\r\n;-1.234,25\r\n', 'latin1'),
    fromR: '"","City","Delay"\n"1","Zürich",1.5\n"2","Oslo",NA\n"3",NA,-1234.25\n',
    titled: 'Delays by city\n\nCity | Delay\nZürich | 1.5\nCity | Delay\nOslo | M\nNULL | -1234.25',
    fromPython:
      '# delays\n{"City": "Z\\u00fcrich", "Delay": 1.5}\n{"City": "Oslo", "Delay": NaN}\n{"City": NaN, "Delay": -1234.25},\n',
    jsonLines: '{"City":"Zürich","Delay":1.5}\n\n{"City":"Oslo"}\r\n{"Delay":-1234.25,"City":null}',
  };
  for (const [name, content] of Object.entries(saved))
    assert.deepEqual((await readAll(csv(content))).columns, expected, name);
});

test('M is missing among numbers and a level among text, even after a long run of it', async () => {
  const { columns } = await readAll(csv(`Sex,Delay\n${lines(30_000, () => 'M,M')}F,7\n`));
  assert.deepEqual([columns.Sex[0], columns.Sex.at(-1), columns.Delay[0], columns.Delay.at(-1)], ['M', 'F', null, 7]);
});

test('a named marker may be a number, and frees NA to be a level', async () => {
  const { columns } = await readAll(csv('Country,Wind\nNA,-9999\nnone,-9999.0\nNO,3\n'), { na: ['-9999', 'none'] });
  assert.deepEqual(columns, { Country: ['NA', null, 'NO'], Wind: [null, null, 3] });
});

test('text far down a column of numbers is refused with its line, and each remedy works', async () => {
  const path = csv(`x,y\n${lines(50_000, (row) => `${row},1`)}oops,1\n`);
  await assert.rejects(
    readAll(path),
    refusal(/t\.csv, line 50002: x is read as numbers, but holds "oops"[^]*--na "oops"/),
  );
  assert.equal((await readAll(path, { na: ['oops'] })).columns.x.at(-1), null);
  assert.equal((await readAll(path, { type: { x: 'text' } })).columns.x.at(-1), 'oops');
  const forced = await readAll(path, { type: { x: 'number' } });
  assert.equal(forced.columns.x.at(-1), null);
  assert.match(forced.warnings.join(), /line 50002.*counts as missing/);
  const lenient = await readAll(path, {}, () => true);
  assert.deepEqual([lenient.columns.x.length, lenient.columns.x[5]], [50_001, '5']);
  assert.match(lenient.warnings.join(), /line 50002.*read as text/);
});

test('a column that is empty for many rows takes the type of what comes later', async () => {
  const { columns, warnings } = await readAll(csv(`id,Code,Gust\n${lines(20_000, (row) => `${row},,`)}1,B,25\n`));
  assert.deepEqual([columns.id.length, columns.Code.at(-1), columns.Gust.at(-1), warnings], [20_001, 'B', 25, []]);
});

test("a spreadsheet's last row of totals gets a warning, and a firm named Total does not", async () => {
  assert.match((await readAll(csv('Firm,n\nShell,1\nTotal,1\n'))).warnings.join(), /line 3, looks like totals/);
  assert.deepEqual((await readAll(csv('Firm,n\nTotal,1\nShell,1\n'))).warnings, []);
});

test('a broken row is named, counted once however often the table is read, and kept', async () => {
  const at = folderWith({ 't.csv': 'a,b\n1,2\n3\n4,5,6\n7,8\n9,10\n11,12\n' });
  const warnings = [];
  const table = await openTable([at('t.csv')], { rejected: at('bad.csv') }, { warn: (text) => warnings.push(text) });
  for (let pass = 0; pass < 2; pass++) for await (const chunk of table.chunks(['b'])) assert.equal(chunk.rows, 4);
  await table.close();
  assert.equal(table.rowsRejected, 2);
  assert.match(warnings[0], /t\.csv, line 3, is set aside: too few cells/);
  assert.match(readFileSync(at('bad.csv'), 'utf8'), /^file,line,reason,text\n.*,3,.*,3\n.*,4,.*,"4,5,6"\n$/);
  await assert.rejects(readAll(at('t.csv'), { rejected: at('t.csv') }), refusal(/holds other data/));
});

test('the files of a folder are matched by column name, and Hive folders add columns', async () => {
  const at = folderWith({
    'Year=2012/Origin=JFK/part-0.csv': 'a,b\n1,x\n',
    'Year=2013/Origin=A%2FB/part-0.csv': 'B,A\ny,2\n',
    'Year=2013/Origin=__HIVE_DEFAULT_PARTITION__/part-0.csv': 'a\n3\n',
    _SUCCESS: '',
    'README.md': '# Notes\nAbout, these files\n',
  });
  const { columns, warnings } = await readAll(at());
  assert.deepEqual(columns, {
    a: [1, 2, 3],
    b: ['x', 'y', null],
    Year: [2012, 2013, 2013],
    Origin: ['JFK', 'A/B', null],
  });
  assert.match(warnings.join(), /lacks columns of the other files.*: b\./);
});

test('a key that first appears on the last JSON line is a column, and long ids keep their digits', async () => {
  const content = `${lines(15_000, (row) => `{"n":${row}}`)}{"n":\n{"n":1,"id":12345678901234567891,"tags":[1]}\n`;
  const { columns, rowsRejected, warnings } = await readAll(csv(content), { type: { id: 'text' } });
  assert.deepEqual([columns.id.at(-1), columns.tags.at(-1), rowsRejected], ['12345678901234567891', '[1]', 1]);
  assert.match(warnings[0], /line 15001, is set aside: not a JSON object/);
});

test('a types file fixes types and the order of levels', async () => {
  const types = JSON.stringify({ Zip: 'text', Size: ['S', 'M', 'L'], Elsewhere: { type: 'numeric' } });
  const at = folderWith({
    't.csv': 'Zip,Size\n02134,L\n10001,M\n',
    'types.json': `\ufeff${types}`,
    'bad.json': '{"Zip":"zip"}',
  });
  const { columns, info } = await readAll(at('t.csv'), { types: at('types.json') });
  assert.deepEqual(
    [columns.Zip, info[1].levels],
    [
      ['02134', '10001'],
      ['S', 'M', 'L'],
    ],
  );
  await assert.rejects(readAll(at('t.csv'), { types: at('bad.json') }), refusal(/gives Zip the type "zip"/));
  await assert.rejects(readAll(at('t.csv'), { type: { Zipp: 'text' } }), refusal(/Did you mean Zip\?/));
});

test('what cannot be read is named, with the way to convert it', async () => {
  const at = folderWith({
    'a.bin': 'ORC\x11\0\0',
    'a.xdf': '\0\0\0',
    'a.json': '[{"a":1}]',
    'bare.csv': '1,2\n3,4\n',
    'empty.csv': '',
  });
  await assert.rejects(readAll(at('a.bin')), refusal(/an ORC file\. Convert .*pyarrow/));
  await assert.rejects(readAll(at('a.xdf')), refusal(/an XDF file.*rxDataStep/));
  await assert.rejects(readAll(at('a.json')), refusal(/JSON array.*jq/));
  await assert.rejects(readAll(at('bare.csv')), refusal(/Add a first line of column names/));
  await assert.rejects(readAll(at('empty.csv')), refusal(/is empty/));
  await assert.rejects(readAll('hive:flights'), refusal(/Hive table/));
  await assert.rejects(readAll('DSN=flights;PWD=secret'), refusal(/^(?!.*secret).*ODBC/));
});

test('the dictionary of bytes numbers strings as a Map does', () => {
  const property = fc.property(
    fc.array(fc.fullUnicodeString({ maxLength: 3 }), { maxLength: 600, size: 'max' }),
    (texts) => {
      const twice = [...texts, ...texts];
      const dictionary = new Dictionary();
      const codes = twice.map((text) => dictionary.code(Buffer.from(`.${text}.`), 1, 1 + Buffer.byteLength(text)));
      const levels = [...new Set(texts)];
      assert.deepEqual(dictionary.column(codes), {
        kind: 'factor',
        levels,
        codes: twice.map((text) => levels.indexOf(text)),
      });
    },
  );
  fc.assert(property, { seed: 1, numRuns: 30 });
});
