import assert from 'node:assert/strict';
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { DuckDBInstance } from '@duckdb/node-api';
import Database from 'libsql';
import { folderWith, lines, readAll, refusal } from '../support/tables.js';

async function inDuckDb(path, sql) {
  const instance = await DuckDBInstance.create(path, { autoinstall_known_extensions: 'false' });
  const connection = await instance.connect();
  await connection.run(sql);
  connection.closeSync();
  instance.closeSync();
}

const LONG = 'a name longer than twelve bytes: é';
const ROWS = `SELECT * FROM (VALUES (1, 2.5::DECIMAL(4,1), '${LONG}', TIMESTAMPTZ '2013-01-01 10:15:00+00'), (NULL, NULL, NULL, NULL))
  AS t("it's ""n""", price, name, departure)`;
const EXPECTED = {
  'it\'s "n"': [1, null],
  price: [2.5, null],
  name: [LONG, null],
  departure: ['2013-01-01T10:15:00Z', null],
};

test('Parquet and DuckDB files keep their types, whatever their names hold', async () => {
  const at = folderWith();
  await inDuckDb(at('a.db'), `CREATE TABLE "odd ""one""" AS ${ROWS}; COPY (${ROWS}) TO '${at('t1')}' (FORMAT parquet)`);
  copyFileSync(at('t1'), at("o'clock [1].parquet"));
  assert.deepEqual((await readAll(at("o'clock [1].parquet"))).columns, EXPECTED);
  assert.deepEqual((await readAll(at('a.db'))).columns, EXPECTED);
  assert.deepEqual((await readAll(at('t1'), { where: 'hour(departure) = 10' })).columns.price, [2.5]);
  const declared = await readAll(at('t1'), { na: ['2.5'], type: { 'it\'s "n"': 'text' } });
  assert.deepEqual(
    [declared.columns.price, declared.columns['it\'s "n"']],
    [
      [null, null],
      ['1', null],
    ],
  );
});

test('a Hive-partitioned folder of Parquet gives every row, in order', async () => {
  const at = folderWith();
  const rows = `SELECT range AS n, 'k' || range % 7 AS k, range // 50000 AS part FROM range(100000)`;
  await inDuckDb(':memory:', `SET threads = 1; COPY (${rows}) TO '${at('set')}' (FORMAT parquet, PARTITION_BY part)`);
  const { columns } = await readAll(at('set'));
  assert.equal(columns.n.length, 100_000);
  assert.ok(
    columns.n.every(
      (n, row) => n === row && columns.k[row] === `k${n % 7}` && columns.part[row] === Math.floor(n / 50_000),
    ),
  );
});

test('a Parquet file that is cut short or damaged inside is refused, never half read', async () => {
  const at = folderWith();
  const rows = `SELECT range AS n, md5(range::VARCHAR) AS text FROM range(200000)`;
  await inDuckDb(
    ':memory:',
    `COPY (${rows}) TO '${at('whole')}' (FORMAT parquet, COMPRESSION zstd, ROW_GROUP_SIZE 10000)`,
  );
  const bytes = readFileSync(at('whole'));
  writeFileSync(at('cut.parquet'), bytes.subarray(0, 5000));
  writeFileSync(at('holed.parquet'), bytes.fill(0, Math.floor(bytes.length * 0.8), Math.floor(bytes.length * 0.9)));
  await assert.rejects(readAll(at('cut.parquet')), refusal(/cut\.parquet/));
  await assert.rejects(readAll(at('holed.parquet')), refusal(/holed\.parquet/));
});

test('a SQLite table is chosen by name, and numbers stored as text are numbers', async () => {
  const at = folderWith();
  const database = new Database(at('trips #1.db'));
  database.exec(`CREATE TABLE fares (x); CREATE TABLE "trip ""log""" (miles TEXT, vendor TEXT, id INTEGER);
    INSERT INTO "trip ""log""" VALUES ('1.5', 'CMT', 9007199254740993), (NULL, NULL, 2)`);
  database.close();
  const { columns } = await readAll(at('trips #1.db'), { table: 'trip "log"', type: { id: 'text' } });
  assert.deepEqual(columns, { miles: [1.5, null], vendor: ['CMT', null], id: ['9007199254740993', '2'] });
  await assert.rejects(
    readAll(at('trips #1.db')),
    refusal(/several tables\. Choose with --table among: fares, trip "log"/),
  );
  assert.deepEqual(readdirSync(at()), ['trips #1.db']);
});

test('a condition keeps the rows that a plain filter would, and missing values meet none', async () => {
  const delayOf = (row) => (row % 11 === 0 ? null : (row % 50) - 10);
  const cityOf = (row) => ["O'Hare", 'Oslo', null][row % 3];
  const content = `id,Arr Delay,City\n${lines(70_000, (row) => `${row},${delayOf(row) ?? 'NA'},${cityOf(row) ?? ''}`)}`;
  const path = folderWith({ 't.csv': content })('t.csv');
  const { columns } = await readAll(path, { where: `"Arr Delay" < 5 AND (city = 'O''Hare' OR City IS NULL) -- note` });
  const kept = (row) => delayOf(row) !== null && delayOf(row) < 5 && cityOf(row) !== 'Oslo';
  const expected = [...Array(70_000).keys()].filter(kept);
  assert.deepEqual([columns.id, columns.City], [expected, expected.map(cityOf)]);
});

test('a wrong condition says what is wrong', async () => {
  const path = folderWith({ 't.csv': 'Delay,City\n1,Oslo\n' })('t.csv');
  await assert.rejects(readAll(path, { where: 'Dealy > 0' }), refusal(/--where.*Did you mean Delay\?/));
  await assert.rejects(readAll(path, { where: 'City == "Oslo"' }), refusal(/single quotes: 'Oslo'/));
  await assert.rejects(readAll(path, { where: 'Delay > > 0' }), refusal(/--where: syntax error/));
  await assert.rejects(readAll(path, { where: 'Delay > 0 & Delay < 9' }), refusal(/write AND/));
  await assert.rejects(readAll(path, { where: 'true); SELECT (1' }), refusal(/single query/));
});
