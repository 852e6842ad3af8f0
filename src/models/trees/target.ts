import { z } from 'zod';
import type { Chunk } from '../chunk.js';
import { columnOf, readWeights } from '../rowWeights.js';
import { hashOf, saltOf, uniformOf } from './sampling.js';

/** The columns that say what to learn from each row. */
export const targetSchema = z.object({
  response: z.string(),
  /** For a response with two levels, the one that counts as 1. */
  positive: z.string().nullable(),
  weights: z.string().nullable(),
});
export type Target = z.infer<typeof targetSchema>;

/** Which rows are held out for validation: a seeded share, and all from a row number on. */
export const holdoutSchema = z.object({ seed: z.int(), share: z.number(), fromRow: z.number() });
export type Holdout = z.infer<typeof holdoutSchema>;

export function targetColumns({ response, weights }: Target): string[] {
  return weights === null ? [response] : [response, weights];
}

/** Each row's response and weight. Either is NaN where it is missing. */
export function readTarget(chunk: Chunk, target: Target): { responses: Float64Array; weights: Float64Array } {
  const weights = readWeights(chunk, target.weights, new Float64Array(chunk.rows));
  const column = columnOf(chunk, target.response);
  if (column.kind === 'number' && target.positive === null) return { responses: column.values, weights };

  const responses = new Float64Array(chunk.rows);
  if (column.kind === 'number') {
    const { values } = column;
    const positive = Number(target.positive);
    for (let row = 0; row < chunk.rows; row++) {
      responses[row] = Number.isNaN(values[row]) ? NaN : Number(values[row] === positive);
    }
  } else {
    const { codes, levels } = column;
    const positive = target.positive === null ? -1 : levels.indexOf(target.positive);
    for (let row = 0; row < chunk.rows; row++) responses[row] = codes[row] < 0 ? NaN : Number(codes[row] === positive);
  }
  return { responses, weights };
}

export function isUsable(response: number, weight: number): boolean {
  return weight > 0 && !Number.isNaN(response);
}

export function heldOutTest({ seed, share, fromRow }: Holdout): (rowNumber: number) => boolean {
  const salt = saltOf(seed, 'validation');
  return (rowNumber) => rowNumber >= fromRow || uniformOf(hashOf(rowNumber, salt)) < share;
}

/**
 * The power of two by which to multiply terms of at most `largest` before rounding them to whole numbers, so that
 * each fits 31 bits and a sum over `rows` is exact. Exact sums are the same however the rows are shared out.
 */
export function wholeScale(largest: number, rows: number): number {
  return largest > 0 ? 2 ** Math.floor(Math.log2(Math.min(2 ** 30, 2 ** 52 / rows) / largest)) : 1;
}

/** The `merge` of a kernel that answers with sums. */
export function addSums(into: Float64Array, other: Float64Array): Float64Array {
  for (let index = 0; index < into.length; index++) into[index] += other[index];
  return into;
}
