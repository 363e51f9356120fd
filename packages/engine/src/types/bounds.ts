import { powerOfTen } from './integer.ts';
import type { SqlType } from './type.ts';
import type { Value } from './value.ts';

/** The least and greatest integer that can represent a value which is not NULL. */
export interface Bounds {
  readonly min: bigint;
  readonly max: bigint;
}

export function signedBounds(bits: number): Bounds {
  const half = 1n << BigInt(bits - 1);
  return { min: -half, max: half - 1n };
}

export const BOUNDS_8 = signedBounds(8);
export const BOUNDS_16 = signedBounds(16);
export const BOUNDS_32 = signedBounds(32);
export const BOUNDS_64 = signedBounds(64);
export const BOUNDS_128 = signedBounds(128);
export const BOOLEAN_BOUNDS: Bounds = { min: 0n, max: 1n };

const TIME_BOUNDS: Bounds = { min: 0n, max: 86_400_000_000n };

/** What a type can hold, or undefined for a type that is not represented by an integer. */
export function typeBounds(type: SqlType): Bounds | undefined {
  switch (type.kind) {
    case 'null':
    case 'boolean':
      return BOOLEAN_BOUNDS;
    case 'tinyint':
      return BOUNDS_8;
    case 'smallint':
      return BOUNDS_16;
    case 'integer':
    case 'date':
      return BOUNDS_32;
    case 'time':
      return TIME_BOUNDS;
    case 'bigint':
    case 'timestamp':
      return BOUNDS_64;
    case 'hugeint':
      return BOUNDS_128;
    case 'decimal': {
      const max = powerOfTen(type.precision) - 1n;
      return { min: -max, max };
    }
    case 'real':
    case 'double':
    case 'varchar':
    case 'blob':
    case 'interval':
      return undefined;
  }
}

/** The integer that represents a value of a type with bounds. */
export function toInteger(value: Value): bigint {
  return BigInt(value as boolean | number | bigint);
}

export function fromInteger(integer: bigint | number, type: SqlType): Value {
  switch (type.kind) {
    case 'boolean':
      return Boolean(integer);
    case 'tinyint':
    case 'smallint':
    case 'integer':
    case 'date':
      return Number(integer);
    default:
      return BigInt(integer);
  }
}

export function boundsOf(first: bigint, ...others: readonly bigint[]): Bounds {
  let min = first;
  let max = first;
  for (const value of others) {
    if (value < min) min = value;
    if (value > max) max = value;
  }
  return { min, max };
}

export function contains(outer: Bounds, inner: Bounds): boolean {
  return outer.min <= inner.min && inner.max <= outer.max;
}

export function overlaps(a: Bounds, b: Bounds): boolean {
  return a.min <= b.max && b.min <= a.max;
}

export function unite(a: Bounds, b: Bounds): Bounds {
  return boundsOf(a.min, a.max, b.min, b.max);
}

/** Narrows `bounds` to `limits`. Where they share no value, gives the nearest single value within `limits`. */
export function clamp(bounds: Bounds, limits: Bounds): Bounds {
  const limit = (value: bigint): bigint => (value < limits.min ? limits.min : value > limits.max ? limits.max : value);
  return { min: limit(bounds.min), max: limit(bounds.max) };
}

/** How many integers lie within the bounds; approximate beyond 2^53. */
export function spanOf(bounds: Bounds): number {
  return Number(bounds.max - bounds.min) + 1;
}

/** Whether a type with bounds has a value that this integer represents. */
export function holds(type: SqlType, integer: bigint): boolean {
  const bounds = typeBounds(type);
  return bounds !== undefined && bounds.min <= integer && integer <= bounds.max;
}

/** What a type that is known to be represented by an integer can hold. */
export function limitsOf(type: SqlType): Bounds {
  return typeBounds(type) ?? BOUNDS_128;
}
