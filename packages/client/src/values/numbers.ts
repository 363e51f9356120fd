/** 64- or 128-bit integers, read as numbers where that is exact, since making a BigInt for each is slow. */
export class Integers {
  readonly #values: BigInt64Array;
  readonly #words: Int32Array;
  readonly #wide: boolean;

  constructor(values: BigInt64Array, wide: boolean) {
    this.#values = values;
    this.#words = new Int32Array(values.buffer, values.byteOffset, values.length * 2);
    this.#wide = wide;
  }

  /** The value if it is a safe integer, and otherwise NaN. */
  safe(row: number): number {
    const words = this.#words;
    const at = row * (this.#wide ? 4 : 2);
    const high = words[at + 1];
    // A wide value fits in its low half when its high half only repeats the sign.
    if (this.#wide && (words[at + 2] !== high >> 31 || words[at + 3] !== high >> 31)) return Number.NaN;
    const value = high * 2 ** 32 + (words[at] >>> 0);
    return Math.abs(value) <= Number.MAX_SAFE_INTEGER ? value : Number.NaN;
  }

  exact(row: number): bigint {
    const values = this.#values;
    return this.#wide ? (values[row * 2 + 1] << 64n) + BigInt.asUintN(64, values[row * 2]) : values[row];
  }
}

export function formatDecimal(unscaled: bigint, scale: number): string {
  if (unscaled < 0n) return `-${formatDecimal(-unscaled, scale)}`;
  const digits = String(unscaled).padStart(scale + 1, '0');
  return scale === 0 ? digits : `${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

/** A division of two exact doubles is correctly rounded, and powers of ten are exact up to 10^22. */
export function nearestDecimals(integers: Integers, scale: number): (row: number) => number {
  const divisor = scale <= 22 ? Number(`1e${scale}`) : Number.NaN;
  return (row) => {
    const quotient = integers.safe(row) / divisor;
    return Number.isNaN(quotient) ? Number(`${integers.exact(row)}e-${scale}`) : quotient;
  };
}
