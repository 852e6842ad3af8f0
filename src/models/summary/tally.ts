import { z } from 'zod';
import type { Kernel, Shard } from '../passes.js';
import { columnOf, markMissing, readWeights } from '../rowWeights.js';
import { type Cell, CellTally, type Grouping, mergeCell } from './cells.js';

/** A grouping with more cells than this is given up, so that a column of ids cannot fill the memory. */
export const MAX_CELLS = 20_000;

export type TallySetup = {
  readonly groupings: readonly Grouping[];
  /** Columns whose missing values are counted. */
  readonly watched: readonly string[];
  /** Whether a row is left out when a watched column has no value. */
  readonly completeRows: boolean;
  readonly weights: string | null;
};

export type Tally = {
  /** The rows that were tallied. With the next two, they make up all rows. */
  rows: number;
  rowsMissing: number;
  rowsZeroWeight: number;
  sumOfLogWeights: number;
  /** For each watched column, among all rows. */
  readonly missing: number[];
  /** For each grouping, in no special order. Null where there are too many. */
  readonly cells: (Cell[] | null)[];
};

const setupSchema = z.object({
  groupings: z.array(z.object({ factors: z.array(z.string()), number: z.string().nullable() })),
  watched: z.array(z.string()),
  completeRows: z.boolean(),
  weights: z.string().nullable(),
});

function countRows(tally: Tally, weights: Float64Array): void {
  let missing = 0;
  let zero = 0;
  let logs = 0;
  for (let row = 0; row < weights.length; row++) {
    const weight = weights[row];
    if (weight === 1) continue;
    if (weight > 0) logs += Math.log(weight);
    else if (weight === 0) zero++;
    else missing++;
  }
  tally.rows += weights.length - missing - zero;
  tally.rowsMissing += missing;
  tally.rowsZeroWeight += zero;
  tally.sumOfLogWeights += logs;
}

function tallyShard(shard: Shard, { groupings, watched, completeRows, weights: weightsName }: TallySetup): Tally {
  const names = [...groupings.flatMap(({ factors, number }) => [...factors, number]), ...watched, weightsName];
  const read = names.filter((name) => name !== null);
  const tallies: (CellTally | null)[] = groupings.map((grouping) => new CellTally(grouping));
  const missing = watched.map(() => 0);
  const tally = { rows: 0, rowsMissing: 0, rowsZeroWeight: 0, sumOfLogWeights: 0, missing, cells: [] };
  let [space, ids, spare] = [new Float64Array(0), new Int32Array(0), new Int32Array(0)];

  for (let index = 0; index < shard.chunkCount; index++) {
    const chunk = shard.chunk(index, read);
    const { rows } = chunk;
    if (space.length < rows) [space, ids, spare] = [new Float64Array(rows), new Int32Array(rows), new Int32Array(rows)];
    const weights = readWeights(chunk, weightsName, space);
    watched.forEach((name, at) => (missing[at] += markMissing(columnOf(chunk, name), weights)));
    if (!completeRows) readWeights(chunk, weightsName, space);
    countRows(tally, weights);
    tallies.forEach((cells, at) => {
      cells?.add(chunk, weights, ids, spare);
      if (cells && cells.size > MAX_CELLS) tallies[at] = null;
    });
  }
  return { ...tally, cells: tallies.map((cells) => cells?.cells() ?? null) };
}

function mergeCells(into: Cell[] | null, others: Cell[] | null): Cell[] | null {
  if (!into || !others) return null;
  const known = new Map(into.map((cell) => [JSON.stringify(cell.levels), cell]));
  for (const other of others) {
    const cell = known.get(JSON.stringify(other.levels));
    if (cell) mergeCell(cell, other);
    else into.push(other);
  }
  return into.length > MAX_CELLS ? null : into;
}

/** Counts, levels and moments in one pass: what `summary` prints, and what a fit must know before it starts. */
export const tallyKernel: Kernel<TallySetup, null, Tally> = {
  name: 'tally',
  open(shard, setup) {
    const checked = setupSchema.parse(setup);
    return { answer: () => tallyShard(shard, checked) };
  },
  merge: (into, other) => ({
    rows: into.rows + other.rows,
    rowsMissing: into.rowsMissing + other.rowsMissing,
    rowsZeroWeight: into.rowsZeroWeight + other.rowsZeroWeight,
    sumOfLogWeights: into.sumOfLogWeights + other.sumOfLogWeights,
    missing: into.missing.map((count, at) => count + other.missing[at]),
    cells: into.cells.map((cells, at) => mergeCells(cells, other.cells[at])),
  }),
};
