import { InputError, messageOf } from '../system/errors.js';

const identifier = (name: string): string => `"${name.replaceAll('"', '""')}"`;

/** A Parquet file as CSV text, so that one reader serves both. Its first row is line 2. */
export async function* parquetAsCsv(name: string, path: string): AsyncGenerator<Buffer> {
  const { DuckDBInstance } = await import('@duckdb/node-api');
  const settings = { threads: '1', memory_limit: '512MB', autoinstall_known_extensions: 'false' };
  const database = await DuckDBInstance.create(':memory:', settings);
  const connection = await database.connect();
  // DuckDB takes every path for a glob.
  const file = [path.replace(/[*?[]/g, '[$&]')];
  const table = 'read_parquet($1, hive_partitioning = false)';
  try {
    const columns = (await connection.run(`FROM ${table} LIMIT 0`, file)).columnNames().map(identifier);
    yield Buffer.from(`${columns.join(',')}\n`);
    const cells = columns.map((column) => `'"', replace(${column}::VARCHAR, '"', '""'), '"'`).join(`, ',', `);
    const result = await connection.stream(`SELECT concat(${cells}, chr(10)) FROM ${table}`, file);
    for (let chunk = await result.fetchChunk(); chunk?.rowCount; chunk = await result.fetchChunk()) {
      yield Buffer.from(chunk.getColumnValues(0).join(''));
    }
  } catch (error) {
    const cause = messageOf(error).split('\n')[0];
    throw new InputError(`${name} is a truncated or damaged Parquet file (${cause}). Download or copy it again.`);
  } finally {
    connection.closeSync();
    database.closeSync();
  }
}
