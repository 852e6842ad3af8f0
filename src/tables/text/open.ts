import { InputError } from '../../system/errors.js';
import { startMeter } from '../../system/work.js';
import { findColumn } from '../columns.js';
import type { DataFile } from '../formats.js';
import type { Reading } from '../reading.js';
import type { Batch, Source, Wanted } from '../source.js';
import type { CellFile } from './cellFile.js';
import { CellReader } from './cellReader.js';
import { openDelimited } from './delimited.js';
import { guessColumns } from './guess.js';
import { openJsonLines } from './jsonLines.js';
import { layOut } from './layout.js';
import { Markers } from './markers.js';

async function openCellFile(file: DataFile, reading: Reading): Promise<CellFile | undefined> {
  if (file.format === 'sqlite') return (await import('./sqlite.js')).openSqlite(file, reading);
  return file.format === 'jsonl' ? openJsonLines(file, reading) : openDelimited(file, reading);
}

/** CSV, JSON lines and SQLite files as one table. */
export async function openTextSource(dataFiles: readonly DataFile[], reading: Reading): Promise<Source> {
  const { watch, declared } = reading;
  const files: CellFile[] = [];
  for (const dataFile of dataFiles) {
    watch.signal?.throwIfAborted();
    const file = await openCellFile(dataFile, reading);
    if (file) files.push(file);
  }
  if (files.length === 0) throw new InputError('None of the files is a table.');
  const { names, parts } = layOut(files, watch);
  const markers = new Markers(reading.options.na);
  const columns = (await guessColumns(names, parts, markers, reading)).map((column) => ({
    ...column,
    ...declared.get(column.name),
  }));

  const warned = new Set<string>();
  function onText(column: string, finding: string): void {
    if (!warned.has(column)) watch.warn?.(`${finding} This and any other text there counts as missing.`);
    warned.add(column);
  }

  async function* read(wanted: readonly Wanted[]): AsyncGenerator<Batch> {
    const requests = wanted.map(({ name, as }) => ({ column: findColumn(columns, name), as }));
    const meter = startMeter(
      watch,
      'Reading',
      'bytes',
      files.reduce((sum, { bytes }) => sum + bytes, 0),
    );
    try {
      for (const part of parts) {
        const reader = new CellReader(part, requests, markers, reading, onText);
        for await (const cursor of part.file.cursors(meter.advance)) {
          watch.signal?.throwIfAborted();
          while (reader.fill(cursor)) yield reader.take();
        }
        if (reader.rows > 0) yield reader.take();
        if (reader.totalLine !== undefined) {
          watch.warn?.(
            `${part.file.name}, line ${reader.totalLine}, looks like totals, but is read as a row. --where can leave it out.`,
          );
        }
      }
    } finally {
      meter.done();
    }
  }
  return { columns, read, close: () => Promise.resolve() };
}
