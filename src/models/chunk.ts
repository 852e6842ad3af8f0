/** NaN is missing. */
export interface NumberColumn {
  readonly kind: 'number';
  readonly values: Float64Array;
}

/** Text, as indexes into `levels`, which are in no special order and may differ between chunks. -1 is missing. */
export interface FactorColumn {
  readonly kind: 'factor';
  readonly codes: Int32Array;
  readonly levels: readonly string[];
}

export type Column = NumberColumn | FactorColumn;

/** Some rows of a table, by column. All chunks of one table have the same names and kinds, in the same order. */
export interface Chunk {
  readonly rows: number;
  readonly columns: ReadonlyMap<string, Column>;
}

export interface ColumnInfo {
  readonly name: string;
  readonly kind: Column['kind'];
  /** A declared order of levels. Without it, levels sort by value. */
  readonly levels?: readonly string[];
}

/** Rows that can be read in order, in bounded memory. */
export interface Table {
  readonly columns: readonly ColumnInfo[];
  /** Reads the table from its start. Each chunk has the named columns, or all, and belongs to the caller. */
  chunks(names?: readonly string[]): AsyncIterable<Chunk>;
}
