// Where output goes. It is written beside its place and then renamed, so a failure leaves no half file.
import {
  createReadStream,
  createWriteStream,
  existsSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { makeScratch, removeScratch } from '../../system/scratch.js';
import { codeOf, InputError, messageOf } from '../../system/errors.js';

export type OutputFormat = 'csv' | 'jsonl' | 'parquet';

export interface Destination {
  /** `-` is standard output. */
  readonly path: string;
  /** The path without the extension. */
  readonly stem: string;
  /** Such as `.csv.gz`. Empty if the path has none that we write. */
  readonly extension: string;
  readonly format: OutputFormat;
  readonly gzip: boolean;
}

const EXTENSION = /\.(?:(csv|jsonl|ndjson|json)(\.gz)?|(parquet))$/i;
const NOT_WRITTEN = /\.(xlsx?|xdf|orc|tsv|gz|zip|bz2|zst|duckdb|sqlite3?|db|feather|arrow|rds)$/i;
/** What a set of files that we wrote consists of. */
const PART = /^part-\d+\.[\w.]+$|^\.DS_Store$/;

export function destinationOf(out: string, format?: OutputFormat): Destination {
  const path = out === '/dev/stdout' ? '-' : out.replace(/(?<=.)[\\/]+$/, '');
  const [extension = '', text, gzip, parquet] = EXTENSION.exec(path) ?? [];
  const named = parquet ? 'parquet' : text && (text.toLowerCase() === 'csv' ? 'csv' : 'jsonl');
  if (!named && NOT_WRITTEN.test(path)) {
    throw new InputError(`${path} cannot be written. End the name with .csv, .csv.gz, .jsonl, .jsonl.gz or .parquet.`);
  }
  if (named && format && named !== format) throw new InputError(`${path} does not go with --format ${format}.`);
  const stem = path.slice(0, path.length - extension.length);
  return { path, stem, extension, format: format ?? (named || 'csv'), gzip: gzip !== undefined };
}

export function isDevice(path: string): boolean {
  const stats = existsSync(path) ? statSync(path) : undefined;
  return path === '-' || (stats !== undefined && !stats.isFile() && !stats.isDirectory());
}

/** Where the input rows that are missing from an output are kept. */
export function rejectedBeside({ path, stem }: Destination): string | undefined {
  return isDevice(path) ? undefined : `${stem}.rejected.csv`;
}

/** Refuses to replace a file that is being read. */
export function checkNotAnInput(path: string, inputs: readonly string[]): void {
  if (!existsSync(path)) return;
  const target = realpathSync(path);
  const input = inputs.filter(existsSync).find((each) => `${realpathSync(each)}${sep}`.startsWith(`${target}${sep}`));
  if (input !== undefined) throw new InputError(`Writing ${path} would replace the input ${input}. Name another path.`);
}

export function checkFree(path: string, overwrite: boolean): void {
  if (!existsSync(path) || isDevice(path)) return;
  const entries = statSync(path).isDirectory() ? readdirSync(path, { recursive: true, encoding: 'utf8' }) : undefined;
  if (entries?.length === 0) return;
  const other = entries?.find(
    (entry) => !statSync(join(path, entry)).isDirectory() && !PART.test(entry.split(sep).at(-1)!),
  );
  if (other !== undefined)
    throw new InputError(`${path} is a folder with other files in it, such as ${other}. Name a new path.`);
  if (!overwrite) throw new InputError(`${path} exists already. Add --overwrite to replace it.`);
}

async function deliver(draft: string, target: string): Promise<void> {
  if (target === '-') return pipeline(createReadStream(draft), process.stdout, { end: false });
  if (isDevice(target)) return pipeline(createReadStream(draft), createWriteStream(target));
  const involvesFolder = [target, draft].some((path) => statSync(path, { throwIfNoEntry: false })?.isDirectory());
  if (involvesFolder) rmSync(target, { recursive: true, force: true });
  renameSync(draft, target);
}

/** Has `write` make a file or a folder at a draft path for each target, and then moves them all into place. */
export async function writeInPlace<Result>(
  targets: readonly string[],
  write: (drafts: readonly string[]) => Promise<Result>,
): Promise<Result> {
  let folder: string;
  try {
    folder = makeScratch(isDevice(targets[0]) ? undefined : dirname(resolve(targets[0])));
  } catch (error) {
    const cause = codeOf(error) === 'EACCES' ? 'permission denied' : messageOf(error);
    throw new InputError(`The folder of ${targets[0]} cannot be written to: ${cause}.`);
  }
  try {
    const drafts = targets.map((_, index) => join(folder, String(index)));
    const result = await write(drafts);
    for (const [index, target] of targets.entries()) await deliver(drafts[index], target);
    return result;
  } finally {
    removeScratch(folder);
  }
}
