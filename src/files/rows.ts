import { InputError } from '../system/errors.js';
import { clockFromNumber, isMissing, parseClock, parseNumber, type DecimalMark } from './cells.js';
import { decodeText } from './encoding.js';
import { LIMITS } from './limits.js';
import type { Rejected } from './rejected.js';

const [LF, CR, SPACE, QUOTE, MINUS, ZERO] = [10, 13, 32, 34, 45, 48];
const NEEDS_MORE = -1;
const UNCLOSED = -2;
const KEPT_CHARACTERS = 4000;
const POWERS_OF_TEN = Float64Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));

/** What another cursor needs in order to read a later part of the same text. */
export interface RowFormat {
  readonly delimiter: string;
  readonly decimal: DecimalMark;
  readonly header: readonly string[];
  readonly firstCellBytes: number;
}

/** A cursor over delimited text. It makes no string or object for a cell until one is asked for. */
export class Rows {
  /** The current row's cell `i` lies in `bytes` from `starts[i]` to `ends[i]`, without quotes or padding. */
  bytes: Buffer = Buffer.alloc(0);
  readonly starts = new Int32Array(LIMITS.columns + 1);
  readonly ends = new Int32Array(LIMITS.columns + 1);
  count = 0;
  /** The line on which the row starts, from 1. */
  line = 0;
  /** Why the row cannot be trusted, as a reason to set it aside. */
  problem: string | undefined;
  /** A shorter row is a problem. Lower it to accept rows that lack cells of no use; those read as empty. */
  minCells = 0;

  private header: readonly string[] = [];
  private readonly delimiter: number;
  private readonly mark: number;
  private at = 0;
  private end = 0;
  private rowStart = 0;
  private nextLine = 1;
  private last = false;
  private hasQuotes = false;
  private innerLines = 0;
  private firstCellBytes = -1;

  constructor(
    readonly file: string,
    delimiter: string,
    readonly decimal: DecimalMark = '.',
  ) {
    this.delimiter = delimiter.charCodeAt(0);
    this.mark = decimal.charCodeAt(0);
  }

  /** A cursor for text that starts with a row, somewhere below the header. */
  static below(file: string, { delimiter, decimal, header, firstCellBytes }: RowFormat): Rows {
    const rows = new Rows(file, delimiter, decimal);
    rows.useAsHeader(header);
    rows.firstCellBytes = firstCellBytes;
    return rows;
  }

  get format(): RowFormat {
    const { decimal, header, firstCellBytes } = this;
    return { delimiter: String.fromCharCode(this.delimiter), decimal, header, firstCellBytes };
  }

  /** Whether all that was fed has been read, so that the next byte starts a row. */
  get isDrained(): boolean {
    return this.at === this.bytes.length;
  }

  get linesRead(): number {
    return this.nextLine - 1;
  }

  /** Counts lines that another cursor has read. */
  skipLines(count: number): void {
    this.nextLine += count;
  }

  /** Takes the current row for the header: later rows must be as wide, and repeats of it are skipped. */
  useAsHeader(names: readonly string[]): void {
    this.header = names;
    this.minCells = names.length;
    // In a table of one column, a value may well equal its name.
    if (names.length > 1) this.firstCellBytes = this.ends[0] - this.starts[0];
  }

  /** Adds the next bytes of the text, or with none, says that it has ended. */
  feed(chunk?: Buffer): void {
    const rest = this.bytes.subarray(this.at);
    this.last = !chunk;
    const more = chunk ?? Buffer.from(rest.length === 0 || rest.at(-1) === LF ? '' : '\n');
    this.bytes = rest.length === 0 ? more : Buffer.concat([rest, more]);
    this.at = 0;
    this.end = this.bytes.lastIndexOf(LF) + 1;
  }

  /** Moves to the next row that is not blank. False if it takes more bytes. */
  next(): boolean {
    while (this.at < this.end) {
      const { bytes } = this;
      // A byte-order mark starts each part of files that were joined end to end.
      if (bytes[this.at] === 0xef && bytes[this.at + 1] === 0xbb && bytes[this.at + 2] === 0xbf) this.at += 3;
      this.problem = undefined;
      let after = this.split();
      if (after === NEEDS_MORE) return false;
      // A stray quote can pair with one on a later line, and would swallow the rows between.
      if (after === UNCLOSED || (this.innerLines > 0 && this.header.length > 0 && this.misfit())) {
        after = bytes.indexOf(LF, this.at) + 1;
        this.problem = 'unclosed quote';
        this.innerLines = 0;
      }
      if (after - this.at > LIMITS.lineBytes) throw this.tooLong();
      this.rowStart = this.at;
      this.at = after;
      this.line = this.nextLine;
      this.nextLine += 1 + this.innerLines;
      if (this.problem) return true;
      if (this.isBlankFrom(0) || this.repeatsHeader()) continue;
      if (this.count !== this.header.length) this.problem = this.misfit();
      return true;
    }
    if (this.bytes.length - this.at > LIMITS.lineBytes) throw this.tooLong();
    return false;
  }

  /** Empty for a column that the row lacks, or -1. */
  text(column: number): string {
    if (column < 0 || column >= this.count) return '';
    const text = decodeText(this.bytes, this.starts[column], this.ends[column]).trim();
    return this.hasQuotes && text.includes('""') ? text.replaceAll('""', '"') : text;
  }

  cells(): string[] {
    return Array.from({ length: this.count }, (_, column) => this.text(column));
  }

  /** NaN if the cell is missing or is no number: `isMissing` tells which. */
  number(column: number): number {
    if (column < 0 || column >= this.count) return NaN;
    const value = this.plainNumber(column);
    return value === value || this.isPlainlyMissing(column) ? value : parseNumber(this.text(column), this.decimal);
  }

  /** Minutes after midnight, or NaN. */
  clock(column: number): number {
    if (column < 0 || column >= this.count) return NaN;
    const value = this.plainNumber(column);
    if (value === value) return clockFromNumber(value);
    return this.isPlainlyMissing(column) ? NaN : parseClock(this.text(column), this.decimal);
  }

  isMissing(column: number): boolean {
    return column < 0 || column >= this.count || this.isPlainlyMissing(column) || isMissing(this.text(column));
  }

  /** The row as it stands in the file. */
  raw(): string {
    return decodeText(this.bytes, this.rowStart, this.at - (this.bytes[this.at - 2] === CR ? 2 : 1));
  }

  reject(reason: string): Rejected {
    return { file: this.file, line: this.line, reason, text: this.raw().slice(0, KEPT_CHARACTERS) };
  }

  /** Finds the cells of the row at `at`, and gives the position after it. */
  private split(): number {
    const { bytes, starts, ends, delimiter } = this;
    let at = this.at;
    let count = 0;
    this.hasQuotes = false;
    this.innerLines = 0;
    for (;;) {
      let byte = bytes[at];
      while (byte === SPACE) byte = bytes[++at];
      let start = at;
      let end: number;
      if (byte === QUOTE) {
        end = this.closingQuote(++start);
        this.count = count;
        if (end < 0) return end;
        at = end + 1;
        while (bytes[at] === SPACE || bytes[at] === CR) at++;
        byte = bytes[at];
        if (byte !== delimiter && byte !== LF) return UNCLOSED;
        while (bytes[start] === SPACE) start++;
      } else {
        while (byte !== delimiter && byte !== LF) byte = bytes[++at];
        end = at;
      }
      while (end > start && bytes[end - 1] <= SPACE) end--;
      starts[count] = start;
      ends[count++] = end;
      at++;
      if (count > LIMITS.columns) {
        throw new InputError(
          `${this.file}, line ${this.nextLine}, has more than ${LIMITS.columns} columns. Keep fewer.`,
        );
      }
      if (byte === LF) break;
    }
    this.count = count;
    return at;
  }

  private closingQuote(from: number): number {
    const { bytes } = this;
    const limit = Math.min(this.end, this.at + LIMITS.lineBytes);
    this.hasQuotes = true;
    for (let at = from; at < limit; at++) {
      const byte = bytes[at];
      if (byte === LF) this.innerLines++;
      else if (byte === QUOTE && bytes[++at] !== QUOTE) return at - 1;
    }
    return this.last || bytes.length - this.at > LIMITS.lineBytes ? UNCLOSED : NEEDS_MORE;
  }

  /** Up to 15 digits are exact in a double, so one division rounds as `Number` does. */
  private plainNumber(column: number): number {
    const { bytes } = this;
    const end = this.ends[column];
    let at = this.starts[column];
    const negative = bytes[at] === MINUS;
    if (negative) at++;
    if (at >= end || end - at > 15) return NaN;
    const first = at;
    let value = 0;
    let point = -1;
    for (; at < end; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) value = value * 10 + digit;
      else if (bytes[at] === this.mark && point < 0 && end - first > 1) point = at;
      else return NaN;
    }
    if (point >= 0) value /= POWERS_OF_TEN[end - point - 1];
    return negative ? -value : value;
  }

  /** Empty, `M` or `NA`. */
  private isPlainlyMissing(column: number): boolean {
    const start = this.starts[column];
    const length = this.ends[column] - start;
    const first = this.bytes[start];
    return length === 0 || (length === 1 ? first === 77 : length === 2 && first === 78 && this.bytes[start + 1] === 65);
  }

  private isBlankFrom(column: number): boolean {
    for (let i = column; i < this.count; i++) if (this.ends[i] > this.starts[i]) return false;
    return true;
  }

  private repeatsHeader(): boolean {
    const start = this.starts[0];
    if (this.ends[0] - start !== this.firstCellBytes || this.count < this.header.length) return false;
    const initial = this.header[0].charCodeAt(0);
    if (initial < 128 && (this.bytes[start] | 32) !== (initial | 32)) return false;
    return this.header.every((name, i) => this.text(i).toLowerCase() === name.toLowerCase());
  }

  private misfit(): string | undefined {
    const width = this.header.length;
    if (this.count < this.minCells) return `too few cells: ${this.count} of ${width}`;
    return width === 0 || this.isBlankFrom(width) ? undefined : `too many cells: ${this.count} for ${width} columns`;
  }

  private tooLong(): InputError {
    const limit = `${LIMITS.lineBytes >> 20} MB`;
    return new InputError(
      `${this.file}, line ${this.nextLine}, is longer than ${limit}. Check that it is a text table.`,
    );
  }
}
