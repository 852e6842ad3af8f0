// DuckDB reads SQLite only through an extension that it would have to download.
import { setImmediate } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import Database from 'libsql';
import type { Source as InputFile } from '../../files/sources.js';
import { InputError, messageOf } from '../../system/errors.js';
import { quoteName } from '../duckdb/sql.js';
import { chooseTable } from '../formats.js';
import type { Reading } from '../reading.js';
import { ParsedRows, type CellFile, type ParsedRow } from './cellFile.js';

const ROWS_AT_ONCE = 4096;
const TABLES = "SELECT name FROM sqlite_master WHERE type IN ('table', 'view') AND name NOT GLOB 'sqlite_*' ORDER BY 1";

function* query(file: InputFile, sql: string, values: readonly string[] = []): Generator<unknown[]> {
  let database: Database.Database | undefined;
  try {
    database = new Database(`${pathToFileURL(file.path).href}?mode=ro`);
    yield* database.prepare(sql).raw().safeIntegers().iterate(values) as IterableIterator<unknown[]>;
  } catch (error) {
    throw new InputError(`The SQLite file ${file.name} cannot be read: ${messageOf(error)}.`);
  } finally {
    database?.close();
  }
}

function cellOf(value: unknown): string {
  if (value === null) return '';
  return typeof value === 'object' ? Buffer.from(value as ArrayBuffer).toString('hex') : String(value);
}

/** SQLite's types belong to cells, not to columns, so they are worked out as for CSV. A row's number is its line. */
export function openSqlite(file: InputFile, { options }: Reading): CellFile {
  const names = (sql: string, ...values: string[]): string[] =>
    [...query(file, sql, values)].map(([name]) => String(name));
  const table = chooseTable(file.name, names(TABLES), options.table);
  const header = names('SELECT name FROM pragma_table_xinfo(?) WHERE hidden <> 1', table);

  async function* cursors(onRead?: (storedBytes: number) => void): AsyncGenerator<ParsedRows> {
    let rows: ParsedRow[] = [];
    let line = 0;
    for (const values of query(file, `SELECT ${header.map(quoteName).join(', ')} FROM ${quoteName(table)}`)) {
      if (rows.push({ line: ++line, cells: values.map(cellOf) }) < ROWS_AT_ONCE) continue;
      yield new ParsedRows(file.name, rows);
      rows = [];
      // The driver is synchronous, and Ctrl-C is heard only between turns of the event loop.
      await setImmediate();
    }
    yield new ParsedRows(file.name, rows);
    onRead?.(file.bytes);
  }
  return { name: file.name, header, decimal: '.', bytes: file.bytes, cursors };
}
