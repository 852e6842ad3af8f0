import type { Chunk } from '../chunk.js';
import { Dictionary, type Level, LevelCoder } from '../levelCoder.js';
import { columnOf, numbersOf } from '../rowWeights.js';

/** Rows grouped by some factors (or none), with the moments of a number (or none) in each cell. */
export type Grouping = { readonly factors: readonly string[]; readonly number: string | null };

export type Cell = {
  readonly levels: readonly Level[];
  rows: number;
  /** Those that have the number. `weight` is theirs, or that of all rows where there is no number. */
  valid: number;
  weight: number;
  mean: number;
  /** The weighted sum of squares about the mean. */
  squares: number;
  min: number;
  max: number;
};

export function mergeCell(into: Cell, other: Cell): void {
  const weight = into.weight + other.weight;
  if (other.valid > 0) {
    const gap = other.mean - into.mean;
    into.squares += other.squares + (gap * gap * into.weight * other.weight) / weight;
    into.mean += gap * (other.weight / weight);
    into.min = Math.min(into.min, other.min);
    into.max = Math.max(into.max, other.max);
  }
  into.weight = weight;
  into.rows += other.rows;
  into.valid += other.valid;
}

const [ROWS, WEIGHT, VALID, ORIGIN, SUM, SQUARES, MIN, MAX, FIELDS] = [0, 1, 2, 3, 4, 5, 6, 7, 8];
/** Above any id, as a tally gives up long before it has this many cells. */
const PAIR_BASE = 2 ** 26;

function addRows(sums: Float64Array, ids: Int32Array, weights: Float64Array): void {
  for (let row = 0; row < weights.length; row++) {
    if (!(weights[row] > 0)) continue;
    sums[ids[row] * FIELDS + ROWS]++;
    sums[ids[row] * FIELDS + WEIGHT] += weights[row];
  }
}

/** Sums are taken about each cell's first value, so that a large mean does not swamp a small spread. */
function addValues(sums: Float64Array, ids: Int32Array, weights: Float64Array, values: Float64Array): void {
  for (let row = 0; row < weights.length; row++) {
    const weight = weights[row];
    if (!(weight > 0)) continue;
    const at = ids[row] * FIELDS;
    const value = values[row];
    sums[at + ROWS]++;
    if (Number.isNaN(value)) continue;
    if (sums[at + VALID]++ === 0) sums[at + ORIGIN] = sums[at + MIN] = sums[at + MAX] = value;
    else if (value < sums[at + MIN]) sums[at + MIN] = value;
    else if (value > sums[at + MAX]) sums[at + MAX] = value;
    const offset = value - sums[at + ORIGIN];
    sums[at + WEIGHT] += weight;
    sums[at + SUM] += weight * offset;
    sums[at + SQUARES] += weight * offset * offset;
  }
}

/** The cells of one grouping on one shard. */
export class CellTally {
  private readonly levels: Dictionary<Level>[];
  private readonly coders: LevelCoder[];
  /** For each factor after the first: pairs of the cell so far and its own level. */
  private readonly pairs: Dictionary<number>[];
  private sums = new Float64Array(FIELDS);

  constructor(private readonly grouping: Grouping) {
    this.levels = grouping.factors.map(() => new Dictionary());
    this.coders = this.levels.map(
      (levels) => new LevelCoder((value) => levels.idOf(value === null ? null : `${value}`)),
    );
    this.pairs = grouping.factors.slice(1).map(() => new Dictionary());
  }

  get size(): number {
    return (this.pairs.at(-1) ?? this.levels.at(0))?.keys.length ?? 1;
  }

  /** Rows whose weight is not positive are passed over. `ids` and `spare` are work space. */
  add(chunk: Chunk, weights: Float64Array, ids: Int32Array, spare: Int32Array): void {
    const { factors, number } = this.grouping;
    if (factors.length === 0) ids.fill(0);
    else this.coders[0].encode(columnOf(chunk, factors[0]), ids);
    this.pairs.forEach((pairs, index) => {
      this.coders[index + 1].encode(columnOf(chunk, factors[index + 1]), spare);
      for (let row = 0; row < chunk.rows; row++) ids[row] = pairs.idOf(ids[row] * PAIR_BASE + spare[row]);
    });
    if (this.sums.length < this.size * FIELDS) {
      const larger = new Float64Array(2 * this.size * FIELDS);
      larger.set(this.sums);
      this.sums = larger;
    }
    if (number === null) addRows(this.sums, ids, weights);
    else addValues(this.sums, ids, weights, numbersOf(chunk, number));
  }

  cells(): Cell[] {
    return Array.from({ length: this.size }, (_, id): Cell => {
      const [rows, weight, valid, origin, sum, squares, min, max] = this.sums.subarray(id * FIELDS);
      const levels = this.levelsOf(id, this.levels.length);
      if (valid === 0) return { levels, rows, valid, weight, mean: 0, squares: 0, min: Infinity, max: -Infinity };
      const spread = Math.max(0, squares - (sum * sum) / weight);
      return { levels, rows, valid, weight, mean: origin + sum / weight, squares: spread, min, max };
    }).filter(({ rows }) => rows > 0);
  }

  private levelsOf(id: number, factors: number): Level[] {
    if (factors <= 1) return factors === 0 ? [] : [this.levels[0].keys[id]];
    const pair = this.pairs[factors - 2].keys[id];
    return [
      ...this.levelsOf(Math.floor(pair / PAIR_BASE), factors - 1),
      this.levels[factors - 1].keys[pair % PAIR_BASE],
    ];
  }
}
