import type { LogOptions } from '../log/options.js';

/** A list is a factor's levels, in order. */
export type ColumnType = 'number' | 'text' | readonly string[];

/** How to read a table. The log's options serve `topic:NAME`. */
export interface TableOptions extends LogOptions {
  /** Markers of a missing value. In text columns they replace the usual ones, such as `NA`. */
  readonly na?: readonly string[];
  /** A JSON file that maps column names to types. */
  readonly types?: string;
  /** Types by column name, over those of the file. */
  readonly type?: Readonly<Record<string, ColumnType>>;
  /** A SQL condition that rows must meet. */
  readonly where?: string;
  /** Which table of a DuckDB or SQLite file. */
  readonly table?: string;
  /** For a file whose numbers read two ways. */
  readonly decimal?: 'point' | 'comma';
  /** A CSV file to write the rows that are set aside to. */
  readonly rejected?: string;
  /** The default is one a core. Results do not depend on it. */
  readonly threads?: number;
}

export interface DataOptions extends TableOptions {
  /** Files, folders, globs, `-` for standard input, or one `topic:NAME`. */
  readonly data: readonly string[];
}
