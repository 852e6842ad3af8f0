import { InputError } from '../../system/errors.js';
import { startMeter, type Watch } from '../../system/work.js';
import { findColumn } from '../columns.js';
import type { DataFile } from '../formats.js';
import type { Reading } from '../reading.js';
import type { Batch, Source, Wanted } from '../source.js';
import type { CellFile, Cursor } from './cellFile.js';
import { CellReader, type Findings } from './cellReader.js';
import { openDelimited } from './delimited.js';
import { guessColumns } from './guess.js';
import { openJsonLines } from './jsonLines.js';
import { layOut } from './layout.js';
import { Markers } from './markers.js';
import { SegmentReader } from './segmentReader.js';

async function openCellFile(file: DataFile, reading: Reading): Promise<CellFile | undefined> {
  if (file.format === 'sqlite') return (await import('./sqlite.js')).openSqlite(file, reading);
  return file.format === 'jsonl' ? openJsonLines(file, reading) : openDelimited(file, reading);
}

async function* readWhole(
  cursors: AsyncIterable<Cursor>,
  reader: CellReader,
  { signal }: Watch,
): AsyncGenerator<Batch> {
  for await (const cursor of cursors) {
    signal?.throwIfAborted();
    yield* reader.read(cursor);
  }
  yield* reader.flush();
}

/** CSV, JSON lines and SQLite files as one table. */
export async function openTextSource(dataFiles: readonly DataFile[], reading: Reading): Promise<Source> {
  const { watch, declared, options } = reading;
  const files: CellFile[] = [];
  for (const dataFile of dataFiles) {
    watch.signal?.throwIfAborted();
    const file = await openCellFile(dataFile, reading);
    if (file) files.push(file);
  }
  if (files.length === 0) throw new InputError('None of the files is a table.');
  const { names, parts } = layOut(files, watch);
  const markers = new Markers(options.na);
  const columns = (await guessColumns(names, parts, markers, reading)).map((column) => ({
    ...column,
    ...declared.get(column.name),
  }));

  const warned = new Set<string>();
  const findings: Findings = {
    rejected: (row) => reading.setAside.add(row),
    textInDeclaredNumbers(column, finding) {
      if (!warned.has(column)) watch.warn?.(`${finding} This and any other text there counts as missing.`);
      warned.add(column);
    },
  };

  async function* read(wanted: readonly Wanted[]): AsyncGenerator<Batch> {
    const requests = wanted.map(({ name, as }) => {
      const column = findColumn(columns, name);
      return { column, as, isDeclaredNumber: declared.get(column.name)?.kind === 'number' };
    });
    const segments = new SegmentReader(options.threads, watch.signal);
    const meter = startMeter(
      watch,
      'Reading',
      'bytes',
      files.reduce((sum, { bytes }) => sum + bytes, 0),
    );
    try {
      for (const { file, placeOf } of parts) {
        const slots = requests.map((request) => ({ ...request, place: placeOf(request.column.name) }));
        const reader = new CellReader({ file: file.name, decimal: file.decimal, na: options.na, slots }, findings);
        yield* file.feed
          ? segments.read(file.feed(meter.advance), reader)
          : readWhole(file.cursors(meter.advance), reader, watch);
        if (reader.totalLine !== undefined) {
          watch.warn?.(
            `${file.name}, line ${reader.totalLine}, looks like totals, but is read as a row. --where can leave it out.`,
          );
        }
      }
    } finally {
      meter.done();
      await segments.close();
    }
  }
  return { columns, read, close: () => Promise.resolve() };
}
