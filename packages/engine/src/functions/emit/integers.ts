/**
 * Integer arithmetic in generated code. Each operation works out the bounds of its result from those of its operands,
 * computes in the narrowest lane that holds them, and checks only for what the bounds do not rule out.
 */
import { BOUNDS_32, BOUNDS_64, BOUNDS_128, type Bounds, boundsOf, clamp, contains, unite } from '../../types/bounds.ts';
import { floorDivide, magnitude, powerOfTen, roundDivide } from '../../types/integer.ts';
import { type Comparison, compare } from '../../vector/compare.ts';
import {
  asI32,
  asI64,
  asI128,
  booleanScalar,
  type IntegerScalar,
  keep,
  laneFor,
  withBounds,
} from '../../vector/scalar.ts';
import { type F64, f64, type I32, type I64, i32, i64, routine } from '../../wasm/index.ts';
import type { EmitContext } from '../function.ts';

/** A number or bigint becomes a constant in the code. */
export type Term = IntegerScalar | bigint | number;

export function scalarOf(term: Term): IntegerScalar {
  if (typeof term === 'object') return term;
  const value = BigInt(term);
  const bounds = boundsOf(value);
  const lane = laneFor(bounds);
  if (lane === 'i32') return { lane, value: i32.const(Number(value)), bounds };
  return withBounds({ lane: 'i128', low: i64.const(value), high: i64.const(value >> 64n), bounds }, bounds);
}

/** The bounds of a function that never decreases. */
export function mapBounds({ min, max }: Bounds, map: (value: bigint) => bigint | number): Bounds {
  return { min: BigInt(map(min)), max: BigInt(map(max)) };
}

export function largestMagnitude({ min, max }: Bounds): bigint {
  return boundsOf(magnitude(min), magnitude(max)).max;
}

/** Rounds once within 64 bits. Beyond them it rounds each half and then their sum. */
export function integerToFloat(x: IntegerScalar): F64 {
  const lane = laneFor(x.bounds);
  if (lane === 'i32') return f64.fromI32(asI32(x));
  if (lane === 'i64') return f64.fromI64(asI64(x));
  const { low, high } = asI128(x);
  const wide = f64.add(f64.fromU64(low), f64.mul(f64.fromI64(high), 2 ** 64));
  const negative = f64.sub(0, f64.fromU64(i64.sub(0, low)));
  return f64.select(i32.and(i64.eq(high, -1), i64.ne(low, 0)), negative, wide);
}

/** The high half of the product of two unsigned numbers. */
const multiplyHigh = routine(['i64', 'i64'], 'i64', (code, a, b) => {
  const low = (word: I64): I64 => i64.and(word, 0xffff_ffffn);
  const high = (word: I64): I64 => i64.shrU(word, 32);
  const first = code.let(i64.add(i64.mul(high(a), low(b)), high(i64.mul(low(a), low(b)))));
  const second = i64.add(i64.mul(low(a), high(b)), low(first));
  code.return(i64.add(i64.add(i64.mul(high(a), high(b)), high(first)), high(second)));
});

/** Where an operation takes `limits`, a result beyond them must be an error or NULL in `evaluate`. */
export class Integers {
  constructor(protected readonly call: Pick<EmitContext, 'code' | 'deferIf'>) {}

  test(comparison: Comparison, a: Term, b: Term): I32 {
    return compare(this.call.code, comparison, scalarOf(a), scalarOf(b));
  }

  /** 1 if the comparison holds, otherwise 0. */
  indicator(comparison: Comparison, a: Term, b: Term): IntegerScalar {
    return booleanScalar(this.call.code.let(this.test(comparison, a, b)));
  }

  select(condition: I32, whenTrue: Term, whenFalse: Term): IntegerScalar {
    const [a, b] = [scalarOf(whenTrue), scalarOf(whenFalse)];
    const bounds = unite(a.bounds, b.bounds);
    const chosen = this.call.code.let(condition);
    if (contains(BOUNDS_32, bounds))
      return this.keep({ lane: 'i32', value: i32.select(chosen, asI32(a), asI32(b)), bounds });
    const [x, y] = [asI128(a), asI128(b)];
    const halves = { low: i64.select(chosen, x.low, y.low), high: i64.select(chosen, x.high, y.high) };
    return this.keep({ lane: 'i128', ...halves, bounds });
  }

  /** Defers the rows that are beyond `limits`. The bounds that it gives do not cover those rows. */
  fit(x: IntegerScalar, limits: Bounds): IntegerScalar {
    if (x.bounds.min < limits.min) this.call.deferIf(this.test('lt', x, limits.min));
    if (x.bounds.max > limits.max) this.call.deferIf(this.test('gt', x, limits.max));
    return withBounds(x, clamp(x.bounds, limits));
  }

  /** Defers the rows that need more than 64 bits. */
  narrow(x: IntegerScalar): I64 {
    if (!contains(BOUNDS_64, x.bounds)) this.call.deferIf(i64.ne(asI128(x).high, i64.shr(asI64(x), 63)));
    return asI64(x);
  }

  add(a: Term, b: Term, limits = BOUNDS_128): IntegerScalar {
    return this.combine('add', scalarOf(a), scalarOf(b), limits);
  }

  subtract(a: Term, b: Term, limits = BOUNDS_128): IntegerScalar {
    return this.combine('sub', scalarOf(a), scalarOf(b), limits);
  }

  absolute(x: IntegerScalar, limits = BOUNDS_128): IntegerScalar {
    if (x.bounds.min >= 0n) return x;
    const result = this.select(this.test('lt', x, 0), this.subtract(0, x, limits), x);
    return withBounds(result, { min: 0n, max: result.bounds.max });
  }

  multiply(first: Term, second: Term, limits = BOUNDS_128): IntegerScalar {
    const [a, b] = [scalarOf(first), scalarOf(second)];
    const { min, max } = a.bounds;
    const exact = boundsOf(min * b.bounds.min, min * b.bounds.max, max * b.bounds.min, max * b.bounds.max);
    const room = contains(BOUNDS_64, limits) ? BOUNDS_64 : BOUNDS_128;
    if (!contains(room, exact)) {
      // The product of the floats is far nearer than 1% to the true one, and much cheaper than a wider product.
      const estimate = f64.abs(f64.mul(integerToFloat(a), integerToFloat(b)));
      this.call.deferIf(f64.gt(estimate, Number(room.max) * 0.99));
    }
    const bounds = clamp(exact, room);
    if (contains(BOUNDS_32, bounds)) {
      return this.fit(this.keep({ lane: 'i32', value: i32.mul(asI32(a), asI32(b)), bounds }), limits);
    }
    const [x, y] = [asI128(a), asI128(b)];
    const high = i64.add(multiplyHigh(x.low, y.low), i64.add(i64.mul(x.low, y.high), i64.mul(x.high, y.low)));
    return this.fit(this.keep({ lane: 'i128', low: i64.mul(x.low, y.low), high, bounds }), limits);
  }

  /** Rounds towards zero. The compiler turns a division by a positive constant into a multiplication. */
  truncateDivide(x: IntegerScalar, divisor: bigint): IntegerScalar {
    if (x.bounds.min >= 0n) return this.floorDivide(x, divisor);
    const bounds = mapBounds(x.bounds, (value) => value / divisor);
    if (contains(BOUNDS_32, unite(x.bounds, boundsOf(divisor)))) {
      return this.keep({ lane: 'i32', value: i32.div(asI32(x), Number(divisor)), bounds });
    }
    if (divisor > BOUNDS_64.max) return this.deferAll(bounds);
    return this.keep({ lane: 'i64', value: i64.div(this.narrow(x), divisor), bounds });
  }

  /** For a positive divisor. A negative number is complemented before and after an unsigned division. */
  floorDivide(x: IntegerScalar, by: bigint | number): IntegerScalar {
    const divisor = BigInt(by);
    if (divisor === 1n) return x;
    const bounds = mapBounds(x.bounds, (value) => floorDivide(value, divisor));
    if (contains(BOUNDS_32, unite(x.bounds, boundsOf(divisor)))) {
      const sign = x.bounds.min < 0n ? i32.shr(asI32(x), 31) : 0;
      const value = i32.xor(i32.divU(i32.xor(asI32(x), sign), Number(divisor)), sign);
      return this.keep({ lane: 'i32', value, bounds });
    }
    if (divisor > BOUNDS_64.max) return this.deferAll(bounds);
    const word = this.narrow(x);
    const sign = x.bounds.min < 0n ? i64.shr(word, 63) : 0;
    return this.keep({ lane: 'i64', value: i64.xor(i64.divU(i64.xor(word, sign), divisor), sign), bounds });
  }

  /** For a positive divisor. The result is never negative. */
  floorModulo(x: IntegerScalar, by: bigint | number): IntegerScalar {
    const bounds = { min: 0n, max: BigInt(by) - 1n };
    return contains(bounds, x.bounds) ? x : this.remainder(x, this.floorDivide(x, by), by, bounds);
  }

  /** `x - quotient * divisor`, which is known to lie within `bounds`, so that the steps may wrap. */
  remainder(x: IntegerScalar, quotient: IntegerScalar, by: Term, bounds: Bounds): IntegerScalar {
    const divisor = scalarOf(by);
    return contains(BOUNDS_32, bounds)
      ? this.keep({ lane: 'i32', value: i32.sub(asI32(x), i32.mul(asI32(quotient), asI32(divisor))), bounds })
      : this.keep({ lane: 'i64', value: i64.sub(asI64(x), i64.mul(asI64(quotient), asI64(divisor))), bounds });
  }

  /** For an even, positive divisor. Halves go away from zero. */
  roundDivide(x: IntegerScalar, divisor: bigint): IntegerScalar {
    const halves = this.truncateDivide(x, divisor / 2n);
    const away = x.bounds.min < 0n ? this.subtract(halves, this.indicator('lt', halves, 0)) : halves;
    const rounded = this.floorDivide(this.add(away, 1), 2);
    return withBounds(
      rounded,
      mapBounds(x.bounds, (value) => roundDivide(value, divisor)),
    );
  }

  /** Adds `digits` zeros, or rounds off as many digits if it is negative. */
  shiftDigits(x: IntegerScalar, digits: number, limits = BOUNDS_128): IntegerScalar {
    if (digits > 0) return this.multiply(x, powerOfTen(digits), limits);
    return this.fit(digits < 0 ? this.roundDivide(x, powerOfTen(-digits)) : x, limits);
  }

  /** Evaluates here only the halves that the bounds need. */
  keep(x: IntegerScalar): IntegerScalar {
    return keep(this.call.code, withBounds(x, x.bounds));
  }

  private deferAll(bounds: Bounds): IntegerScalar {
    this.call.deferIf(i32.const(1));
    return withBounds(scalarOf(bounds.min), bounds);
  }

  private combine(operation: 'add' | 'sub', a: IntegerScalar, b: IntegerScalar, limits: Bounds): IntegerScalar {
    const adding = operation === 'add';
    const exact = adding
      ? { min: a.bounds.min + b.bounds.min, max: a.bounds.max + b.bounds.max }
      : { min: a.bounds.min - b.bounds.max, max: a.bounds.max - b.bounds.min };
    if (contains(BOUNDS_32, exact)) {
      return this.fit(this.keep({ lane: 'i32', value: i32[operation](asI32(a), asI32(b)), bounds: exact }), limits);
    }
    const room = [limits, a.bounds, b.bounds].every((bounds) => contains(BOUNDS_64, bounds)) ? BOUNDS_64 : BOUNDS_128;
    const [x, y] = [asI128(a), asI128(b)];
    const low = this.call.code.let(i64[operation](x.low, y.low));
    const carry = i64.extendU(adding ? i64.ltU(low, x.low) : i64.ltU(x.low, y.low));
    const high = i64[operation](i64[operation](x.high, y.high), carry);
    const result = this.keep({ lane: 'i128', low, high, bounds: clamp(exact, room) });
    if (!contains(room, exact)) {
      // A sum has wrapped if its sign differs from that of both terms; a difference is the sum read backwards.
      const [p, q, r] = room === BOUNDS_64 ? [x.low, y.low, low] : [x.high, y.high, high];
      this.call.deferIf(i64.lt(i64.and(i64.xor(p, r), i64.xor(q, adding ? r : p)), 0));
    }
    return this.fit(result, limits);
  }
}
