/** Order and equality of values in JavaScript. They agree with the generated code of `vector/compare.ts`. */
import { intervalMicros } from './interval.ts';
import type { SqlType } from './type.ts';
import type { Interval, Value } from './value.ts';

/** Negative, zero or positive. Neither value is NULL. */
export type Comparator = (a: Value, b: Value) => number;

function compareIntegers(a: bigint, b: bigint): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

function compareFloats(a: number, b: number): number {
  return a < b ? -1 : a > b ? 1 : Number(Number.isNaN(a)) - Number(Number.isNaN(b));
}

/** By code point, which for characters beyond U+FFFF is not the order of JavaScript's `<`. */
function compareTexts(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  for (let index = 0; index < shared; index++) {
    if (a.charCodeAt(index) !== b.charCodeAt(index)) return Number(a.codePointAt(index)) - Number(b.codePointAt(index));
  }
  return a.length - b.length;
}

function compareBlobs(a: Uint8Array, b: Uint8Array): number {
  const index = a.findIndex((byte, position) => byte !== b[position]);
  return index < 0 || index >= b.length ? a.length - b.length : a[index] - b[index];
}

export function comparator(type: SqlType): Comparator {
  switch (type.kind) {
    case 'real':
    case 'double':
      return compareFloats as Comparator;
    case 'varchar':
      return compareTexts as Comparator;
    case 'blob':
      return compareBlobs as Comparator;
    case 'interval':
      return (a, b) => compareIntegers(intervalMicros(a as Interval), intervalMicros(b as Interval));
    default:
      return compareIntegers as Comparator;
  }
}

/** A key for a Map or Set, the same for equal values of one type. */
export function valueKey(value: Value): null | boolean | number | bigint | string {
  if (value === null || typeof value !== 'object') return value;
  return value instanceof Uint8Array ? value.join() : intervalMicros(value);
}
