// Seeded samples and splits. Each row gets a lot from the seed and its place, and the lowest lots are drawn.
import { InputError } from '../../system/errors.js';
import type { Engine } from '../../tables/duckdb/engine.js';
import { quoteText } from '../../tables/duckdb/sql.js';

export interface DrawOptions {
  /** The share of rows to keep, or above 1, their number. */
  readonly sample?: number;
  /** The share of the kept rows that goes to `train`. The rest go to `test`. */
  readonly split?: number;
  readonly seed?: number;
}

const DEFAULT_SEED = 1;

export function checkDraw({ sample, split }: DrawOptions): void {
  if (split !== undefined && !(split > 0 && split < 1))
    throw new InputError('--split must lie between 0 and 1, as 0.7 does.');
  if (sample !== undefined && !(sample > 0 && (sample <= 1 || Number.isInteger(sample)))) {
    throw new InputError('--sample must be a share of the rows, such as 0.1, or a whole number of rows.');
  }
}

/**
 * A SQL condition for each part, which exactly its share of the rows meets: the training and the test rows, or the one
 * sample. `place` is an expression that numbers the `rows` from 0.
 */
export async function drawParts(engine: Engine, rows: number, place: string, options: DrawOptions): Promise<string[]> {
  const { sample = 1, split, seed = DEFAULT_SEED } = options;
  // DuckDB's own hash may change between its releases. MD5 will not.
  const lot = (number: string): string => `md5_number_lower(${quoteText(`${seed}:`)} || ${number})`;
  async function amongLowest(count: number): Promise<string> {
    if (count >= rows) return 'true';
    // A window spills to disk, where ORDER BY with OFFSET would keep all the skipped lots in memory.
    const ranked = `SELECT ${lot('range')} AS lot FROM range(${rows}) QUALIFY row_number() OVER (ORDER BY lot) = ${count + 1}`;
    const [[limit]] = await engine.run(ranked, 'The draw');
    return `${lot(place)} < ${String(limit)}`;
  }
  const keptRows = sample > 1 ? Math.min(sample, rows) : Math.round(sample * rows);
  const kept = await amongLowest(keptRows);
  if (split === undefined) return [kept];
  const training = await amongLowest(Math.round(split * keptRows));
  return [training, `${kept} AND NOT (${training})`];
}
