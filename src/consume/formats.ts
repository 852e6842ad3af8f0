import { csvLine } from '../files/csvCell.js';
import type { TopicBatch } from './consume.js';

export type Format = 'csv' | 'jsonl' | 'table' | 'json';

const WIDEST_CELL = 60;

function jsonOf(value: unknown): string {
  return JSON.stringify(value, function (this: Record<string, unknown>, name, cell: unknown) {
    return Buffer.isBuffer(this[name]) ? this[name].toString('base64') : cell;
  });
}

function cellOf(value: unknown): string | number | null {
  if (value === null || typeof value === 'string' || typeof value === 'number') return value;
  if (typeof value === 'boolean') return Number(value);
  if (Buffer.isBuffer(value)) return `${value.length} bytes`;
  return Array.isArray(value) && value.length === 0 ? null : jsonOf(value);
}

/** Short, and with nothing that a terminal would obey. */
function shown(value: unknown): string {
  const cell = cellOf(value);
  const text =
    typeof cell === 'number' && !Number.isInteger(cell) ? String(Number(cell.toPrecision(5))) : `${cell ?? ''}`;
  const plain = text.replace(/\p{Cc}/gu, ' ');
  return plain.length > WIDEST_CELL ? `${plain.slice(0, WIDEST_CELL - 1)}…` : plain;
}

async function* asTable(batches: AsyncIterable<TopicBatch>): AsyncGenerator<string> {
  let widths: number[] | undefined;
  const line = (cells: readonly string[]): string =>
    `${cells
      .map((cell, i) => cell.padEnd(widths?.[i] ?? 0))
      .join('  ')
      .trimEnd()}\n`;
  for await (const { columns, records } of batches) {
    const rows = records.map((record) => columns.map((name) => shown(record[name])));
    if (rows.length > 0 && !widths) {
      widths = columns.map((name, i) => Math.max(name.length, ...rows.map((row) => row[i].length)));
      yield line(columns);
    }
    yield rows.map(line).join('');
  }
}

/** The text of batches, piece by piece. */
export async function* formatBatches(batches: AsyncIterable<TopicBatch>, format: Format): AsyncGenerator<string> {
  if (format === 'table') return yield* asTable(batches);
  let count = 0;
  let isFirst = true;
  for await (const { columns, records } of batches) {
    if (format === 'csv') {
      yield (
        (isFirst ? csvLine(columns) : '') +
        records.map((record) => csvLine(columns.map((name) => cellOf(record[name])))).join('')
      );
    } else {
      const hasBytes = records.some((record) => Object.values(record).some(Buffer.isBuffer));
      const texts = records.map((record) => (hasBytes ? jsonOf(record) : JSON.stringify(record)));
      yield texts.map((text) => (format === 'jsonl' ? `${text}\n` : `${count++ === 0 ? '[' : ','}\n${text}`)).join('');
    }
    isFirst = false;
  }
  if (format === 'json') yield count === 0 ? '[]\n' : '\n]\n';
}
