/**
 * Parsers for the usual spelling of each type. What they accept, they read exactly as the slower parsers do, and
 * everything else they leave to those: spaces, signs of plus, leading zeros, exponents, other dates, and errors.
 */
import type { Arena } from '../../../memory/arena.ts';
import { BOUNDS_64, clamp, limitsOf } from '../../../types/bounds.ts';
import { isExactType, isZoned, type SqlType, scaleOf } from '../../../types/type.ts';
import { plainFormat, WIDTHS } from '../../../vector/vector.ts';
import { element, type I32, i32, i64, routine } from '../../../wasm/index.ts';
import type { DecimalMark } from '../field-table.ts';
import {
  everyByte,
  GREATEST,
  type Kernel,
  kernelOf,
  LEAST,
  MARK,
  POWERS,
  SAFE_DIGITS,
  SCALE,
  wordOf,
} from './field.ts';
import { dateKernel, timeKernel, timestampKernel, zonedKernel } from './moments.ts';
import { decimalKernels, doubleKernel, integerKernels } from './numbers.ts';

export type { Kernel };

const booleanKernel = kernelOf(4, ({ code, address, length, missIf }, target) => {
  const spells = (word: string): I32 => {
    const lowered = i64.and(i64.or(i64.load(address), everyByte(0x20n)), wordOf('\xff'.repeat(word.length)));
    return i32.and(i32.eq(length, word.length), i64.eq(lowered, wordOf(word)));
  };
  missIf(i32.eqz(i32.or(spells('true'), spells('false'))));
  code.do(i32.store(target, i32.eq(length, 4)));
});

const KERNELS: Partial<Record<SqlType['kind'], Kernel>> = {
  boolean: booleanKernel,
  double: doubleKernel,
  date: dateKernel,
  time: timeKernel,
  timestamp: timestampKernel,
};

/** Marks NULLs, and leaves every other field to the slower parser. */
export const missEverything = kernelOf(0, ({ missIf }) => missIf(i32.const(1)));

/** `markMissing(fields, count, nulls)` marks the fields whose address is 0, or with `fields + 4` those whose length is. */
export const markMissing = routine(['i32', 'i32', 'i32'], undefined, (code, fields, count, nulls) => {
  code.for(0, count, (row) => code.do(i32.store8(i32.add(nulls, row), i32.eqz(i32.load(element(fields, row, 8))))));
});

export function kernelFor(type: SqlType): Kernel {
  if (isZoned(type)) return zonedKernel;
  const exact = type.kind === 'decimal' ? decimalKernels : integerKernels;
  return (isExactType(type) ? exact.get(WIDTHS[plainFormat(type).storage]) : KERNELS[type.kind]) ?? missEverything;
}

/** Returns the address of a new options block. */
export function kernelOptions(arena: Arena, type: SqlType, mark: DecimalMark): number {
  const options = arena.allocate(POWERS + 8 * (SAFE_DIGITS + 1));
  const { view } = arena.heap;
  const { min, max } = isExactType(type) ? clamp(limitsOf(type), BOUNDS_64) : BOUNDS_64;
  view.setBigInt64(options + LEAST, min, true);
  view.setBigInt64(options + GREATEST, max, true);
  view.setUint32(options + SCALE, scaleOf(type), true);
  view.setUint32(options + MARK, mark.charCodeAt(0), true);
  for (let exponent = 0; exponent <= SAFE_DIGITS; exponent++) {
    view.setBigInt64(options + POWERS + 8 * exponent, 10n ** BigInt(exponent), true);
  }
  return options;
}
