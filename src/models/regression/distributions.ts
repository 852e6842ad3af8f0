const HALF_LOG_TWO_PI = 0.5 * Math.log(2 * Math.PI);
const MAX_TERMS = 100_000;

/** log Γ(x), less Stirling's formula for it. */
function stirlingError(x: number): number {
  if (x < 15) return stirlingError(x + 1) + (x + 0.5) * Math.log1p(1 / x) - 1;
  const s = 1 / (x * x);
  return (1 / 12 - s * (1 / 360 - s * (1 / 1260 - s * (1 / 1680 - s / 1188)))) / x;
}

/** Written so that nothing large cancels, even with a hundred million degrees of freedom. */
function logBeta(a: number, b: number): number {
  const main = -a * Math.log1p(b / a) - b * Math.log1p(a / b) + 0.5 * Math.log(1 / a + 1 / b);
  return HALF_LOG_TWO_PI + main + stirlingError(a) + stirlingError(b) - stirlingError(a + b);
}

/** 1 / (1 + d₁ / (1 + d₂ / …)), by Lentz's method. */
function continuedFraction(numerator: (n: number) => number): number {
  let [value, c, d] = [1, 1, 0];
  for (let n = 1; n < MAX_TERMS; n++) {
    d = 1 / (1 + numerator(n) * d || 1e-150);
    c = 1 + numerator(n) / c || 1e-150;
    value *= c * d;
    if (Math.abs(c * d - 1) < 1e-15 && n % 2 === 1) break;
  }
  return 1 / value;
}

/** The regularised incomplete beta function at x = 1 / (1 + odds). */
function incompleteBeta(odds: number, a: number, b: number, flipped = false): number {
  const x = 1 / (1 + odds);
  if (!flipped && x > (a + 1) / (a + b + 2)) return 1 - incompleteBeta(1 / odds, b, a, true);
  const front = Math.exp(-a * Math.log1p(odds) - b * Math.log1p(1 / odds) - logBeta(a, b)) / a;
  if (!(front > 0)) return front;
  return (
    front *
    continuedFraction((n) => {
      const m = Math.floor(n / 2);
      return (x * (n % 2 === 0 ? m * (b - m) : -(a + m) * (a + b + m))) / ((a + n - 1) * (a + n));
    })
  );
}

/** The chance that an F variable exceeds `f`. */
export function upperTailOfF(f: number, numeratorDf: number, denominatorDf: number): number {
  return incompleteBeta((f * numeratorDf) / denominatorDf, denominatorDf / 2, numeratorDf / 2);
}

export function twoTailsOfT(t: number, df: number): number {
  return upperTailOfF(t * t, 1, df);
}

export function twoTailsOfNormal(z: number): number {
  const x = Math.abs(z);
  const density = Math.exp(-0.5 * x * x - HALF_LOG_TWO_PI);
  if (!(x < 2.5)) return density > 0 ? ((2 * density) / x) * continuedFraction((n) => n / (x * x)) : density;
  let series = 0;
  for (let n = 1, term = x; term > 1e-17 * series; n += 2, term *= (x * x) / n) series += term;
  return 1 - 2 * density * series;
}
