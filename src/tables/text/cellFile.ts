import { parseNumber, type DecimalMark } from '../../files/cells.js';
import type { Rejected } from '../../files/rejected.js';
import type { Rows } from '../../files/rows.js';
import type { Feed } from '../../files/table.js';

/** The part of the delimited reader's cursor that other formats can offer too. */
export type Cursor = Pick<Rows, 'next' | 'line' | 'problem' | 'text' | 'number' | 'reject'>;

/** A file whose cells come as text, and whose types must be worked out. */
export interface CellFile {
  readonly name: string;
  readonly header: readonly string[];
  readonly decimal: DecimalMark;
  /** Its size as stored, which `onRead` adds up to. */
  readonly bytes: number;
  cursors(onRead?: (storedBytes: number) => void): AsyncIterable<Cursor>;
  /** Only delimited text has it. */
  feed?(onRead: (storedBytes: number) => void): Feed;
}

export interface ParsedRow {
  readonly line: number;
  readonly cells: readonly string[];
  readonly problem?: string;
  readonly raw?: string;
}

/** A cursor over rows that are split into cells already. */
export class ParsedRows implements Cursor {
  line = 0;
  problem: string | undefined;
  private row: ParsedRow = { line: 0, cells: [] };
  private at = 0;

  constructor(
    private readonly file: string,
    private readonly rows: readonly ParsedRow[],
  ) {}

  next(): boolean {
    if (this.at === this.rows.length) return false;
    this.row = this.rows[this.at++];
    ({ line: this.line, problem: this.problem } = this.row);
    return true;
  }

  text(column: number): string {
    return this.row.cells[column] ?? '';
  }

  number(column: number): number {
    return parseNumber(this.text(column));
  }

  reject(reason: string): Rejected {
    return { file: this.file, line: this.line, reason, text: this.row.raw ?? '' };
  }
}
