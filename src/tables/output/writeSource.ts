import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { csvLine } from '../../files/csvCell.js';
import type { Watch } from '../../system/work.js';
import type { Source, SourceColumn, Wanted } from '../source.js';
import { csvBytes } from './csvBytes.js';
import { writeInPlace, type Destination } from './destination.js';

async function* csvOf(source: Source): AsyncGenerator<Buffer> {
  const want = ({ name, sqlType }: SourceColumn): Wanted => ({
    name,
    as: sqlType === 'DOUBLE' ? 'number' : 'verbatim',
  });
  const names = source.columns.map(({ name, isRowIndex }) => (isRowIndex && name === 'unnamed1' ? '' : name));
  yield Buffer.from(csvLine(names));
  for await (const batch of source.read(source.columns.map(want))) yield csvBytes(batch);
}

async function writeFile(source: Source, path: string, destination: Destination, watch: Watch): Promise<void> {
  if (destination.format === 'csv') {
    const file = createWriteStream(path);
    return destination.gzip ? pipeline(csvOf(source), createGzip(), file) : pipeline(csvOf(source), file);
  }
  const { Engine, SCANNING } = await import('../duckdb/engine.js');
  const { stage } = await import('../duckdb/stage.js');
  const { copyTo } = await import('../duckdb/copy.js');
  const engine = await Engine.start(SCANNING, watch);
  try {
    await copyTo(engine, await stage(engine, source, new Map()), path, destination);
  } finally {
    engine.close();
  }
}

/** Writes all of a source to one file. CSV keeps each cell as it was written, and needs no DuckDB. */
export function writeSource(source: Source, destination: Destination, watch: Watch): Promise<void> {
  return writeInPlace([destination.path], ([draft]) => writeFile(source, draft, destination, watch));
}
