// Reads DuckDB's vectors from their memory, which spares a JavaScript value for each cell.
import type { DuckDBDataChunk } from '@duckdb/node-api';
import duckdb from '@duckdb/node-bindings';
import type { Dictionary } from '../dictionary.js';

/** A string is 16 bytes: its length, and then either its bytes, if 12 hold them, or a prefix and a pointer. */
const STRING_BYTES = 16;
const LONGEST_INLINE = 12;

function open(chunk: DuckDBDataChunk, index: number, width: number): { data: Uint8Array; valid: Uint8Array | null } {
  const rows = chunk.rowCount;
  const vector = duckdb.data_chunk_get_vector(chunk.chunk, index);
  return {
    data: duckdb.vector_get_data(vector, rows * width),
    valid: duckdb.vector_get_validity(vector, 8 * Math.ceil(rows / 64)),
  };
}

/** Copies a DOUBLE column into `values`, with NaN for NULL. */
export function copyNumbers(chunk: DuckDBDataChunk, index: number, values: Float64Array): void {
  const rows = chunk.rowCount;
  const { data, valid } = open(chunk, index, 8);
  values.set(new Float64Array(data.buffer, data.byteOffset, rows));
  if (!valid) return;
  for (let row = 0; row < rows; row++) if (!(valid[row >> 3] & (1 << (row & 7)))) values[row] = NaN;
}

/** Codes a VARCHAR column into `codes`, with -1 for NULL. */
export function copyCodes(chunk: DuckDBDataChunk, index: number, dictionary: Dictionary, codes: Int32Array): void {
  const rows = chunk.rowCount;
  const { data, valid } = open(chunk, index, STRING_BYTES);
  const words = new Uint32Array(data.buffer, data.byteOffset, 4 * rows);
  for (let row = 0; row < rows; row++) {
    const length = words[4 * row];
    const at = STRING_BYTES * row;
    if (valid && !(valid[row >> 3] & (1 << (row & 7)))) codes[row] = -1;
    else if (length <= LONGEST_INLINE) codes[row] = dictionary.code(data, at + 4, at + 4 + length);
    else {
      const bytes = duckdb.get_data_from_pointer(data.buffer as ArrayBuffer, data.byteOffset + at + 8, length);
      codes[row] = dictionary.code(bytes, 0, length);
    }
  }
}

/** Fills a DOUBLE column, with NULL for NaN. */
export function fillNumbers(chunk: DuckDBDataChunk, index: number, values: Float64Array): void {
  const vector = duckdb.data_chunk_get_vector(chunk.chunk, index);
  const valid = new Uint8Array(8 * Math.ceil(values.length / 64));
  for (let row = 0; row < values.length; row++) if (!Number.isNaN(values[row])) valid[row >> 3] |= 1 << (row & 7);
  duckdb.copy_data_to_vector(vector, 0, values.buffer as ArrayBuffer, values.byteOffset, values.byteLength);
  duckdb.vector_ensure_validity_writable(vector);
  duckdb.copy_data_to_vector_validity(vector, 0, valid.buffer, 0, valid.length);
}
