import type { Chunk, Table } from '../models/chunk.js';
import { InputError } from '../system/errors.js';
import type { Watch } from '../system/work.js';
import { findColumn } from './columns.js';
import { readDeclarations } from './declared.js';
import { listDataFiles, type DataFile } from './formats.js';
import type { TableOptions } from './options.js';
import { checkTypeNames, type Reading } from './reading.js';
import { SetAside } from './setAside.js';
import type { Source } from './source.js';
import { TextAmongNumbers } from './text/guess.js';
import { openTextSource } from './text/open.js';

export interface OpenTable extends Table {
  /** The same rows, for work that needs cells as they were written. */
  readonly source: Source;
  /** The files that it is read from. */
  readonly paths: readonly string[];
  /** How many rows could not be read, so far. */
  readonly rowsRejected: number;
  close(): Promise<void>;
}

/** What `--data` names. Files are listed only once, since a pipe cannot be read again. */
export type Origin = { readonly topic: string } | { readonly files: readonly DataFile[] };

/** Whether a column of numbers that has text in it may be read as text, with a warning, rather than be refused. */
export type MayBeText = (column: string) => boolean;

export async function findOrigin(sources: readonly string[], watch: Watch): Promise<Origin> {
  if (sources.length === 0) throw new InputError('No data was named. Give --data FILE.');
  const topic = sources.find((source) => source.startsWith('topic:'));
  if (topic !== undefined && sources.length > 1) throw new InputError(`${topic} must be the only source of its table.`);
  if (topic !== undefined) return { topic: topic.slice('topic:'.length) };
  const files = await listDataFiles(sources, watch);
  const other = files.find(({ format }) => format !== files[0].format);
  if (other && files.some(({ format }) => format === 'parquet' || format === 'duckdb')) {
    const [a, b] = [files[0], other].map(({ name, format }) => `${name} is ${format}`);
    throw new InputError(`${a}, but ${b}. Name files of one format, with a glob such as "folder/**/*.parquet".`);
  }
  return { files };
}

async function openSource(origin: Origin, reading: Reading): Promise<Source> {
  if ('topic' in origin) return (await import('./topic.js')).openTopicSource(origin.topic, reading);
  const [{ format }] = origin.files;
  if (format !== 'parquet' && format !== 'duckdb') return openTextSource(origin.files, reading);
  return (await import('./duckdb/relation.js')).openDuckSource(origin.files, reading);
}

export async function openOrigin(origin: Origin, reading: Reading): Promise<OpenTable> {
  const { options, setAside, watch } = reading;
  let source = await openSource(origin, reading);
  try {
    checkTypeNames(
      options,
      source.columns.map(({ name }) => name),
    );
    if (options.where) source = await (await import('./duckdb/where.js')).filterSource(source, options.where, watch);
  } catch (error) {
    await source.close();
    throw error;
  }
  const columns = source.columns
    .filter(({ isRowIndex }) => !isRowIndex)
    .map(({ name, kind, levels }) => (levels ? { name, kind, levels } : { name, kind }));
  return {
    source,
    columns,
    paths: 'files' in origin ? origin.files.map(({ path }) => path) : [],
    get rowsRejected() {
      return setAside.count;
    },
    async *chunks(names = columns.map(({ name }) => name)): AsyncGenerator<Chunk> {
      const wanted = [...new Set(names)].map((name) => ({ name, as: findColumn(source.columns, name).kind }));
      for await (const batch of source.read(wanted)) {
        yield { rows: batch.rows, columns: new Map(wanted.map(({ name }, index) => [name, batch.columns[index]])) };
      }
    },
    close: () => source.close(),
  };
}

async function startReading(options: TableOptions, watch: Watch): Promise<Reading & { textColumns: Set<string> }> {
  const warned = new Set<string>();
  const warnOnce = (message: string): void => {
    if (!warned.has(message)) watch.warn?.(message);
    warned.add(message);
  };
  return {
    options,
    declared: await readDeclarations(options),
    textColumns: new Set(),
    setAside: new SetAside(options.rejected, watch),
    watch: { ...watch, warn: warnOnce },
  };
}

/** Runs `work`, and starts it again whenever a column turns out to be text after all. */
export async function withReading<Result>(
  options: TableOptions,
  watch: Watch,
  mayBeText: MayBeText,
  work: (reading: Reading) => Promise<Result>,
): Promise<Result> {
  const reading = await startReading(options, watch);
  try {
    for (;;) {
      try {
        const result = await work(reading);
        reading.setAside.report();
        return result;
      } catch (error) {
        if (!(error instanceof TextAmongNumbers) || reading.textColumns.has(error.column)) throw error;
        if (error.sawNumbers && !mayBeText(error.column)) throw error;
        if (error.sawNumbers)
          watch.warn?.(`${error.finding} It is read as text instead; --na or --type can change that.`);
        reading.textColumns.add(error.column);
      }
    }
  } finally {
    reading.setAside.close();
  }
}

/** Opens a table, lends it to `work` and closes it. `work` starts over if the type of a column was guessed wrongly. */
export async function withTable<Result>(
  sources: readonly string[],
  options: TableOptions,
  watch: Watch,
  work: (table: OpenTable) => Promise<Result>,
  mayBeText: MayBeText = () => false,
): Promise<Result> {
  const origin = await findOrigin(sources, watch);
  return withReading(options, watch, mayBeText, async (reading) => {
    const table = await openOrigin(origin, reading);
    try {
      return await work(table);
    } finally {
      await table.close();
    }
  });
}

/** Opens files or a topic as a table. Reading text in a column that was taken for numbers throws an `InputError`. */
export async function openTable(
  sources: readonly string[],
  options: TableOptions = {},
  watch: Watch = {},
): Promise<OpenTable> {
  const reading = await startReading(options, watch);
  const table = await openOrigin(await findOrigin(sources, watch), reading);
  table.close = () => {
    reading.setAside.report();
    reading.setAside.close();
    return table.source.close();
  };
  return table;
}
