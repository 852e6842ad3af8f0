export const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, n) => Number(`1e${n}`));

const float = new Float32Array(1);
const floatBits = new Uint32Array(float.buffer);

/** For each exponent of a float: the most decimals whose step is wider than the gap between such floats. */
const COARSE_DECIMALS = Uint8Array.from({ length: 256 }, (_, exponent) =>
  Math.max(0, Math.ceil((150 - exponent) * Math.log10(2)) - 1),
);

/** How many decimals a 32-bit float needs to be read back as itself, or -1 if it is too small or large for that. */
export function decimalsOf(value: number): number {
  const size = Math.abs(value);
  if (!(size >= 1e-6 && size < 2 ** 31)) return -1;
  float[0] = size;
  // At most one number that coarse stands for the float, so a shorter one is that number less its last zeros.
  for (let decimals = COARSE_DECIMALS[floatBits[0] >>> 23]; decimals < POWERS_OF_TEN.length; decimals++) {
    const digits = Math.floor(size * POWERS_OF_TEN[decimals] + 0.5);
    if (Math.fround(digits / POWERS_OF_TEN[decimals]) !== size) continue;
    if (digits >= 2 ** 31) return decimals;
    for (let rest = digits | 0; decimals > 0 && rest % 10 === 0; rest = (rest / 10) | 0) decimals--;
    return decimals;
  }
  return -1;
}

/** The number with the fewest digits that stands for a 32-bit float: 0.1, not 0.10000000149011612. */
export function shortestFloat(value: number): number {
  const decimals = decimalsOf(value);
  if (decimals < 0) return value;
  return (Math.sign(value) * Math.round(Math.abs(value) * POWERS_OF_TEN[decimals])) / POWERS_OF_TEN[decimals];
}
