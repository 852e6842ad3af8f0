import type { Range } from './survey.js';

/** Removes the noise of binary fractions: 3 × 0.1 is 0.3. */
const tidy = (value: number): number => Number(value.toPrecision(15));

/** About `count` equal steps of 1, 2 or 5 times a power of ten, from at most `min` to at least `max`. */
export function roundEdges({ min, max }: Range, count: number, leastStep = 0): number[] {
  // A step must be large enough to change the numbers that it is added to.
  const span = Math.max(max - min || Math.abs(max) || 1, Math.abs(max) * 1e-10);
  const wanted = Math.max(span / count, leastStep);
  const power = 10 ** Math.floor(Math.log10(wanted));
  const step = power * ([1, 2, 5].find((factor) => wanted / power < factor * 1.5) ?? 10);
  let first = Math.floor(min / step) + 1;
  while (tidy(first * step) > min) first--;
  const edges = [tidy(first * step)];
  do edges.push(tidy((first + edges.length) * step));
  while (edges[edges.length - 1] < max);
  return edges;
}

/** The edges of bins that are closed on the left, so that the last edge lies beyond `max`. */
export function binEdges(range: Range, count: number, leastStep: number): number[] {
  const edges = roundEdges(range, count, leastStep);
  const last = edges[edges.length - 1];
  return last > range.max ? edges : [...edges, tidy(last + (last - edges[0]) / (edges.length - 1))];
}

export function binOf(value: number, edges: readonly number[]): number {
  const bins = edges.length - 1;
  const guess = Math.min(bins - 1, Math.floor(((value - edges[0]) / (edges[bins] - edges[0])) * bins));
  // Rounding can put a value that lies on an edge one bin off.
  return value < edges[guess] ? guess - 1 : value >= edges[guess + 1] ? guess + 1 : guess;
}
