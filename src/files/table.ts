import { InputError } from '../system/errors.js';
import type { DecimalMark } from './cells.js';
import { dateOrderOf, type DateOrder } from './dates.js';
import { asByteText, decodeText } from './encoding.js';
import { LIMITS } from './limits.js';
import { peek } from './peek.js';
import { Rows } from './rows.js';
import { readSource, type Source } from './sources.js';

const DELIMITERS = [',', ';', '\t', '|'];
const SAMPLE_BYTES = 1 << 16;
const SAMPLE_ROWS = 300;

export interface TableOptions {
  /** Knows the header by its names. Without it, or if it accepts no row, the shape of the rows decides. */
  readonly isHeader?: (cells: readonly string[]) => boolean;
  /** For a file whose numbers read two ways. */
  readonly decimal?: DecimalMark;
  /** No number in the file has three decimals, so `1.037` and `1,037` can only be thousands. */
  readonly coarse?: boolean;
  readonly onRead?: (storedBytes: number) => void;
}

/** A file's text, and the cursor to feed it to. */
export interface Feed {
  readonly text: AsyncIterable<Buffer>;
  readonly rows: Rows;
  /** Moves the cursor past the header. False if that takes more text. */
  readonly reachBody: () => boolean;
}

export interface Table {
  readonly name: string;
  readonly delimiter: string;
  readonly decimal: DecimalMark;
  /** The lines above the header. */
  readonly titles: readonly string[];
  /** Trimmed, without the empty names that trailing delimiters make. Empty for a file that is empty or not text. */
  readonly header: readonly string[];
  /** The first sound rows below the header. */
  readonly sample: readonly (readonly string[])[];
  readonly isBinary: boolean;
  /** Reads the file from its start: `for await (const rows of table.batches()) while (rows.next()) ...` */
  batches(): AsyncGenerator<Rows>;
  /** The same, for a caller that feeds the cursor itself. */
  feed(): Feed;
}

interface SampleRow {
  readonly line: number;
  readonly cells: string[];
}

/** A header's name without case, spaces or punctuation, to compare by. */
export function normalName(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

function looksBinary(head: Buffer): boolean {
  const start = head.subarray(0, 1024);
  return start.filter((byte) => byte < 9 || (byte > 13 && byte < 26)).length > 2 + start.length / 50;
}

function withoutTrailingBlanks(cells: readonly string[]): string[] {
  return cells.slice(0, cells.findLastIndex((cell) => cell !== '') + 1);
}

function sampleRows(name: string, head: Buffer, ended: boolean, delimiter: string): SampleRow[] {
  const rows = new Rows(name, delimiter);
  rows.feed(head);
  if (ended) rows.feed();
  const sample: SampleRow[] = [];
  for (let seen = 0; seen < SAMPLE_ROWS && rows.next(); seen++) {
    if (!rows.problem) sample.push({ line: rows.line, cells: rows.cells() });
  }
  return sample;
}

/** The commonest number of cells in a row, and how many rows have it. */
function usualWidth(sample: readonly SampleRow[]): { width: number; rows: number } {
  const counts = new Map<number, number>();
  for (const { cells } of sample) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  const [width, rows] = [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [0, 0];
  return { width, rows };
}

/** The first row that is about as wide as the rest, and is not a title that a spreadsheet has padded. */
function headerByShape(sample: readonly SampleRow[]): SampleRow | undefined {
  const { width } = usualWidth(sample);
  const filled = (cells: string[]): number => cells.filter((cell) => cell !== '').length;
  const widest = Math.max(...sample.map(({ cells }) => (cells.length === width ? filled(cells) : 0)));
  const fits = ({ cells }: SampleRow): boolean =>
    cells.length >= Math.max(width - 1, Math.min(width, 2)) &&
    (filled(cells) > widest / 2 || (cells[0] === '' && filled(cells) === width - 1));
  const top = sample.slice(0, LIMITS.titleLines + 1);
  return top.find((row) => fits(row) && !/^(#\s*\S|sep=)/.test(row.cells[0])) ?? top.find(fits) ?? sample[0];
}

function decimalMarkOf(name: string, delimiter: string, body: readonly SampleRow[], coarse = false): DecimalMark {
  const votes = { '.': 0, ',': 0 };
  let doubt: string | undefined;
  for (const { line, cells } of body) {
    for (const cell of cells) {
      const mark = /^[+-]?(?:\d*|\d{1,3}(?:[.,' ]\d{3})+)([.,])\d+$/.exec(cell)?.[1] as DecimalMark | undefined;
      if (!mark || cell.indexOf(mark) !== cell.lastIndexOf(mark)) continue;
      if (/^[+-]?[1-9]\d{0,2}[.,]\d{3}$/.test(cell)) doubt ??= `line ${line}: ${cell}`;
      else votes[mark]++;
    }
  }
  if (votes['.'] + votes[','] > 0) return votes[','] > votes['.'] ? ',' : '.';
  if (doubt && coarse) return doubt.includes('.') ? ',' : '.';
  if (delimiter !== ';') return '.';
  if (!doubt) return ',';
  throw new InputError(
    `${name}, ${doubt} may hold decimals or thousands. Say which with --decimal point or --decimal comma.`,
  );
}

function findHeader(name: string, head: Buffer, ended: boolean, isHeader: TableOptions['isHeader']) {
  const readings = [];
  for (const delimiter of DELIMITERS) {
    if (delimiter !== ',' && !head.includes(delimiter)) continue;
    const sample = sampleRows(name, head, ended, delimiter);
    const known = isHeader && sample.slice(0, LIMITS.titleLines + 1).find(({ cells }) => isHeader(cells));
    if (known && known.cells.length > 1) return { delimiter, sample, header: known };
    const { width, rows } = usualWidth(sample);
    readings.push({ delimiter, sample, score: width > 1 ? rows + 1 - 1 / width : 0 });
  }
  const { delimiter, sample } = readings.sort((a, b) => b.score - a.score)[0];
  return { delimiter, sample, header: headerByShape(sample) };
}

async function* batchesOf({ rows, text, reachBody }: Feed): AsyncGenerator<Rows> {
  let inBody = false;
  for await (const chunk of text) {
    rows.feed(chunk);
    if ((inBody ||= reachBody())) yield rows;
  }
  rows.feed();
  if (inBody || reachBody()) yield rows;
}

/** Works out how a delimited file was saved, from its start. It leaves nothing open. */
export async function openTable(source: Source, options: TableOptions = {}): Promise<Table> {
  const { name } = source;
  let start = await peek(asByteText(readSource(source)), SAMPLE_BYTES);
  if (start.head.toString('latin1').split('\n', 20).length < 20) start = await peek(start.all, 2 * LIMITS.lineBytes);
  await start.all[Symbol.asyncIterator]().return?.();
  await start.close();
  const isBinary = looksBinary(start.head);
  const head = isBinary ? Buffer.alloc(0) : start.head;
  const { delimiter, sample, header: found } = findHeader(name, head, start.ended, options.isHeader);
  const headerLine = found?.line ?? 0;
  const header = withoutTrailingBlanks(found?.cells ?? []);
  const body = sample.filter(({ line }) => line > headerLine);
  const decimal = options.decimal ?? decimalMarkOf(name, delimiter, body, options.coarse);
  const top = decodeText(head, 0, head.lastIndexOf(10, SAMPLE_BYTES) + 1);
  const titles = top.split('\n', Math.max(0, headerLine - 1)).map((title) => title.trim());
  function feed(): Feed {
    const rows = new Rows(name, delimiter, decimal);
    function reachBody(): boolean {
      while (rows.line < headerLine) if (!rows.next()) return false;
      rows.useAsHeader(header);
      return true;
    }
    return { rows, text: asByteText(readSource(source, options.onRead)), reachBody };
  }
  const batches = (): AsyncGenerator<Rows> => batchesOf(feed());
  return { name, delimiter, decimal, titles, header, sample: body.map(({ cells }) => cells), isBinary, batches, feed };
}

/** The lines of a file that has no table: each is a row of one cell, and `rows.raw()` is its text. */
export function readLines(source: Source, onRead?: (storedBytes: number) => void): AsyncGenerator<Rows> {
  const text = asByteText(readSource(source, onRead));
  return batchesOf({ rows: new Rows(source.name, '\n'), text, reachBody: () => true });
}

/** Whether a column's dates put the month or the day first. It reads on until a date proves it, or refuses. */
export async function findDateOrder(table: Table, column: number): Promise<DateOrder | undefined> {
  if (!table.sample.some((cells) => /^\d\d?[-/.] ?\d/.test(cells[column] ?? ''))) return undefined;
  const votes = { mdy: 0, dmy: 0 };
  let doubt: string | undefined;
  for await (const rows of table.batches()) {
    rows.minCells = column + 1;
    while (rows.next()) {
      const order = rows.problem ? undefined : dateOrderOf(rows.text(column));
      if (order === 'ambiguous') doubt ??= `line ${rows.line}: the date ${rows.text(column)}`;
      // One mistyped date must not decide for the file.
      else if (order && ++votes[order] >= 100) return order;
    }
  }
  if (votes.mdy !== votes.dmy) return votes.mdy > votes.dmy ? 'mdy' : 'dmy';
  if (!doubt) return undefined;
  throw new InputError(
    `${table.name}, ${doubt} may have its month or its day first, and no other date settles it.\n` +
      'Say which with --date-order mdy or --date-order dmy.',
  );
}
