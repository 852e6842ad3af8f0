/** Bin 0 is missing. Bin `b` holds the values above `edges[b - 2]`, up to and including `edges[b - 1]`. */
export type NumberBins = { readonly name: string; readonly kind: 'number'; readonly edges: Float64Array };

/** Bin 0 is missing, bin 1 is any level that is not listed, and the listed levels follow. */
export type FactorBins = { readonly name: string; readonly kind: 'factor'; readonly levels: readonly string[] };

/** How one input's values become the small whole numbers that trees split on. */
export type Bins = NumberBins | FactorBins;

export const MISSING_BIN = 0;
export const UNSEEN_BIN = 1;
export const FIRST_LEVEL_BIN = 2;

export const MAX_EDGES = 254;
export const MAX_LEVELS = 1022;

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
