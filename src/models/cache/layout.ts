import type { ColumnInfo } from '../chunk.js';

export const CACHE_VERSION = 1;

/** Fixed, so that sums do not depend on how a source happened to cut its chunks. */
export const CHUNK_ROWS = 16_384;

/** A cache is one file of blocks, each one column of one chunk. This is all that is needed to read it: plain data. */
export interface CacheDescription {
  readonly version: number;
  readonly folder: string;
  readonly columns: readonly ColumnInfo[];
  readonly rows: number;
  /** For each column, the levels that its chunks share. */
  readonly dictionaries: readonly (readonly string[])[];
  /** Whether each chunk ends with a block of row numbers. */
  readonly numbered: boolean;
  /** Where each block starts in the file, chunk by chunk, and then where the last one ends. */
  readonly offsets: Float64Array;
}

export const BLOCKS_FILE = 'blocks';
