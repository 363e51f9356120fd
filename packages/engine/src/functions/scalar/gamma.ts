/** The gamma function and its logarithm: Stirling's series from 15 up, and a recurrence or a reflection below. */

const SERIES_START = 15;
const SERIES = [1 / 1188, -1 / 1680, 1 / 1260, -1 / 360, 1 / 12];

const correction = (x: number): number => SERIES.reduce((sum, term) => sum / (x * x) + term) / x;
const sinPi = (x: number): number => Math.sin(Math.PI * (x % 2));

export function gamma(x: number): number {
  if (x < 0) return x % 1 === 0 ? Number.NaN : Math.PI / (sinPi(x) * gamma(1 - x));
  if (x > 172) return Number.POSITIVE_INFINITY;
  if (x % 1 === 0) return x <= 1 ? 1 : (x - 1) * gamma(x - 1);
  if (x < SERIES_START) return gamma(x + 1) / x;
  // The power is taken in halves, since the whole overflows before the result does.
  const half = x ** (x / 2 - 0.25);
  return half * Math.exp(correction(x) - x) * half * Math.sqrt(2 * Math.PI);
}

export function logGamma(x: number): number {
  if (Math.abs(x) === Number.POSITIVE_INFINITY || (x < 0 && x % 1 === 0)) return Number.POSITIVE_INFINITY;
  if (x < 0) return Math.log(Math.PI / Math.abs(sinPi(x))) - logGamma(1 - x);
  if (x < SERIES_START) return x % 1 === 0 ? Math.log(gamma(x)) : Math.log(gamma(x + 1)) - Math.log(x);
  return (x - 0.5) * Math.log(x) - x + Math.log(2 * Math.PI) / 2 + correction(x);
}
