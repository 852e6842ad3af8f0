import type { DecimalMark } from '../../files/cells.js';
import { unguard } from '../../files/csvCell.js';
import type { Rejected } from '../../files/rejected.js';
import { Rows } from '../../files/rows.js';
import type { Column } from '../../models/chunk.js';
import { Dictionary } from '../dictionary.js';
import { BATCH_ROWS, type Batch, type Wanted } from '../source.js';
import type { Cursor } from './cellFile.js';
import { TextAmongNumbers, type GuessedColumn } from './guess.js';
import type { Place } from './layout.js';
import { Markers } from './markers.js';

const PLAIN_NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const LETTER_L = 108;
/** Wide tables get shorter batches. */
const BATCH_CELLS = 1 << 20;

interface Slot {
  readonly column: GuessedColumn;
  readonly as: Wanted['as'];
  readonly place: Place;
  /** The user said that it holds numbers, so text in it counts as missing. */
  readonly isDeclaredNumber: boolean;
}

/** What to read from one file. It is plain data, which a thread can be sent. */
export interface CellPlan {
  readonly file: string;
  readonly decimal: DecimalMark;
  readonly na: readonly string[] | undefined;
  readonly slots: readonly Slot[];
}

/** Hears of what is read past. */
export interface Findings {
  rejected(row: Rejected): void;
  textInDeclaredNumbers(column: string, finding: string): void;
}

function isTotal(rows: Rows): boolean {
  const length = rows.ends[0] - rows.starts[0];
  const lastLetter = rows.bytes[rows.ends[0] - 1] | 32;
  return (length === 5 || length === 11) && lastLetter === LETTER_L && /^(grand )?total$/i.test(rows.text(0));
}

/** Turns the cells of one file into batches of columns. */
export class CellReader {
  /** The line of the latest row, if its first cell calls it a total. */
  totalLine: number | undefined;
  private readonly capacity: number;
  private readonly markers: Markers;
  private rows = 0;
  private cursor!: Cursor;
  private columns: Column[] = [];
  private numbers: { slot: Slot; index: number; values: Float64Array }[] = [];
  private factors: { index: number; codes: Int32Array; dictionary: Dictionary }[] = [];

  constructor(
    readonly plan: CellPlan,
    private readonly findings: Findings,
  ) {
    this.capacity = Math.min(BATCH_ROWS, Math.max(256, Math.floor(BATCH_CELLS / plan.slots.length)));
    this.markers = new Markers(plan.na);
  }

  /** Takes all the cursor's rows, and gives the batches that they fill. */
  *read(cursor: Cursor): Generator<Batch> {
    while (this.fill(cursor)) yield this.take();
  }

  /** Gives the rows that have not filled a batch, if any. */
  *flush(): Generator<Batch> {
    if (this.rows > 0) yield this.take();
  }

  /** True if the batch is full, and the cursor may have more. */
  private fill(cursor: Cursor): boolean {
    this.cursor = cursor;
    const delimited = cursor instanceof Rows ? cursor : undefined;
    const hasNumberMarkers = this.markers.numbers.length > 0;
    while (this.rows < this.capacity) {
      if (!cursor.next()) return false;
      if (cursor.problem !== undefined) {
        this.findings.rejected(cursor.reject(cursor.problem));
        continue;
      }
      if (this.rows === 0) this.start();
      this.totalLine = delimited && isTotal(delimited) ? cursor.line : undefined;
      const { numbers, factors } = this;
      const row = this.rows++;
      for (let i = 0; i < numbers.length; i++) {
        const { slot, index, values } = numbers[i];
        const value = cursor.number(index);
        const plain = value === value && !(hasNumberMarkers && this.markers.numbers.includes(value));
        values[row] = plain ? value : this.numberOf(slot, cursor.text(index));
      }
      for (let i = 0; i < factors.length; i++) {
        const { index, codes, dictionary } = factors[i];
        codes[row] = delimited
          ? dictionary.code(delimited.bytes, delimited.starts[index], delimited.ends[index])
          : dictionary.codeOfText(cursor.text(index));
      }
    }
    return true;
  }

  private take(): Batch {
    const { rows } = this;
    const columns = this.columns.map((column): Column => {
      if (rows === this.capacity) return column;
      if (column.kind === 'number') return { ...column, values: column.values.slice(0, rows) };
      return { ...column, codes: column.codes.slice(0, rows) };
    });
    this.rows = 0;
    return { rows, columns };
  }

  private start(): void {
    this.numbers = [];
    this.factors = [];
    this.columns = this.plan.slots.map((slot) => {
      const { place } = slot;
      if (slot.as === 'number') {
        const values = new Float64Array(this.capacity);
        if (typeof place === 'string') values.fill(this.numberOf(slot, place));
        else this.numbers.push({ slot, index: place, values });
        return { kind: 'number', values };
      }
      const codes = new Int32Array(this.capacity);
      const dictionary = new Dictionary(() =>
        this.levelOf(slot, typeof place === 'string' ? place : this.cursor.text(place)),
      );
      if (typeof place === 'string') codes.fill(dictionary.codeOfText(place));
      else this.factors.push({ index: place, codes, dictionary });
      return dictionary.column(codes);
    });
  }

  private numberOf({ column, isDeclaredNumber }: Slot, cell: string): number {
    const value = this.markers.numberIn(cell, this.plan.decimal);
    if (value !== undefined) return value;
    const shown = cell.slice(0, 60);
    const place = `${this.plan.file}, line ${this.cursor.line}`;
    const finding = `${place}: ${column.name} is read as numbers, but holds ${JSON.stringify(shown)}.`;
    if (!isDeclaredNumber) throw new TextAmongNumbers(column.name, column.sawNumbers, finding, shown);
    this.findings.textInDeclaredNumbers(column.name, finding);
    return NaN;
  }

  private levelOf(slot: Slot, cell: string): string | null {
    const { decimal } = this.plan;
    if (slot.column.kind === 'factor') {
      return (slot.as === 'verbatim' ? cell === '' : this.markers.missingAsText(cell)) ? null : unguard(cell);
    }
    if (slot.as === 'verbatim') {
      const hasDecimalComma =
        decimal === ',' && /[.,]/.test(cell) && Number.isFinite(this.markers.numberIn(cell, decimal));
      return hasDecimalComma ? String(this.markers.numberIn(cell, decimal)) : unguard(cell) || null;
    }
    const value = this.numberOf(slot, cell);
    if (Number.isNaN(value)) return null;
    return PLAIN_NUMBER.test(cell) && Number(cell) === value ? cell : String(value);
  }
}
