import type { Destination } from '../output/destination.js';
import type { Engine, Relation, SqlColumn } from './engine.js';
import { asText, isNumeric, quoteName, quoteText } from './sql.js';

// The rule of `csvCell`, which a test holds this to.
const FORMULA = /^(\s*[=+\-@]|[\t\r])/;
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$/;

function forCsv({ name, sqlType }: SqlColumn): string {
  const text = asText(quoteName(name), sqlType);
  const matches = (pattern: RegExp): string => `regexp_matches(${text}, ${quoteText(pattern.source)})`;
  const isFormula = `${matches(FORMULA)} AND NOT ${matches(NUMBER)}`;
  const value = isNumeric(sqlType) ? text : `CASE WHEN ${isFormula} THEN '''' || ${text} ELSE ${text} END`;
  return `${value} AS ${quoteName(FORMULA.test(name) ? `'${name}` : name)}`;
}

function forJson({ name, sqlType }: SqlColumn): string {
  const column = quoteName(name);
  if (sqlType === 'DOUBLE' || sqlType === 'FLOAT')
    return `CASE WHEN isfinite(${column}) THEN ${column} END AS ${column}`;
  return sqlType === 'TIMESTAMP WITH TIME ZONE' ? `${asText(column, sqlType)} AS ${column}` : column;
}

const FORMATS = {
  csv: { settings: 'FORMAT csv, HEADER', select: forCsv },
  jsonl: { settings: 'FORMAT json', select: forJson },
  parquet: { settings: 'FORMAT parquet, COMPRESSION zstd', select: ({ name }: SqlColumn) => quoteName(name) },
};

/** Writes a relation to one file, and gives its number of rows. */
export async function copyTo(
  engine: Engine,
  { sql, columns, subject }: Relation,
  path: string,
  { format, gzip }: Pick<Destination, 'format' | 'gzip'>,
): Promise<number> {
  const { settings, select } = FORMATS[format];
  const query = `SELECT ${columns.map(select).join(', ')} FROM ${sql}`;
  const copy = `COPY (${query}) TO ${quoteText(path)} (${settings}${gzip ? ', COMPRESSION gzip' : ''})`;
  return Number((await engine.run(copy, subject))[0][0]);
}
