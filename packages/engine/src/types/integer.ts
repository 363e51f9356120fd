/** The arithmetic on bigints that JavaScript leaves out. */

const POWERS_OF_TEN: bigint[] = [];

export function powerOfTen(exponent: number): bigint {
  POWERS_OF_TEN[exponent] ??= 10n ** BigInt(exponent);
  return POWERS_OF_TEN[exponent];
}

export function magnitude(value: bigint): bigint {
  return value < 0n ? -value : value;
}

/** For a positive divisor. */
export function floorDivide(value: bigint, divisor: bigint): bigint {
  return (value < 0n ? value - divisor + 1n : value) / divisor;
}

/** For a positive divisor. The result is never negative. */
export function floorModulo(value: bigint, divisor: bigint): bigint {
  return value - floorDivide(value, divisor) * divisor;
}

/** For a positive divisor. Halves go away from zero. */
export function roundDivide(value: bigint, divisor: bigint): bigint {
  return (value + (value < 0n ? -divisor : divisor) / 2n) / divisor;
}

/** Adds `digits` zeros, or rounds off as many digits if it is negative. */
export function shiftDigits(value: bigint, digits: number): bigint {
  return digits >= 0 ? value * powerOfTen(digits) : roundDivide(value, powerOfTen(-digits));
}

export function roundHalfAway(value: number): number {
  return value < 0 ? -Math.round(-value) : Math.round(value);
}

export function roundHalfEven(value: number): number {
  const rounded = Math.round(value);
  return rounded - value === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}
