import { z } from 'zod';

const MAX_EDGES = 254;
export const MAX_LEVELS = 1022;

const edgesSchema = z
  .array(z.number())
  .max(MAX_EDGES)
  .refine((edges) => edges.every((edge, index) => index === 0 || edges[index - 1] < edge), 'The edges must ascend');

/** Bin 0 is missing. Bin `b` holds the values above `edges[b - 2]`, up to and including `edges[b - 1]`. */
const numberBinsSchema = z.object({ name: z.string(), kind: z.literal('number'), edges: edgesSchema });

/** Bin 0 is missing, bin 1 is any level that is not listed, and the listed levels follow. */
const factorBinsSchema = z.object({
  name: z.string(),
  kind: z.literal('factor'),
  levels: z
    .array(z.string())
    .max(MAX_LEVELS)
    .refine((levels) => new Set(levels).size === levels.length, 'The levels must differ'),
});

/** How one input's values become the small whole numbers that trees split on. */
export const binsSchema = z.discriminatedUnion('kind', [numberBinsSchema, factorBinsSchema]);
export type Bins = z.infer<typeof binsSchema>;

export const MISSING_BIN = 0;
export const UNSEEN_BIN = 1;
export const FIRST_LEVEL_BIN = 2;

export function binCount(bins: Bins): number {
  return 2 + (bins.kind === 'number' ? bins.edges.length : bins.levels.length);
}

/** Log2 of the bytes that one bin takes. */
export function binShift(bins: Bins): number {
  return binCount(bins) > 256 ? 1 : 0;
}

/**
 * Where each input's cells start in a node's histogram, followed by its length. A cell is two numbers: the sums of
 * a bin's gradients and hessians. Cell 0 is the node's own: its rows, and its sum of squared gradients.
 */
export function cellStarts(inputs: readonly Bins[], chosen: readonly number[]): number[] {
  const starts = [1];
  for (const input of chosen) starts.push(starts[starts.length - 1] + binCount(inputs[input]));
  return starts;
}
