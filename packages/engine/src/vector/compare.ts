/**
 * Equality, order and hashing of two scalars of one SQL type, in agreement with each other: NaN equals itself and is
 * above every number, -0 equals 0, and a month is 30 days. Scalars may be used more than once, so `keep` them first.
 */
import { BOUNDS_128, unite } from '../types/bounds.ts';
import { MICROS_PER_DAY } from '../types/calendar.ts';
import { type FunctionBuilder, f64, type I32, type I64, i32, i64 } from '../wasm/index.ts';
import {
  asI32,
  asI64,
  asI128,
  type FloatScalar,
  type IntegerScalar,
  type IntervalScalar,
  keep,
  laneFor,
  type Scalar,
  type TextScalar,
} from './scalar.ts';
import { compareBytes, HASH_MULTIPLIER, hashBytes, sameBytes } from './text.ts';

export type Comparison = 'eq' | 'ne' | 'lt' | 'le' | 'gt' | 'ge';

/** The comparison that holds with the operands swapped. */
export const MIRRORED: Readonly<Record<Comparison, Comparison>> = {
  eq: 'eq',
  ne: 'ne',
  lt: 'gt',
  le: 'ge',
  gt: 'lt',
  ge: 'le',
};

/** A signed integer that orders as the float does. */
export function floatOrder(code: FunctionBuilder, { value }: FloatScalar): I64 {
  const bits = code.let(i64.select(f64.eq(value, value), i64.reinterpret(f64.add(value, 0)), 0x7ff8n << 48n));
  return i64.xor(bits, i64.shrU(i64.shr(bits, 63), 1));
}

/** An integer that orders as the interval does: whole days above, the microseconds left over below. */
export function intervalOrder(code: FunctionBuilder, { months, days, micros }: IntervalScalar): IntegerScalar {
  const rest = code.let(i64.rem(micros, MICROS_PER_DAY));
  const borrow = code.let(i64.shr(rest, 63));
  const stated = i64.add(i64.mul(i64.extend(months), 30), i64.extend(days));
  const high = i64.add(stated, i64.add(i64.div(micros, MICROS_PER_DAY), borrow));
  return keep(code, { lane: 'i128', low: i64.add(rest, i64.and(borrow, MICROS_PER_DAY)), high, bounds: BOUNDS_128 });
}

function compareIntegers(comparison: Comparison, a: IntegerScalar, b: IntegerScalar): I32 {
  const lane = laneFor(unite(a.bounds, b.bounds));
  if (lane === 'i32') return i32[comparison](asI32(a), asI32(b));
  if (lane === 'i64') return i64[comparison](asI64(a), asI64(b));
  const x = asI128(a);
  const y = asI128(b);
  const unsigned = comparison === 'eq' || comparison === 'ne' ? comparison : (`${comparison}U` as const);
  return i32.select(i64.eq(x.high, y.high), i64[unsigned](x.low, y.low), i64[comparison](x.high, y.high));
}

function compareFloats(comparison: Comparison, a: FloatScalar, b: FloatScalar): I32 {
  const isNan = ({ value }: FloatScalar): I32 => f64.ne(value, value);
  switch (comparison) {
    case 'eq':
      return i32.or(f64.eq(a.value, b.value), i32.and(isNan(a), isNan(b)));
    case 'le':
      return i32.or(f64.le(a.value, b.value), isNan(b));
    case 'ge':
      return compareFloats('le', b, a);
    case 'ne':
      return i32.eqz(compareFloats('eq', a, b));
    case 'gt':
      return i32.eqz(compareFloats('le', a, b));
    case 'lt':
      return i32.eqz(compareFloats('le', b, a));
  }
}

function compareTexts(code: FunctionBuilder, comparison: Comparison, a: TextScalar, b: TextScalar): I32 {
  if (comparison !== 'eq' && comparison !== 'ne') {
    return i32[comparison](compareBytes(a.address, a.length, b.address, b.length), 0);
  }
  const equal = code.let(i32.eq(a.length, b.length));
  code.if(equal, () => equal.set(sameBytes(a.address, b.address, a.length)));
  return comparison === 'eq' ? equal : i32.eqz(equal);
}

/** Gives 1 or 0. */
export function compare(code: FunctionBuilder, comparison: Comparison, a: Scalar, b: Scalar): I32 {
  switch (a.lane) {
    case 'f64':
      return compareFloats(comparison, a, b as FloatScalar);
    case 'text':
      return compareTexts(code, comparison, a, b as TextScalar);
    case 'interval':
      return compareIntegers(comparison, intervalOrder(code, a), intervalOrder(code, b as IntervalScalar));
    default:
      return compareIntegers(comparison, a, b as IntegerScalar);
  }
}

/** Gives a negative number, zero or a positive number. */
export function order(code: FunctionBuilder, a: Scalar, b: Scalar): I32 {
  if (a.lane === 'text' && b.lane === 'text') return compareBytes(a.address, a.length, b.address, b.length);
  return i32.sub(compare(code, 'gt', a, b), compare(code, 'lt', a, b));
}

/** A word that is the same for equal values, whatever lanes they are in. `mixWords` combines such words. */
export function hashWord(code: FunctionBuilder, scalar: Scalar): I64 {
  switch (scalar.lane) {
    case 'f64':
      return floatOrder(code, scalar);
    case 'text':
      return hashBytes(scalar.address, scalar.length);
    case 'interval':
      return hashWord(code, intervalOrder(code, scalar));
    case 'i128':
      return i64.add(scalar.low, i64.mul(i64.sub(scalar.high, i64.shr(scalar.low, 63)), HASH_MULTIPLIER));
    default:
      return asI64(scalar);
  }
}

/** One word for a key, given a word for each of its columns. */
export function mixWords(code: FunctionBuilder, words: readonly I64[]): I64 {
  const hash = code.let(i64.const(0));
  for (const word of words) {
    hash.set(i64.mul(i64.xor(hash, word), HASH_MULTIPLIER));
    hash.set(i64.xor(hash, i64.shrU(hash, 32)));
  }
  return hash;
}
