// Hands DuckDB a table that our own readers have cleaned, with types that hold for every row.
import { randomUUID } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Declarations } from '../declared.js';
import { csvBytes } from '../output/csvBytes.js';
import type { Source, SourceColumn, Wanted } from '../source.js';
import type { Engine, Relation } from './engine.js';
import { quoteName, quotePath, quoteText } from './sql.js';

type Candidate = readonly [sqlType: string, fits: (cell: string) => boolean];

const WHOLE = /^[+-]?\d{1,18}$/;
/** An id, which a number type would change: it has leading zeros, or more digits than the type holds. */
const ID = /^[+-]?(0\d|\d{19,}$)/;
const CLOCK = '([01]\\d|2[0-3]):[0-5]\\d:[0-5]\\d(\\.\\d{1,6})?';

function startsWithDate(cell: string): boolean {
  const time = Date.parse(cell.slice(0, 10));
  return !Number.isNaN(time) && new Date(time).getUTCDate() === Number(cell.slice(8, 10));
}

function dateThen(rest: string): Candidate[1] {
  const pattern = new RegExp(`^[1-9]\\d{3}-\\d\\d-\\d\\d${rest}$`);
  return (cell) => pattern.test(cell) && startsWithDate(cell);
}

const DECLARED_NUMBERS: readonly Candidate[] = [
  ['BIGINT', (cell) => WHOLE.test(cell)],
  ['DOUBLE', () => true],
];
const NUMBERS: readonly Candidate[] = [
  ['BIGINT', (cell) => WHOLE.test(cell) && !ID.test(cell)],
  ['DOUBLE', (cell) => !ID.test(cell)],
];
/** Only the spellings that are written back the same. */
const TEXTS: readonly Candidate[] = [
  ['DATE', dateThen('')],
  ['TIMESTAMP', dateThen(` ${CLOCK}`)],
  ['TIMESTAMP WITH TIME ZONE', dateThen(`T${CLOCK}Z`)],
  ['BOOLEAN', (cell) => cell === 'true' || cell === 'false'],
];

function candidatesFor({ name, kind, sqlType }: SourceColumn, declared: Declarations): readonly Candidate[] {
  if (sqlType !== undefined) return [[sqlType, () => true]];
  if (declared.has(name)) return kind === 'number' ? DECLARED_NUMBERS : [];
  return kind === 'number' ? NUMBERS : TEXTS;
}

const quoteCell = (text: string): string => (/^$|[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);

/** Writes a source to the engine's scratch folder, and gives the relation that reads it back. */
export async function stage(engine: Engine, source: Source, declared: Declarations): Promise<Relation> {
  const path = join(engine.scratch, `${randomUUID()}.csv`);
  const candidates = source.columns.map((column) => candidatesFor(column, declared));
  const filled = new Set<number>();
  const wanted = source.columns.map(({ name, sqlType }): Wanted => ({
    name,
    as: sqlType === 'DOUBLE' ? 'number' : 'factor',
  }));

  async function* lines(): AsyncGenerator<Buffer> {
    for await (const { rows, columns } of source.read(wanted)) {
      for (const [index, column] of columns.entries()) {
        if (column.kind === 'number' || column.levels.length === 0) continue;
        filled.add(index);
        candidates[index] = candidates[index].filter(([, fits]) => column.levels.every(fits));
      }
      // One more, empty column keeps a row of a single missing cell from being a blank line.
      const spare = { kind: 'factor', codes: new Int32Array(rows).fill(-1), levels: [] } as const;
      yield csvBytes({ rows, columns: [...columns, spare] }, quoteCell);
    }
  }
  await pipeline(lines, createWriteStream(path));

  const columns = source.columns.map(({ name, kind, sqlType }, index) => {
    const ifEmpty = sqlType ?? (kind === 'number' ? 'DOUBLE' : 'VARCHAR');
    return { name, sqlType: filled.has(index) ? (candidates[index][0]?.[0] ?? 'VARCHAR') : ifEmpty };
  });
  const types = [...columns, { sqlType: 'VARCHAR' }].map(({ sqlType }, index) => `c${index}: ${quoteText(sqlType)}`);
  const dialect = `auto_detect = false, header = false, delim = ',', quote = '"', escape = '"', new_line = '\\n'`;
  const settings = `${dialect}, allow_quoted_nulls = false, hive_partitioning = false, columns = {${types.join(', ')}}`;
  const names = columns.map(({ name }, index) => `c${index} AS ${quoteName(name)}`);
  return {
    sql: `(SELECT ${names.join(', ')} FROM read_csv(${quotePath(path)}, ${settings}))`,
    subject: 'The data',
    columns,
  };
}
