import type { SqlType } from '../../types/type.ts';
import type { FloatScalar } from '../../vector/scalar.ts';
import { type F64, type FunctionBuilder, f64 } from '../../wasm/index.ts';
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

/** The float just below a half is added, since a half itself would carry 0.49999999999999994 up to 1. */
export function emitRoundHalfAway(code: FunctionBuilder, value: F64): F64 {
  const x = code.let(value);
  return f64.trunc(f64.add(x, f64.copysign(0.49999999999999994, x)));
}
