/** One value inside a kernel, and how it is loaded, stored and moved between widths. */
import { required } from '../errors.ts';
import { BOOLEAN_BOUNDS, BOUNDS_32, BOUNDS_64, type Bounds, contains } from '../types/bounds.ts';
import { type Expr, type F64, type FunctionBuilder, f64, type I32, type I64, i32, i64 } from '../wasm/index.ts';
import type { Format, Storage } from './vector.ts';

/** An integer is held in any lane that contains its bounds, whatever its SQL type. */
export type IntegerScalar =
  | { readonly lane: 'i32'; readonly value: I32; readonly bounds: Bounds }
  | { readonly lane: 'i64'; readonly value: I64; readonly bounds: Bounds }
  | { readonly lane: 'i128'; readonly low: I64; readonly high: I64; readonly bounds: Bounds };

export interface FloatScalar {
  readonly lane: 'f64';
  readonly value: F64;
}

export interface TextScalar {
  readonly lane: 'text';
  readonly address: I32;
  readonly length: I32;
}

export interface IntervalScalar {
  readonly lane: 'interval';
  readonly months: I32;
  readonly days: I32;
  readonly micros: I64;
}

export type Scalar = IntegerScalar | FloatScalar | TextScalar | IntervalScalar;
export type IntegerLane = IntegerScalar['lane'];

export function isInteger(scalar: Scalar): scalar is IntegerScalar {
  return 'bounds' in scalar;
}

export function laneFor(bounds: Bounds): IntegerLane {
  return contains(BOUNDS_32, bounds) ? 'i32' : contains(BOUNDS_64, bounds) ? 'i64' : 'i128';
}

/** `value` must be 0 or 1. */
export function booleanScalar(value: I32): IntegerScalar {
  return { lane: 'i32', value, bounds: BOOLEAN_BOUNDS };
}

/** The low 32 bits. */
export function asI32(scalar: IntegerScalar): I32 {
  return scalar.lane === 'i32' ? scalar.value : i32.wrap(asI64(scalar));
}

/** The low 64 bits. */
export function asI64(scalar: IntegerScalar): I64 {
  return scalar.lane === 'i32' ? i64.extend(scalar.value) : scalar.lane === 'i64' ? scalar.value : scalar.low;
}

export function asI128(scalar: IntegerScalar): { readonly low: I64; readonly high: I64 } {
  return scalar.lane === 'i128' ? scalar : { low: asI64(scalar), high: i64.shr(asI64(scalar), 63) };
}

/** Moves an integer that is known to lie within `bounds` into the narrowest lane for them. */
export function withBounds(scalar: IntegerScalar, bounds: Bounds): IntegerScalar {
  const lane = laneFor(bounds);
  if (lane === 'i32') return { lane, value: asI32(scalar), bounds };
  if (lane === 'i64') return { lane, value: asI64(scalar), bounds };
  const { low, high } = asI128(scalar);
  return { lane, low, high, bounds };
}

/** The WebAssembly values that make up a scalar. */
export function partsOf(scalar: Scalar): Expr[] {
  switch (scalar.lane) {
    case 'i128':
      return [scalar.low, scalar.high];
    case 'text':
      return [scalar.address, scalar.length];
    case 'interval':
      return [scalar.months, scalar.days, scalar.micros];
    default:
      return [scalar.value];
  }
}

export function mapParts<S extends Scalar>(scalar: S, map: (part: Expr) => Expr): S {
  switch (scalar.lane) {
    case 'i128':
      return { ...scalar, low: map(scalar.low), high: map(scalar.high) };
    case 'text':
      return { ...scalar, address: map(scalar.address), length: map(scalar.length) };
    case 'interval':
      return { ...scalar, months: map(scalar.months), days: map(scalar.days), micros: map(scalar.micros) };
    default:
      return { ...scalar, value: map(scalar.value) };
  }
}

/** Evaluates a scalar here, so that it can be used many times. */
export function keep<S extends Scalar>(code: FunctionBuilder, scalar: S): S {
  return mapParts(scalar, (part) => code.let(part));
}

export function loadScalar({ storage, bounds }: Pick<Format, 'storage' | 'bounds'>, address: I32, offset = 0): Scalar {
  switch (storage) {
    case 'f64':
      return { lane: 'f64', value: f64.load(address, offset) };
    case 'text':
    case 'offsets': {
      const start = i32.load(address, offset);
      const second = i32.load(address, offset + 4);
      return { lane: 'text', address: start, length: storage === 'text' ? second : i32.sub(second, start) };
    }
    case 'interval':
      return {
        lane: 'interval',
        months: i32.load(address, offset),
        days: i32.load(address, offset + 4),
        micros: i64.load(address, offset + 8),
      };
    default: {
      const known = required(bounds, 'bounds of an integer');
      if (storage === 'i64' || storage === 'i128') {
        const wide = { low: i64.load(address, offset), high: i64.load(address, offset + 8) };
        return withBounds({ lane: 'i128', ...wide, bounds: known }, known);
      }
      const load = storage === 'i8' ? i32.load8 : storage === 'i16' ? i32.load16 : i32.load;
      return { lane: 'i32', value: load(address, offset), bounds: known };
    }
  }
}

/** Stores a scalar that fits `storage`. Of text it stores the reference, not the bytes. */
export function storeScalar(code: FunctionBuilder, storage: Storage, scalar: Scalar, address: I32, offset = 0): void {
  if (scalar.lane === 'f64') {
    code.do(f64.store(address, scalar.value, offset));
  } else if (scalar.lane === 'text') {
    code.do(i32.store(address, scalar.address, offset));
    code.do(i32.store(address, scalar.length, offset + 4));
  } else if (scalar.lane === 'interval') {
    code.do(i32.store(address, scalar.months, offset));
    code.do(i32.store(address, scalar.days, offset + 4));
    code.do(i64.store(address, scalar.micros, offset + 8));
  } else if (storage === 'i64' || storage === 'i128') {
    code.do(i64.store(address, asI64(scalar), offset));
    if (storage === 'i128') code.do(i64.store(address, asI128(scalar).high, offset + 8));
  } else {
    const store = storage === 'i8' ? i32.store8 : storage === 'i16' ? i32.store16 : i32.store;
    code.do(store(address, asI32(scalar), offset));
  }
}
