import type { Column, ColumnInfo } from '../models/chunk.js';

export interface SourceColumn extends ColumnInfo {
  /** Its DuckDB type, where the source or the user fixes one. */
  readonly sqlType?: string;
  /** The row numbers that pandas and R write first. They are copied to outputs, and are no variable. */
  readonly isRowIndex?: boolean;
}

/**
 * A column to read. Numbers wanted as a `factor` keep their digits as written, such as leading zeros.
 * `verbatim` is a factor that keeps the markers of missing values too.
 */
export interface Wanted {
  readonly name: string;
  readonly as: Column['kind'] | 'verbatim';
}

/** Some rows, with one column for each that was wanted, in that order. */
export interface Batch {
  readonly rows: number;
  readonly columns: readonly Column[];
}

/** A table in one of the formats. The same column may be wanted in several forms at once. */
export interface Source {
  readonly columns: readonly SourceColumn[];
  read(wanted: readonly Wanted[]): AsyncIterable<Batch>;
  close(): Promise<void>;
}

export const BATCH_ROWS = 32_768;
