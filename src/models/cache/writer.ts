import { closeSync, openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf, Failure } from '../../system/errors.js';
import { startMeter, type Watch } from '../../system/work.js';
import type { Chunk, ColumnInfo, Table } from '../chunk.js';
import { makeScratch, removeScratch } from '../../system/scratch.js';
import { BLOCKS_FILE, CACHE_VERSION, type CacheDescription, CHUNK_ROWS } from './layout.js';
import { FactorStage, NumberStage, type Stage } from './stages.js';

export interface CacheOptions {
  /** Where the cache's folder is made. The default is the system's temporary folder. */
  readonly scratch?: string;
  /** Whether `append` is given each row's number in a larger table. */
  readonly numbered?: boolean;
}

/** Writes chunks of any size into a column cache on disk. It holds one chunk in memory. */
export class CacheWriter {
  rows = 0;
  private readonly folder: string;
  private file: number | undefined;
  private readonly stages: Stage[];
  private readonly offsets = [0];

  constructor(
    readonly columns: readonly ColumnInfo[],
    private readonly options: CacheOptions = {},
  ) {
    this.folder = makeScratch(options.scratch);
    this.file = openSync(join(this.folder, BLOCKS_FILE), 'w');
    this.stages = columns.map(({ kind }) => (kind === 'number' ? new NumberStage() : new FactorStage()));
    if (options.numbered) this.stages.push(new NumberStage());
  }

  /** Copies the chunk, so the caller may reuse its arrays. */
  append(chunk: Chunk, rowNumbers?: Float64Array): void {
    const columns = this.columns.map(({ name, kind }) => {
      const column = chunk.columns.get(name);
      if (column?.kind !== kind) throw new Error(`A chunk lacks the ${kind} column ${name}.`);
      return column;
    });
    if (this.options.numbered) {
      if (!rowNumbers) throw new Error('A numbered cache needs row numbers with each chunk.');
      columns.push({ kind: 'number', values: rowNumbers });
    }
    for (let from = 0; from < chunk.rows;) {
      const at = this.rows % CHUNK_ROWS;
      const to = Math.min(chunk.rows, from + CHUNK_ROWS - at);
      this.stages.forEach((stage, index) => stage.put(columns[index], from, to, at));
      this.rows += to - from;
      if (this.rows % CHUNK_ROWS === 0) this.flush(CHUNK_ROWS);
      from = to;
    }
  }

  finish(): CacheDescription {
    if (this.rows % CHUNK_ROWS > 0) this.flush(this.rows % CHUNK_ROWS);
    this.closeFile();
    return {
      version: CACHE_VERSION,
      folder: this.folder,
      columns: this.columns,
      rows: this.rows,
      dictionaries: this.stages.map((stage) => stage.sharedLevels),
      numbered: this.options.numbered ?? false,
      offsets: Float64Array.from(this.offsets),
    };
  }

  discard(): void {
    this.closeFile();
    removeScratch(this.folder);
  }

  private closeFile(): void {
    if (this.file !== undefined) closeSync(this.file);
    this.file = undefined;
  }

  private flush(rows: number): void {
    if (this.file === undefined) throw new Error('The cache is already finished.');
    for (const stage of this.stages) {
      const block = stage.encode(rows);
      try {
        writeFileSync(this.file, block);
      } catch (error) {
        if (codeOf(error) !== 'ENOSPC') throw error;
        throw new Failure(
          `The disk that holds ${this.folder} is full.\nFree some space, or set TMPDIR to a larger one.`,
        );
      }
      this.offsets.push(this.offsets[this.offsets.length - 1] + block.length);
    }
  }
}

export function removeCache(cache: CacheDescription): void {
  removeScratch(cache.folder);
}

/** Reads a table once into a cache: the named columns, or all. */
export async function cacheTable(
  table: Table,
  { scratch, columns: names }: { readonly scratch?: string; readonly columns?: readonly string[] } = {},
  watch: Watch = {},
): Promise<CacheDescription> {
  const columns = table.columns.filter(({ name }) => names?.includes(name) ?? true);
  const writer = new CacheWriter(columns, { scratch });
  const meter = startMeter(watch, 'Reading', 'rows');
  try {
    for await (const chunk of table.chunks(columns.map(({ name }) => name))) {
      watch.signal?.throwIfAborted();
      writer.append(chunk);
      meter.advance(chunk.rows);
    }
    return writer.finish();
  } catch (error) {
    writer.discard();
    throw error;
  } finally {
    meter.done();
  }
}
