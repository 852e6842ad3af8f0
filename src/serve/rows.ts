// From a request's body to the columns that a model reads.
import type { IncomingMessage } from 'node:http';
import { Refusal } from '../metrics/http.js';
import type { Chunk, Column, ColumnInfo } from '../models/chunk.js';
import { messageOf } from '../system/errors.js';

export type Row = Readonly<Record<string, unknown>>;

/** Rows of a few bytes each would otherwise turn a small body into large columns. */
export const MAX_ROWS = 10_000;

function readBody(request: IncomingMessage, maxBytes: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const parts: Buffer[] = [];
    let bytes = 0;
    // The rest of a long body is read and dropped: a client that is cut off while sending never sees the answer.
    request.on('data', (part: Buffer) => {
      bytes += part.length;
      if (bytes <= maxBytes) parts.push(part);
      else if (bytes - part.length <= maxBytes) {
        reject(new Refusal(413, `The body is over ${maxBytes} bytes. Send fewer rows, or raise --max-body.`));
      }
    });
    request.on('end', () => resolve(Buffer.concat(parts)));
    request.on('error', () => reject(new Refusal(400, 'The body ended early.')));
  });
}

export async function readRows(request: IncomingMessage, maxBytes: number): Promise<Row[]> {
  const text = new TextDecoder().decode(await readBody(request, maxBytes));
  let body: unknown;
  try {
    body = JSON.parse(text);
  } catch (error) {
    throw new Refusal(400, `The body is not JSON: ${messageOf(error)}`);
  }
  const rows: unknown[] = Array.isArray(body) ? body : [body];
  if (rows.length > MAX_ROWS) throw new Refusal(413, `Send at most ${MAX_ROWS} rows at a time.`);
  const wrong = rows.findIndex((row) => typeof row !== 'object' || row === null || Array.isArray(row));
  if (wrong >= 0) throw new Refusal(400, `Row ${wrong + 1} is not an object. Send one object, or an array of them.`);
  return rows as Row[];
}

/** A row's value, or undefined where it is absent, null or empty. */
export function cellOf(row: Row, name: string): unknown {
  const value = Object.hasOwn(row, name) ? row[name] : undefined;
  return value === null || value === '' ? undefined : value;
}

function refuse(row: number, name: string, wanted: string, value: unknown): never {
  const found = typeof value === 'object' ? 'an array or object' : `"${String(value).slice(0, 40)}"`;
  throw new Refusal(400, `Row ${row + 1}: ${name} must be ${wanted} or null, not ${found}.`);
}

function numberColumn(rows: readonly Row[], name: string): Column {
  const values = Float64Array.from(rows, (row, i) => {
    const value = cellOf(row, name);
    if (value === undefined) return NaN;
    const blank = typeof value === 'string' && value.trim() === '';
    const number = typeof value === 'object' || blank ? NaN : Number(value);
    return Number.isFinite(number) ? number : refuse(i, name, 'a number', value);
  });
  return { kind: 'number', values };
}

function factorColumn(rows: readonly Row[], name: string): Column {
  const levels = new Map<string, number>();
  const codes = Int32Array.from(rows, (row, i) => {
    const value = cellOf(row, name);
    if (value === undefined) return -1;
    if (typeof value === 'object') refuse(i, name, 'text, a number', value);
    const level = String(value);
    if (!levels.has(level)) levels.set(level, levels.size);
    return levels.get(level)!;
  });
  return { kind: 'factor', codes, levels: [...levels.keys()] };
}

export function rowsToChunk(rows: readonly Row[], inputs: readonly ColumnInfo[]): Chunk {
  const stranger = rows.findIndex((row) => !inputs.some(({ name }) => Object.hasOwn(row, name)));
  if (stranger >= 0 && inputs.length > 0) {
    const names = inputs.map(({ name }) => name).join(', ');
    throw new Refusal(400, `Row ${stranger + 1} has none of the model's columns: ${names}.`);
  }
  const columns = inputs.map(
    ({ name, kind }) => [name, kind === 'number' ? numberColumn(rows, name) : factorColumn(rows, name)] as const,
  );
  return { rows: rows.length, columns: new Map(columns) };
}
