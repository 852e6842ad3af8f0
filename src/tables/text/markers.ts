import { isMissing, parseNumber, type DecimalMark } from '../../files/cells.js';

/** Fewer than among numbers, since `M`, `None` and `-` are ordinary levels. */
const MISSING_AMONG_TEXT = ['NA', 'N/A', '#N/A', '<NA>', 'NULL', 'null', 'NaN', 'nan', '\\N'];

/** Says which cells stand for a missing value. */
export class Markers {
  /** Markers that look like numbers, such as -9999. */
  readonly numbers: readonly number[];
  private readonly amongText: ReadonlySet<string>;

  constructor(given: readonly string[] | undefined) {
    this.amongText = new Set(['', ...(given?.map((marker) => marker.trim()) ?? MISSING_AMONG_TEXT)]);
    this.numbers = (given ?? []).map((marker) => parseNumber(marker)).filter((value) => !Number.isNaN(value));
  }

  missingAsText(cell: string): boolean {
    return this.amongText.has(cell);
  }

  /** A cell of a number column: NaN if it is missing, undefined if it is text. */
  numberIn(cell: string, decimal: DecimalMark): number | undefined {
    if (this.amongText.has(cell) || cell === '?' || isMissing(cell)) return NaN;
    if (/^[+-]?inf(inity)?$/i.test(cell)) return cell.startsWith('-') ? -Infinity : Infinity;
    const value = parseNumber(cell, decimal);
    if (Number.isNaN(value)) return undefined;
    return this.numbers.includes(value) ? NaN : value;
  }
}
