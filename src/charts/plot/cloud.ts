import type { Size } from '../style.js';
import type { Range } from './survey.js';

/** Rows that fall on the same few pixels, at their mean position. */
export interface Dot {
  readonly x: number;
  readonly y: number;
  readonly rows: number;
}

/** The points of one panel, in memory that depends on its size alone. Unlike a sample, it loses no outlier. */
export class Cloud {
  rows = 0;
  /** For each cell: rows, sum of x, sum of y. */
  private readonly cells: Float64Array;
  private meanX = 0;
  private meanY = 0;
  private squares = 0;
  private products = 0;

  constructor(
    private readonly x: Range,
    private readonly y: Range,
    private readonly grid: Size,
  ) {
    this.cells = new Float64Array(3 * grid.width * grid.height);
  }

  add(x: number, y: number): void {
    const at = 3 * (cellOf(y, this.y, this.grid.height) * this.grid.width + cellOf(x, this.x, this.grid.width));
    this.cells[at]++;
    this.cells[at + 1] += x;
    this.cells[at + 2] += y;

    // Welford's updates, since plain sums of squares cancel when x is far from zero.
    const away = x - this.meanX;
    this.meanX += away / ++this.rows;
    this.meanY += (y - this.meanY) / this.rows;
    this.squares += away * (x - this.meanX);
    this.products += away * (y - this.meanY);
  }

  dots(): Dot[] {
    const dots: Dot[] = [];
    for (let at = 0; at < this.cells.length; at += 3) {
      const rows = this.cells[at];
      if (rows > 0) dots.push({ x: this.cells[at + 1] / rows, y: this.cells[at + 2] / rows, rows });
    }
    return dots;
  }

  /** The least-squares line through all rows, if x varies. */
  fit(): { intercept: number; slope: number } | undefined {
    const slope = this.products / this.squares;
    return Number.isFinite(slope) ? { intercept: this.meanY - slope * this.meanX, slope } : undefined;
  }
}

function cellOf(value: number, { min, max }: Range, cells: number): number {
  return max > min ? Math.min(cells - 1, Math.floor(((value - min) / (max - min)) * cells)) : 0;
}
