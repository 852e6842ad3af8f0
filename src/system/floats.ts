export const POWERS_OF_TEN = Array.from({ length: 23 }, (_, n) => Number(`1e${n}`));

/** How many decimals a 32-bit float needs to be read back as itself, or -1 if it is too small or large for that. */
export function decimalsOf(value: number): number {
  const size = Math.abs(value);
  if (!(size >= 1e-6 && size < 2 ** 31)) return -1;
  for (let decimals = 0; decimals < POWERS_OF_TEN.length; decimals++) {
    if (Math.fround(Math.round(size * POWERS_OF_TEN[decimals]) / POWERS_OF_TEN[decimals]) === size) return decimals;
  }
  return -1;
}

/** The number with the fewest digits that stands for a 32-bit float: 0.1, not 0.10000000149011612. */
export function shortestFloat(value: number): number {
  const scale = POWERS_OF_TEN[decimalsOf(value)];
  return scale ? (Math.sign(value) * Math.round(Math.abs(value) * scale)) / scale : value;
}
