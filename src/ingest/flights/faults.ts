import type { Rows } from '../../files/rows.js';

/** The reason to set a row aside for a required cell that gave no value. */
export function faultIn(rows: Rows, column: number, what: string): string {
  return rows.isMissing(column) ? `no ${what}` : `bad ${what}: ${rows.text(column).slice(0, 40)}`;
}

/** Whether an optional cell holds something, and that is not a number in the range. */
export function isBad(rows: Rows, column: number, value: number, least: number, most: number): boolean {
  return !(value >= least && value <= most) && !rows.isMissing(column);
}
