// Writes a relation as a folder of files.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { noSuchColumn } from '../../models/columnNames.js';
import { InputError } from '../../system/errors.js';
import { startMeter } from '../../system/work.js';
import { copyTo } from '../../tables/duckdb/copy.js';
import type { Engine, Relation } from '../../tables/duckdb/engine.js';
import { asText, quoteName } from '../../tables/duckdb/sql.js';
import type { Destination } from '../../tables/output/destination.js';
import { partitionFolder } from '../../tables/text/partitions.js';

export interface SetOptions {
  readonly rowsPerFile?: number;
  /** The number of files, of about equal size. */
  readonly partitions?: number;
  /** Columns whose values name Hive-style folders. */
  readonly partitionBy?: readonly string[];
}

const MOST_FILES = 10_000;

export function isSet({ rowsPerFile, partitions, partitionBy }: SetOptions): boolean {
  return rowsPerFile !== undefined || partitions !== undefined || Boolean(partitionBy?.length);
}

export function checkSet({ rowsPerFile, partitions }: SetOptions): void {
  if (rowsPerFile !== undefined && partitions !== undefined)
    throw new InputError('Give --rows-per-file or --partitions, not both.');
  if (![rowsPerFile ?? 1, partitions ?? 1].every((count) => Number.isInteger(count) && count > 0)) {
    throw new InputError('--rows-per-file and --partitions take a whole number above 0.');
  }
}

/** How many rows each file of a folder gets. */
function fileSizes(rows: number, { rowsPerFile, partitions = 1 }: SetOptions): number[] {
  const files = Math.max(1, rowsPerFile ? Math.ceil(rows / rowsPerFile) : partitions);
  const before = (file: number): number =>
    Math.min(rows, rowsPerFile ? file * rowsPerFile : Math.ceil((file * rows) / files));
  return Array.from({ length: Math.min(files, MOST_FILES + 1) }, (_, file) => before(file + 1) - before(file));
}

/** `place` is a column of the relation's SQL that gives the order of the rows. */
export async function writeSet(
  engine: Engine,
  { sql, columns, subject }: Relation,
  place: string,
  folder: string,
  destination: Destination,
  options: SetOptions,
): Promise<{ rows: number; files: number }> {
  const by = options.partitionBy ?? [];
  const keys = by.map((name) => {
    const column = columns.find((each) => each.name === name);
    if (column) return asText(quoteName(name), column.sqlType);
    throw new InputError(
      `--partition-by: ${noSuchColumn(
        name,
        columns.map((each) => ({ name: each.name, kind: 'factor' })),
      )}`,
    );
  });
  const kept = columns.filter(({ name }) => !by.includes(name));
  if (kept.length === 0) throw new InputError('--partition-by leaves no column for the files.');

  // Once the rows are stored in the order of the files, each file is one range of them.
  const order = keys.length > 0 ? `ORDER BY ${[...keys, place].join(', ')}` : '';
  const counts = `SELECT ${['count(*)', ...keys].join(', ')} FROM ${sql} GROUP BY ALL ORDER BY ${keys.join(', ') || 1}`;
  const files = (await engine.run(`${counts} LIMIT ${MOST_FILES + 1}`, subject)).flatMap(([rows, ...values]) => {
    const within = values.map((value, index) => partitionFolder(by[index], value === null ? null : String(value)));
    return fileSizes(Number(rows), options).map((size, number) => ({ within, number, size }));
  });
  if (files.length > MOST_FILES) throw new InputError(`That would be more than ${MOST_FILES} files. Ask for fewer.`);
  const stored = kept.map(({ name }, index) => `${quoteName(name)} AS c${index}`).join(', ');
  const restored = kept.map(({ name }, index) => `c${index} AS ${quoteName(name)}`).join(', ');
  await engine.run(`CREATE OR REPLACE TEMP TABLE "in file order" AS SELECT ${stored} FROM ${sql} ${order}`, subject);

  const extension = `.${destination.format}${destination.gzip ? '.gz' : ''}`;
  const meter = startMeter(engine.watch, 'Writing', 'files', files.length);
  let rows = 0;
  mkdirSync(folder);
  for (const { within, number, size } of files) {
    mkdirSync(join(folder, ...within), { recursive: true });
    const range = `(SELECT ${restored} FROM "in file order" WHERE rowid >= ${rows} AND rowid < ${rows + size})`;
    const path = join(folder, ...within, `part-${String(number).padStart(5, '0')}${extension}`);
    rows += await copyTo(engine, { sql: range, columns: kept, subject }, path, destination);
    meter.advance(1);
  }
  meter.done();
  return { rows, files: files.length };
}
