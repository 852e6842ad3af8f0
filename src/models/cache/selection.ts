import type { Chunk, Column, Table } from '../chunk.js';
import { type CacheDescription, CHUNK_ROWS } from './layout.js';
import { CacheReader } from './reader.js';

/** Holds where a number is in [atLeast, below). A missing value never passes. */
export interface Bound {
  readonly column: string;
  readonly atLeast?: number;
  readonly below?: number;
}

/** Some rows of a cache: those at places [from, to) that are within all the bounds. */
export interface Selection {
  readonly from?: number;
  readonly to?: number;
  readonly where?: readonly Bound[];
}

/** A chunk of the cache, and how many of its rows are selected. */
export interface Piece {
  readonly chunk: number;
  readonly rows: number;
}

function selectedRows(reader: CacheReader, chunk: number, { from = 0, to = Infinity, where = [] }: Selection) {
  const first = Math.max(0, from - chunk * CHUNK_ROWS);
  let count = Math.max(0, Math.min(reader.rowsOf(chunk), to - chunk * CHUNK_ROWS) - first);
  const rows = new Int32Array(count);
  for (let at = 0; at < count; at++) rows[at] = first + at;
  for (const { column: name, atLeast = -Infinity, below = Infinity } of count > 0 ? where : []) {
    const column = reader.column(chunk, name);
    if (column.kind !== 'number') throw new Error(`Rows cannot be selected by the text column ${name}.`);
    let kept = 0;
    for (let at = 0; at < count; at++) {
      const value = column.values[rows[at]];
      if (value >= atLeast && value < below) rows[kept++] = rows[at];
    }
    count = kept;
  }
  return rows.subarray(0, count);
}

/** The chunks that have selected rows. */
export function findPieces(cache: CacheDescription, selection: Selection): Piece[] {
  const reader = new CacheReader(cache);
  try {
    return Array.from({ length: Math.ceil(cache.rows / CHUNK_ROWS) }, (_, chunk) => ({
      chunk,
      rows: selectedRows(reader, chunk, selection).length,
    })).filter(({ rows }) => rows > 0);
  } finally {
    reader.close();
  }
}

function keepInPlace<Cells extends Float64Array | Int32Array>(cells: Cells, rows: Int32Array | undefined): Cells {
  if (!rows) return cells;
  for (let at = 0; at < rows.length; at++) cells[at] = cells[rows[at]];
  return cells.subarray(0, rows.length) as Cells;
}

/** Reads the selected rows of pieces. The arrays are reused by the next call. */
export class PieceReader {
  private readonly reader: CacheReader;
  private last: { readonly chunk: number; readonly rows: Int32Array } | undefined;

  constructor(
    cache: CacheDescription,
    private readonly selection: Selection,
  ) {
    this.reader = new CacheReader(cache);
  }

  chunk(piece: Piece, names: readonly string[]): Chunk {
    const rows = this.rowsOf(piece);
    const columns = new Map<string, Column>();
    for (const name of new Set(names)) {
      const column = this.reader.column(piece.chunk, name);
      if (column.kind === 'number') columns.set(name, { ...column, values: keepInPlace(column.values, rows) });
      else columns.set(name, { ...column, codes: keepInPlace(column.codes, rows) });
    }
    return { rows: piece.rows, columns };
  }

  rowNumbers(piece: Piece): Float64Array {
    const rows = this.rowsOf(piece);
    return keepInPlace(this.reader.rowNumbers(piece.chunk), rows);
  }

  close(): void {
    this.reader.close();
  }

  /** Remembered, since finding them again would overwrite the arrays of a chunk that is still in use. */
  private rowsOf({ chunk, rows }: Piece): Int32Array | undefined {
    if (rows === this.reader.rowsOf(chunk)) return undefined;
    if (this.last?.chunk !== chunk) this.last = { chunk, rows: selectedRows(this.reader, chunk, this.selection) };
    return this.last.rows;
  }
}

function copyOf(column: Column): Column {
  return column.kind === 'number'
    ? { ...column, values: column.values.slice() }
    : { ...column, codes: column.codes.slice() };
}

/** The rows of a cache, or some of them, as a table. */
export function cachedTable(cache: CacheDescription, selection: Selection = {}): Table {
  return {
    columns: cache.columns,
    async *chunks(names = cache.columns.map(({ name }) => name)) {
      const reader = new PieceReader(cache, selection);
      try {
        for (const piece of findPieces(cache, selection)) {
          const { rows, columns } = reader.chunk(piece, names);
          yield { rows, columns: new Map([...columns].map(([name, column]) => [name, copyOf(column)])) };
          // Lets signal handlers and progress timers run: nothing else here waits.
          await new Promise(setImmediate);
        }
      } finally {
        reader.close();
      }
    },
  };
}
