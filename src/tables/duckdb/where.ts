import { DOUBLE, DuckDBDataChunk, type DuckDBConnection } from '@duckdb/node-api';
import type { Column } from '../../models/chunk.js';
import { noSuchColumn } from '../../models/columnNames.js';
import { InputError } from '../../system/errors.js';
import type { Watch } from '../../system/work.js';
import type { Batch, Source, SourceColumn, Wanted } from '../source.js';
import { Engine, explainSqlError } from './engine.js';
import { quoteName } from './sql.js';
import { copyNumbers, fillNumbers } from './vectors.js';

const VECTOR_ROWS = 2048;
const SUBJECT = '--where';

function namesIn(tree: unknown): string[] {
  if (typeof tree !== 'object' || tree === null) return [];
  const { column_names: names } = tree as { column_names?: string[] };
  return names ?? Object.values(tree).flatMap(namesIn);
}

function pick(column: Column, rows: Float64Array): Column {
  if (column.kind === 'number') {
    const values = new Float64Array(rows.length);
    for (let i = 0; i < rows.length; i++) values[i] = column.values[rows[i]];
    return { kind: 'number', values };
  }
  const codes = new Int32Array(rows.length);
  for (let i = 0; i < rows.length; i++) codes[i] = column.codes[rows[i]];
  return { ...column, codes };
}

/** Tests a SQL condition on one batch at a time. Factors cross to DuckDB as codes, with their levels beside them. */
class Condition {
  private readonly query: string;

  constructor(
    private readonly connection: DuckDBConnection,
    inputs: readonly SourceColumn[],
    expression: string,
  ) {
    let factors = 0;
    const named = inputs.map(({ name, kind, sqlType = '' }, index) => {
      const value = kind === 'number' ? `c${index}` : `from_json($${++factors}, '["VARCHAR"]')[c${index}::INTEGER + 1]`;
      return `${/^(DATE|TIME[A-Z_ ]*|BOOLEAN)$/.test(sqlType) ? `CAST(${value} AS ${sqlType})` : value} AS ${quoteName(name)}`;
    });
    const rows = `SELECT ${[`c${inputs.length} AS "row of batch"`, ...named].join(', ')} FROM batch`;
    this.query = `SELECT "row of batch" FROM (${rows}) WHERE (\n${expression}\n)`;
  }

  /** The numbers of the rows for which it holds. */
  async test({ rows, columns }: Batch): Promise<Float64Array> {
    const arrays = columns.map((column) => (column.kind === 'number' ? column.values : new Float64Array(column.codes)));
    arrays.push(new Float64Array(rows).map((_, row) => row));
    await this.load(arrays, rows);
    const levels = columns.flatMap((column) => (column.kind === 'factor' ? [JSON.stringify(column.levels)] : []));
    const kept = new Float64Array(rows);
    let count = 0;
    try {
      for await (const chunk of await this.connection.run(this.query, levels)) {
        copyNumbers(chunk, 0, kept.subarray(count));
        count += chunk.rowCount;
      }
    } catch (error) {
      throw explainSqlError(error, SUBJECT);
    }
    return kept.subarray(0, count).sort();
  }

  private async load(arrays: readonly Float64Array[], rows: number): Promise<void> {
    const columns = arrays.map((_, index) => `c${index} DOUBLE`);
    await this.connection.run(`CREATE OR REPLACE TEMP TABLE batch (${columns.join(', ')})`);
    const appender = await this.connection.createAppender('batch');
    const chunk = DuckDBDataChunk.create(arrays.map(() => DOUBLE));
    for (let from = 0; from < rows; from += VECTOR_ROWS) {
      chunk.rowCount = Math.min(VECTOR_ROWS, rows - from);
      arrays.forEach((values, index) => fillNumbers(chunk, index, values.subarray(from, from + VECTOR_ROWS)));
      appender.appendDataChunk(chunk);
    }
    appender.closeSync();
  }
}

/** The columns that a condition names, in any letter case as SQL allows. One that cannot run is refused. */
async function inputsOf(engine: Engine, source: Source, expression: string): Promise<SourceColumn[]> {
  const tree = await engine.parse(`SELECT 1 WHERE (\n${expression}\n)`, SUBJECT).catch((error: unknown) => {
    const looksLikeR = error instanceof InputError && /[&|]|%in%/.test(expression);
    throw looksLikeR ? new InputError(`${error.message} The condition is SQL: write AND, OR and IN.`) : error;
  });
  const names = namesIn(tree);
  const matches = (name: string, column: SourceColumn): boolean => name.toLowerCase() === column.name.toLowerCase();
  const inputs = source.columns.filter((column) => names.some((name) => matches(name, column)));
  const connection = await engine.connect();
  try {
    const columns = inputs.map(({ kind }): Column => {
      return kind === 'number' ? { kind, values: new Float64Array() } : { kind, codes: new Int32Array(), levels: [] };
    });
    await new Condition(connection, inputs, expression).test({ rows: 0, columns });
    return inputs;
  } catch (error) {
    const unknown = names.find((name) => !inputs.some((column) => matches(name, column)));
    if (unknown === undefined) throw error;
    const hint = expression.includes(quoteName(unknown)) ? ` Text goes in single quotes: '${unknown}'.` : '';
    throw new InputError(`${SUBJECT}: ${noSuchColumn(unknown, source.columns)}${hint}`);
  } finally {
    connection.closeSync();
  }
}

/** The rows of a source for which a SQL condition holds. */
export async function filterSource(source: Source, expression: string, watch: Watch): Promise<Source> {
  const engine = await Engine.start({ memoryMegabytes: 128, threads: 1 }, watch);
  const inputs = await inputsOf(engine, source, expression).catch((error: unknown) => {
    engine.close();
    throw error;
  });

  async function* read(wanted: readonly Wanted[]): AsyncGenerator<Batch> {
    const connection = await engine.connect();
    const condition = new Condition(connection, inputs, expression);
    try {
      for await (const batch of source.read([...wanted, ...inputs.map(({ name, kind }) => ({ name, as: kind }))])) {
        const kept = await condition.test({ rows: batch.rows, columns: batch.columns.slice(wanted.length) });
        const columns = batch.columns.slice(0, wanted.length).map((column) => pick(column, kept));
        if (kept.length > 0) yield { rows: kept.length, columns };
      }
    } finally {
      connection.closeSync();
    }
  }

  const close = (): Promise<void> => (engine.close(), source.close());
  return { columns: source.columns, read, close };
}
