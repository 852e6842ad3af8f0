import { csvCell } from '../../files/csvCell.js';
import type { Column } from '../../models/chunk.js';
import type { Batch } from '../source.js';

const [COMMA, LF] = [44, 10];

/** A column's distinct cells, end to end. Cell `code + 1` starts at `offsets[code + 1]`, and cell 0 is empty. */
interface Cells {
  readonly bytes: Buffer;
  readonly offsets: Int32Array;
  readonly codes: Int32Array;
}

function cellsOf(column: Column, escape: (text: string) => string): Cells {
  const texts =
    column.kind === 'factor'
      ? column.levels.map((level) => escape(level))
      : Array.from(column.values, (value) => csvCell(value));
  const joined = texts.join('');
  const bytes = Buffer.from(joined);
  const ascii = bytes.length === joined.length;
  const offsets = new Int32Array(texts.length + 2);
  texts.forEach(
    (text, code) => (offsets[code + 2] = offsets[code + 1] + (ascii ? text.length : Buffer.byteLength(text))),
  );
  return {
    bytes,
    offsets,
    codes: column.kind === 'factor' ? column.codes : new Int32Array(texts.length).map((_, row) => row),
  };
}

/** A batch as lines of CSV. Each level is escaped and encoded once, and then only copied. */
export function csvBytes({ rows, columns }: Batch, escape: (text: string) => string = csvCell): Buffer {
  const cells = columns.map((column) => cellsOf(column, escape));
  const cursors = new Int32Array(rows + 1);
  for (const { offsets, codes } of cells) {
    for (let row = 0; row < rows; row++) cursors[row + 1] += offsets[codes[row] + 2] - offsets[codes[row] + 1] + 1;
  }
  for (let row = 0; row < rows; row++) cursors[row + 1] += cursors[row];

  const out = Buffer.allocUnsafe(cursors[rows]);
  for (const [index, { bytes, offsets, codes }] of cells.entries()) {
    const separator = index === cells.length - 1 ? LF : COMMA;
    for (let row = 0; row < rows; row++) {
      let at = cursors[row];
      const end = offsets[codes[row] + 2];
      for (let from = offsets[codes[row] + 1]; from < end; from++) out[at++] = bytes[from];
      out[at] = separator;
      cursors[row] = at + 1;
    }
  }
  return out;
}
