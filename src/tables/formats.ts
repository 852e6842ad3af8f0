// Tells a file's format by its content.
import { basename } from 'node:path';
import { asByteText } from '../files/encoding.js';
import { peek } from '../files/peek.js';
import { listSources, readSource, type Source as InputFile } from '../files/sources.js';
import { spool } from '../files/spool.js';
import { InputError } from '../system/errors.js';
import type { Watch } from '../system/work.js';

export type Format = 'csv' | 'jsonl' | 'parquet' | 'duckdb' | 'sqlite';

export interface DataFile extends InputFile {
  readonly format: Format;
}

/** Formats that no library reads well under Node, each with the way to convert it. */
const FOREIGN_FILES: readonly { start?: RegExp; name?: RegExp; is: string; convert: string }[] = [
  {
    start: /^ORC[^ -~\t\r]/,
    name: /\.orc$/i,
    is: 'an ORC file',
    convert: 'pyarrow.parquet.write_table(pyarrow.orc.read_table(IN), OUT)',
  },
  { name: /\.xdfd?$/i, is: 'an XDF file', convert: 'rxDataStep(IN, RxTextData(OUT)) in RevoScaleR' },
  {
    start: /^ARROW1/,
    is: 'an Arrow file',
    convert: 'pyarrow.parquet.write_table(pyarrow.feather.read_table(IN), OUT)',
  },
  { start: /^(RDX[23]\n|X\n\0\0\0)/, is: 'an R data file', convert: 'write.csv(data, OUT) in R' },
  { start: /^\xd0\xcf.\xe0\xa1/, is: 'an Excel workbook', convert: 'Save As in Excel' },
  { name: /\.(sas7bdat|sav|dta)$/i, is: 'a SAS, SPSS or Stata file', convert: "R's haven package" },
  { start: /^\s*\[\s*\{/, is: 'a JSON array, not JSON lines', convert: "jq -c '.[]' IN > OUT" },
];

const FOREIGN_ADDRESSES: readonly (readonly [RegExp, string])[] = [
  [
    /^(hive2?|jdbc:hive2):/i,
    "is a Hive table. Name the folder of its Parquet or text files, or export it with INSERT OVERWRITE DIRECTORY 'out' STORED AS PARQUET SELECT ...",
  ],
  [
    /^(odbc:|jdbc:|dsn=|driver=|(postgres(ql)?|mysql|mssql):\/\/)/i,
    "is an ODBC or database connection. Export the query as CSV with the database's own client, and pipe it to --data -",
  ],
  [/^(https?|s3a?|gs|hdfs|abfss?|wasbs?):\/\//i, 'is a remote address. Copy the files to this machine first'],
];

/** What Spark, Hive and people leave in a folder of data. */
const NOT_DATA =
  /^(_(SUCCESS|metadata|common_metadata|committed|started)|README|LICEN[CS]E)|\.(md|html?|pdf|crc)$|\.rejected\.csv$|\.(duckdb\.wal|\w+-(wal|shm|journal))$/i;

async function formatOf(file: InputFile): Promise<Format> {
  if (file.parquet) return 'parquet';
  const { head, close } = await peek(asByteText(readSource(file)), 64);
  await close();
  const start = head.toString('latin1', 0, 256).replace(/^\xef\xbb\xbf/, '');
  if (start.startsWith('SQLite format 3\0')) return 'sqlite';
  if (start.startsWith('DUCK', 8) && start.includes('\0')) return 'duckdb';
  const foreign = FOREIGN_FILES.find((each) => each.name?.test(file.name) || each.start?.test(start));
  if (foreign) {
    throw new InputError(
      `${file.name} is ${foreign.is}. Convert it to Parquet, CSV or JSON lines, with ${foreign.convert}.`,
    );
  }
  return /^\s*((#|\/\/|```).*\s+)*\{\s*["}]/.test(start) ? 'jsonl' : 'csv';
}

/** A database is read out of order, which takes a plain file. */
async function unpacked(file: DataFile): Promise<DataFile> {
  const packed = file.member !== undefined || /\.(gz|bz2|zstd?)$/i.test(file.name);
  return packed ? { ...file, path: await spool(readSource(file)) } : file;
}

export async function listDataFiles(sources: readonly string[], watch: Watch): Promise<DataFile[]> {
  for (const source of sources) {
    const refusal = FOREIGN_ADDRESSES.find(([address]) => address.test(source))?.[1];
    // The address may hold a password, so it is not repeated.
    if (refusal) throw new InputError(`The source that starts with ${/^\w+/.exec(source)?.[0]} ${refusal}.`);
  }
  const files: DataFile[] = [];
  for (const file of await listSources(sources)) {
    watch.signal?.throwIfAborted();
    if (!file.named && /(^|[\\/])_delta_log[\\/]/.test(file.name)) {
      throw new InputError(
        `${file.name} belongs to a Delta table, whose folder holds deleted rows too. Export it as Parquet.`,
      );
    }
    if (!file.named && (file.bytes === 0 || NOT_DATA.test(basename(file.name)))) continue;
    const format = await formatOf(file);
    files.push(format === 'sqlite' || format === 'duckdb' ? await unpacked({ ...file, format }) : { ...file, format });
  }
  if (files.length === 0) throw new InputError(`There is no table in ${sources.join(', ')}.`);
  return files;
}

/** The table of a database that the user means. */
export function chooseTable(file: string, tables: readonly string[], wanted: string | undefined): string {
  if (tables.length === 0) throw new InputError(`${file} is a database without tables.`);
  if (wanted === undefined && tables.length === 1) return tables[0];
  const found = tables.find((table) => table.toLowerCase() === wanted?.toLowerCase());
  if (found !== undefined) return found;
  const cause = wanted === undefined ? 'has several tables' : `has no table ${wanted}`;
  throw new InputError(`${file} ${cause}. Choose with --table among: ${tables.join(', ')}.`);
}
