// Parquet and DuckDB files, which DuckDB reads itself.
import { resolve } from 'node:path';
import type { Column } from '../../models/chunk.js';
import { startMeter } from '../../system/work.js';
import { findColumn } from '../columns.js';
import { Dictionary } from '../dictionary.js';
import { chooseTable, type DataFile } from '../formats.js';
import { applyDeclarations, type Reading } from '../reading.js';
import { BATCH_ROWS, type Batch, type Source, type SourceColumn, type Wanted } from '../source.js';
import { Engine, explainSqlError, SCANNING, type Relation, type SqlColumn } from './engine.js';
import { asText, isNumeric, quoteName, quotePath, quoteText } from './sql.js';
import { copyCodes, copyNumbers } from './vectors.js';

async function attachTable(engine: Engine, path: string, table: string | undefined): Promise<string> {
  const database = `file ${path}`;
  await engine.run(`ATTACH IF NOT EXISTS ${quoteText(path)} AS ${quoteName(database)} (READ_ONLY, TYPE duckdb)`, path);
  const listing =
    'SELECT table_schema, table_name FROM information_schema.tables WHERE table_catalog = $1 ORDER BY ALL';
  const tables = (await engine.run(listing, path, [database])).map((row) => row.map(String));
  const names = tables.map(([schema, name]) => (schema === 'main' ? name : `${schema}.${name}`));
  return [database, ...tables[names.indexOf(chooseTable(path, names, table))]].map(quoteName).join('.');
}

/** Files as one relation, with the user's markers of missing values and declared types applied. */
export async function relationOf(
  engine: Engine,
  dataFiles: readonly DataFile[],
  { options, declared }: Reading,
): Promise<Relation> {
  const [{ name: first, format }] = dataFiles;
  const subject = dataFiles.length === 1 ? first : `${first} and the files with it`;
  let files = `read_parquet([${dataFiles.map(({ path }) => quotePath(path)).join(', ')}], union_by_name = true)`;
  if (format === 'duckdb') {
    const tables: string[] = [];
    for (const { path } of dataFiles) tables.push(`FROM ${await attachTable(engine, resolve(path), options.table)}`);
    files = `(${tables.join(' UNION ALL BY NAME ')})`;
  }
  const markers = (options.na ?? []).map(quoteText).join(', ');
  const projection = (await engine.describe(files, subject)).map(({ name, sqlType }) => {
    const column = quoteName(name);
    const kind = declared.get(name)?.kind;
    const value = markers
      ? `CASE WHEN (${asText(column, sqlType)}) IN (${markers}) THEN NULL ELSE ${column} END`
      : column;
    if (kind === 'factor') return `${asText(value, sqlType)} AS ${column}`;
    return `${kind === 'number' && !isNumeric(sqlType) ? `CAST(${value} AS DOUBLE)` : value} AS ${column}`;
  });
  const sql = `(SELECT ${projection.join(', ')} FROM ${files})`;
  return { sql, subject, columns: await engine.describe(sql, subject) };
}

function columnsOf({ columns }: Relation): (SourceColumn & SqlColumn)[] {
  return columns.map((column) => ({ ...column, kind: isNumeric(column.sqlType) ? 'number' : 'factor' }));
}

async function* scan(engine: Engine, relation: Relation, wanted: readonly Wanted[]): AsyncGenerator<Batch> {
  const projection = wanted.map(({ name, as }) => {
    const { sqlType } = findColumn(columnsOf(relation), name);
    return as === 'number' ? `CAST(${quoteName(name)} AS DOUBLE)` : asText(quoteName(name), sqlType);
  });
  const [[total]] = await engine.run(`SELECT count(*) FROM ${relation.sql}`, relation.subject);
  const query = `SELECT ${projection.join(', ') || 'NULL'} FROM ${relation.sql}`;
  const meter = startMeter(engine.watch, 'Reading', 'rows', Number(total));
  const connection = await engine.connect();
  try {
    const result = await connection.stream(query);
    let chunk = await result.fetchChunk();
    let rowsLeft = Number(total);
    while (chunk?.rowCount) {
      engine.watch.signal?.throwIfAborted();
      const arrays = wanted.map(({ as }) => new (as === 'number' ? Float64Array : Int32Array)(BATCH_ROWS));
      const dictionaries = wanted.map(() => new Dictionary());
      let rows = 0;
      for (; chunk?.rowCount && rows + chunk.rowCount <= BATCH_ROWS; chunk = await result.fetchChunk()) {
        for (const [index, array] of arrays.entries()) {
          if (array instanceof Float64Array) copyNumbers(chunk, index, array.subarray(rows));
          else copyCodes(chunk, index, dictionaries[index], array.subarray(rows));
        }
        rows += chunk.rowCount;
      }
      const columns = arrays.map((array, index): Column => {
        if (array instanceof Float64Array) return { kind: 'number', values: array.subarray(0, rows) };
        return dictionaries[index].column(array.subarray(0, rows));
      });
      rowsLeft -= rows;
      meter.advance(rows);
      yield { rows, columns };
    }
    // A stream that fails just ends. Running the query to its end brings out the reason.
    if (rowsLeft > 0) {
      await connection.run(`SELECT count(COLUMNS(*)) FROM (${query})`);
      throw new Error(`the last ${rowsLeft} rows cannot be read.`);
    }
  } catch (error) {
    throw explainSqlError(error, relation.subject);
  } finally {
    meter.done();
    connection.closeSync();
  }
}

export async function openDuckSource(dataFiles: readonly DataFile[], reading: Reading): Promise<Source> {
  const engine = await Engine.start(SCANNING, reading.watch);
  try {
    const relation = await relationOf(engine, dataFiles, reading);
    return {
      columns: applyDeclarations(columnsOf(relation), reading.declared),
      read: (wanted) => scan(engine, relation, wanted),
      close: async () => engine.close(),
    };
  } catch (error) {
    engine.close();
    throw error;
  }
}
