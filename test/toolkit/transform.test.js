import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import Database from 'libsql';
import { csvLine } from '#src/files/csvCell.js';
import { transform } from '#src/index.js';
import { groundstop } from '../support/cli.js';
import { folderWith, lines, readAll, refusal } from '../support/tables.js';

const text = (path) => readFileSync(path, 'utf8');
const numbered = (count) => folderWith({ 'in.csv': `n,same\n${lines(count, (row) => `${row},x`)}` });

test('a left join of named inputs keeps the rows without a match', async () => {
  const at = folderWith({
    'trips.csv': 'id,at,miles\n007,2013-01-01 15:11:48,2\n008,2013-01-01 16:00:00,4\n009,2013-01-01 17:00:00,0\n',
    'fares.csv': 'id; fare\n007;6,5\n009;M\n',
  });
  const sql =
    'SELECT id, hour("at") AS hour, fare / miles AS rate FROM t LEFT JOIN f USING (id) WHERE miles > 0 ORDER BY id;';
  await transform({ data: [`t=${at('trips.csv')}`, `f=${at('fares.csv')}`], sql, out: at('out.csv') });
  assert.equal(text(at('out.csv')), 'id,hour,rate\n007,15,3.25\n008,16,\n');
});

test('a query may call a file, or a table of a database, by its own name', async () => {
  const at = folderWith({ 'a.csv': 'k,x\n1,2\n', 'b.csv': 'k,y\n1,3\n' });
  const database = new Database(at('both.db'));
  database.exec('CREATE TABLE a AS SELECT 1 AS k, 2 AS x; CREATE TABLE b AS SELECT 1 AS k, 3 AS y');
  database.close();
  const sql = 'WITH joined AS (FROM a JOIN b USING (k)) SELECT x * y AS product FROM joined';
  for (const data of [[at('a.csv'), at('b.csv')], [at('both.db')]]) {
    await transform({ data, sql, out: at('out.csv'), overwrite: true });
    assert.equal(text(at('out.csv')), 'product\n6\n');
  }
});

test('a declared type may belong to one of several inputs, and a misspelt one is refused', async () => {
  const at = folderWith({ 'a.csv': 'k,clock\n1,0515\n', 'b.csv': 'k\n1\n' });
  const options = {
    data: [at('a.csv'), at('b.csv')],
    sql: 'SELECT clock // 100 AS hour FROM a JOIN b USING (k)',
    out: at('out.csv'),
  };
  await assert.rejects(transform({ ...options, type: { clok: 'number' } }), refusal(/Did you mean clock\?/));
  await transform({ ...options, type: { clock: 'number' } });
  assert.equal(text(at('out.csv')), 'hour\n5\n');
});

test('ids, dates and odd text come back unchanged through Parquet and JSON lines', async () => {
  const original =
    'zip,long,day,time,late,x,"a ""b""",none\n' +
    '02134,12345678901234567890123,2013-01-05,2013-01-01T10:15:00Z,true,0.1,"two\nlines, ""quoted""",\n' +
    "10001,1,2013-02-28,2013-01-01T23:00:00Z,false,7,'=1+1,\n";
  const at = folderWith({ 'in.csv': original });
  const { columns } = await transform({ data: [at('in.csv')], out: at('a.parquet') });
  const types = ['VARCHAR', 'VARCHAR', 'DATE', 'TIMESTAMP WITH TIME ZONE', 'BOOLEAN', 'DOUBLE', 'VARCHAR', 'DOUBLE'];
  assert.deepEqual(
    columns.map(({ type }) => type),
    types,
  );
  await transform({ data: [at('a.parquet')], out: at('b.jsonl.gz') });
  await transform({ data: [at('b.jsonl.gz')], out: at('c.csv') });
  assert.equal(text(at('c.csv')), original);
});

test('types hold for every row, not only the first', async () => {
  const at = folderWith({ 'in.csv': `a,b,c\n${lines(40_000, () => '1,1,2013-01-01')}1.5,1A,2013-02-30\n` });
  const { columns, rows } = await transform({ data: [at('in.csv')], out: at('out.csv') });
  assert.deepEqual([rows, columns.map(({ type }) => type)], [40_001, ['DOUBLE', 'VARCHAR', 'VARCHAR']]);
  assert.equal(text(at('out.csv')), text(at('in.csv')));
});

test('text that a spreadsheet would run is guarded as in every other CSV file', async () => {
  const cells = ['=1+1', '@SUM(A1)', '-5', '-x', '+1e3', 'a=b'];
  const at = folderWith({ 'in.jsonl': cells.map((cell) => JSON.stringify({ '=name': cell })).join('\n') });
  await transform({ data: [at('in.jsonl')], out: at('out.csv') });
  assert.equal(text(at('out.csv')), ['=name', ...cells].map((cell) => csvLine([cell])).join(''));
});

test('a split has exactly its share, loses no row, and repeats with its seed in any format', async () => {
  const at = numbered(1000);
  await transform({ data: [at('in.csv')], out: at('in.parquet') });
  const split = async (source, out, seed) => {
    const { outputs } = await transform({ data: [at(source)], split: 0.7, seed, out: at(out) });
    return Promise.all(outputs.map(async ({ path }) => (await readAll(path)).columns.n));
  };
  const [train, held] = await split('in.csv', 'a.csv', 5);
  assert.deepEqual([train.length, held.length, new Set([...train, ...held]).size], [700, 300, 1000]);
  assert.ok(Math.abs(held.filter((n) => n < 500).length - 150) < 30);
  assert.deepEqual(await split('in.parquet', 'b', 5), [train, held]);
  assert.notDeepEqual((await split('in.csv', 'c.csv', 6))[0], train);
  assert.ok(existsSync(at('a-train.csv')) && existsSync(at('b/test.csv')));
});

test('a sample draws rows, not values, so equal rows are not kept or dropped together', async () => {
  const at = numbered(1000);
  const options = { data: [at('in.csv')], sql: 'SELECT same FROM data', overwrite: true, out: at('out.csv') };
  assert.equal((await transform({ ...options, sample: 0.1 })).rows, 100);
  const { outputs } = await transform({ ...options, sample: 40, split: 0.75 });
  assert.deepEqual(
    outputs.map(({ rows }) => rows),
    [30, 10],
  );
});

test('a set of files holds the rows in order', async () => {
  const at = numbered(10);
  const sizes = async (folder) =>
    Promise.all(readdirSync(at(folder)).map(async (name) => (await readAll(at(`${folder}/${name}`))).columns.n.length));
  await transform({ data: [at('in.csv')], out: at('a'), rowsPerFile: 4, format: 'parquet' });
  assert.equal(
    (await groundstop(['transform', '--data', at('in.csv'), '--out', at('b'), '--partitions', '3'])).code,
    0,
  );
  assert.deepEqual(
    [await sizes('a'), await sizes('b')],
    [
      [4, 4, 2],
      [4, 3, 3],
    ],
  );
  assert.deepEqual((await readAll(at('a'))).columns.n, [...Array(10).keys()]);
});

test('Hive folders give back their values, and no value can name a path outside', async () => {
  const at = folderWith({ 'in.csv': 'n,key\n1,../../up\n2,\n3,a b=c\n4,../../up\n' });
  for (const format of ['csv', 'parquet']) {
    await transform({ data: [at('in.csv')], out: at(format), partitionBy: ['key'], format });
    const { n, key } = (await readAll(at(format))).columns;
    assert.deepEqual(Object.fromEntries(n.map((each, row) => [each, key[row]])), {
      1: '../../up',
      2: null,
      3: 'a b=c',
      4: '../../up',
    });
  }
  assert.deepEqual(readdirSync(at()), ['csv', 'in.csv', 'parquet']);
});

test('nothing is overwritten unasked, and never an input or a folder of other files', async () => {
  const at = folderWith({ 'in.csv': 'a\n1\n', 'old-test.csv': 'kept', 'folder/thesis.txt': 'kept' });
  const data = [at('in.csv')];
  await assert.rejects(
    transform({ data, out: at('old.csv'), split: 0.5 }),
    refusal(/old-test\.csv exists already.*--overwrite/),
  );
  await assert.rejects(transform({ data, out: at('in.csv'), overwrite: true }), refusal(/would replace the input/));
  await assert.rejects(transform({ data, out: at('folder'), partitions: 2, overwrite: true }), refusal(/thesis\.txt/));
  const failing = { data, out: at('old-test.csv'), overwrite: true, sql: "SELECT error('no') FROM data" };
  await assert.rejects(transform(failing), refusal(/--sql/));
  assert.deepEqual([readdirSync(at()), text(at('old-test.csv'))], [['folder', 'in.csv', 'old-test.csv'], 'kept']);
});

test('a wrong query is explained, and one that is no query is not run', async () => {
  const at = folderWith({ 'in.csv': 'delay\n1\n' });
  const run = (sql) => transform({ data: [at('in.csv')], out: at('out.csv'), sql });
  await assert.rejects(run('SELECT dealy FROM data'), refusal(/dealy[^]*"delay"/));
  await assert.rejects(run('FROM trips'), refusal(/the inputs are: data\. Name one with --data trips=FILE/));
  await assert.rejects(run(`COPY data TO '${at('copy.csv')}'`), refusal(/single query that changes nothing/));
  await assert.rejects(
    run(`FROM sqlite_scan('${at('in.csv')}', 't')`),
    refusal(/sqlite_scanner extension, which groundstop does not load/),
  );
  assert.deepEqual(readdirSync(at()), ['in.csv']);
});

test('it works as a filter in a pipe', async () => {
  const args = ['transform', '--data', '-', '--where', 'a > 1', '--out', '-', '--format', 'jsonl'];
  const { stdout, stderr } = await groundstop(args, { input: 'a,b\n1,x\n2,y\n' });
  assert.deepEqual([stdout, stderr], ['{"a":2,"b":"y"}\n', 'Wrote 1 row of 2 columns to standard output.\n']);
});
