import { BOUNDS_32, boundsOf, clamp, contains, limitsOf, overlaps, unite } from '../../types/bounds.ts';
import { decimal, isFloatType, MAX_PRECISION, type SqlType } from '../../types/type.ts';
import type { Interval } from '../../types/value.ts';
import { asI32, type FloatScalar, type IntegerScalar, type Scalar } from '../../vector/scalar.ts';
import { f64, i32, i64 } from '../../wasm/index.ts';
import { scalar } from '../define.ts';
import { floatScalar, onFloats } from '../emit/floats.ts';
import { Integers, largestMagnitude } from '../emit/integers.ts';
import type { ArgumentInfo, EmitContext, Monotonicity } from '../function.ts';
import { varyingArgument } from '../monotonicity.ts';
import { decimalOperands, emitRescaled, FLOAT_OPERANDS, scaleFactors, scalingMonotonicity } from './arithmetic.ts';
import { approximately, exactly } from './exact.ts';
import { scaleInterval } from './temporal-arithmetic.ts';

/** A positive literal divisor becomes part of the code, where it costs a multiplication. */
function constantDivisor(call: EmitContext): bigint | undefined {
  const constant = call.constants[1] as number | bigint | undefined;
  return constant !== undefined && constant > 0 ? BigInt(constant) * scaleFactors(call.types)[1] : undefined;
}

/** Defers the divisors 0 and -1, on which the instruction can trap, and divides by 1 in their place. */
function emitQuotient(call: EmitContext, a: IntegerScalar, b: IntegerScalar): IntegerScalar {
  const integers = new Integers(call);
  const constant = constantDivisor(call);
  if (constant) return integers.truncateDivide(a, constant);
  const size = largestMagnitude(a.bounds);
  const bounds = clamp(
    { min: a.bounds.min >= 0n && b.bounds.min >= 0n ? 0n : -size, max: size },
    limitsOf(call.types.result),
  );
  const divisor = integers.narrow(b);
  const isUnsafe = call.code.let(i64.leU(i64.add(divisor, 1), 1));
  if (overlaps(b.bounds, boundsOf(-1n, 0n))) call.deferIf(isUnsafe);
  return contains(BOUNDS_32, unite(a.bounds, b.bounds))
    ? integers.keep({ lane: 'i32', value: i32.div(asI32(a), i32.select(isUnsafe, 1, asI32(b))), bounds })
    : integers.keep({ lane: 'i64', value: i64.div(integers.narrow(a), i64.select(isUnsafe, 1, divisor)), bounds });
}

function emitRemainder(call: EmitContext): IntegerScalar {
  const [a, b] = emitRescaled(call);
  const constant = constantDivisor(call);
  const size = boundsOf((constant ?? largestMagnitude(b.bounds)) - 1n, 0n).max;
  const bounds = clamp(unite(a.bounds, boundsOf(0n)), { min: -size, max: size });
  return new Integers(call).remainder(a, emitQuotient(call, a, b), constant ?? b, bounds);
}

/** Whole numbers within 2^53 divide exactly as integers. */
function emitFloatRemainder(call: EmitContext): Scalar {
  const [a, b] = (call.arguments as readonly FloatScalar[]).map(({ value }) => value);
  const [x, y] = [a, b].map((value) => call.code.let(i64.truncate(f64.min(f64.abs(value), 2 ** 53))));
  call.deferIf(i32.or(i64.eqz(y), i32.or(f64.ne(f64.fromI64(x), f64.abs(a)), f64.ne(f64.fromI64(y), f64.abs(b)))));
  return floatScalar(f64.copysign(f64.fromI64(i64.remU(x, i64.select(i64.eqz(y), 1, y))), a), call.types.result);
}

function quotientMonotonicity(argumentInfos: readonly ArgumentInfo[], result: SqlType): Monotonicity | undefined {
  const scaling = varyingArgument(argumentInfos) === 0 ? scalingMonotonicity(argumentInfos, result) : undefined;
  return scaling && { ...scaling, strict: false };
}

export const DIVISION_FUNCTIONS = [
  scalar({
    name: '/',
    signatures: [...FLOAT_OPERANDS, 'INTERVAL, DOUBLE → INTERVAL'],
    description: 'Divides as floats. A number divided by zero is infinite or NaN, and an interval is NULL.',
    example: ['7 / 2', '3.5'],
    nulls: 'partial',
    prepare: (types) =>
      isFloatType(types.result)
        ? approximately(types, (a, b) => a / b)
        : (interval: Interval, divisor: number) => (divisor === 0 ? null : scaleInterval(interval, 1 / divisor)),
    emit: (call) => (isFloatType(call.types.result) ? onFloats(f64.div)(call) : undefined),
    monotonicity: quotientMonotonicity,
  }),
  scalar({
    name: '//, divide',
    signatures: ['INT, INT → INT', ...FLOAT_OPERANDS],
    description: 'Divides integers, rounding towards zero, and other numbers as floats. NULL if the divisor is zero.',
    example: ['7 // 2', '3'],
    nulls: 'partial',
    prepare(types) {
      if (!isFloatType(types.result)) return exactly('//', types, (a, b) => (b === 0n ? null : a / b));
      const divide = approximately(types, (a, b) => a / b);
      return (a: never, b: never) => (b === 0 ? null : divide(a, b));
    },
    emit(call) {
      const [a, b] = call.arguments;
      if (b.lane !== 'f64') return emitQuotient(call, a as IntegerScalar, b as IntegerScalar);
      call.deferIf(f64.eq(b.value, 0));
      return onFloats(f64.div)(call);
    },
    monotonicity: quotientMonotonicity,
  }),
  scalar({
    name: '%, mod',
    signatures: [
      'INT, INT → INT',
      decimalOperands((a, b) => {
        const scale = Math.max(a.scale, b.scale);
        const precision = Math.max(a.precision - a.scale, b.precision - b.scale) + scale;
        return precision <= MAX_PRECISION ? decimal(precision, scale) : undefined;
      }),
      ...FLOAT_OPERANDS,
    ],
    description: 'The remainder, with the sign of the dividend. For a divisor of zero it is NULL, or NaN for floats.',
    example: ['-7 % 3', '-1'],
    nulls: 'partial',
    total: true,
    prepare(types) {
      if (isFloatType(types.result)) return approximately(types, (a, b) => a % b);
      const [aFactor, bFactor] = scaleFactors(types);
      return exactly('%', types, (a, b) => (b === 0n ? null : (a * aFactor) % (b * bFactor)));
    },
    emit: (call) => (isFloatType(call.types.result) ? emitFloatRemainder(call) : emitRemainder(call)),
  }),
];
