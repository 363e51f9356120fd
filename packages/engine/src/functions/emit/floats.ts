import { BOUNDS_64, type Bounds, clamp } from '../../types/bounds.ts';
import type { SqlType } from '../../types/type.ts';
import { type FloatScalar, type IntegerScalar, withBounds } from '../../vector/scalar.ts';
import { type F64, type FunctionBuilder, f64, i32, i64 } from '../../wasm/index.ts';
import type { EmitContext } from '../function.ts';

export function floatScalar(value: F64, type: SqlType): FloatScalar {
  return { lane: 'f64', value: type.kind === 'real' ? f64.roundToSingle(value) : value };
}

/** The emitter of a function whose arguments are all floats. */
export function onFloats(write: (...values: F64[]) => F64): (call: EmitContext) => FloatScalar {
  return (call) => floatScalar(write(...call.arguments.map((x) => (x as FloatScalar).value)), call.types.result);
}

/** The emitter of a function of floats that WebAssembly has no instruction for. A row that gives NaN is deferred. */
export function callingOut(compute: (x: number, y: number) => number): (call: EmitContext) => FloatScalar {
  return (call) =>
    onFloats((...values) => {
      const result = call.callOut(compute, values);
      call.deferIf(f64.ne(result, result));
      return result;
    })(call);
}

/** The nearest integer, and of two the even one. Defers a float that is not well within `limits`, which hold 0. */
export function nearestInteger(call: EmitContext, value: F64, limits: Bounds): IntegerScalar {
  const rounded = call.code.let(f64.nearest(value));
  // Written as a negation so that NaN is deferred too.
  call.deferIf(i32.eqz(f64.lt(f64.abs(rounded), Number(clamp(limits, BOUNDS_64).max))));
  return withBounds({ lane: 'i64', value: call.code.let(i64.truncate(rounded)), bounds: limits }, limits);
}

/** The float just below a half is added, since a half itself would carry 0.49999999999999994 up to 1. */
export function emitRoundHalfAway(code: FunctionBuilder, value: F64): F64 {
  const x = code.let(value);
  return f64.trunc(f64.add(x, f64.copysign(0.49999999999999994, x)));
}
