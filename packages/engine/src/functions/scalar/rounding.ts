import { DatabaseError } from '../../errors.ts';
import { limitsOf } from '../../types/bounds.ts';
import { floorDivide, magnitude, powerOfTen, roundDivide, roundHalfAway, roundHalfEven } from '../../types/integer.ts';
import { asDecimal, decimal, isFloatType, MAX_PRECISION, scaleOf } from '../../types/type.ts';
import { type IntegerScalar, isInteger, type Scalar } from '../../vector/scalar.ts';
import { type F64, type FunctionBuilder, f64, i32 } from '../../wasm/index.ts';
import { type Implementation, scalar } from '../define.ts';
import { emitRoundHalfAway, floatScalar, onFloats } from '../emit/floats.ts';
import { Integers } from '../emit/integers.ts';
import type { CallTypes, EmitContext, ScalarFunction } from '../function.ts';
import { stepwiseIn } from '../monotonicity.ts';
import { type Refinement, signature } from '../signature.ts';
import { ONE_NUMBER } from './arithmetic.ts';
import { approximately, exactly } from './exact.ts';

/** One way to round, for floats and for quotients of integers, in JavaScript and in generated code. */
interface Rounding {
  float(value: number): number;
  divide(value: bigint, divisor: bigint): bigint;
  emitFloat(code: FunctionBuilder, value: F64): F64;
  emitDivide(integers: Integers, x: IntegerScalar, divisor: bigint): IntegerScalar;
}

/** A DECIMAL keeps its precision, and has no more fraction digits than were asked for. */
const roundedDecimal: Refinement = (types, [, digits]) => {
  if (digits && digits.constant === undefined) {
    throw new DatabaseError('notSupported', 'The digits to which a DECIMAL is rounded must be a constant', {
      hint: 'Cast the number to DOUBLE.',
    });
  }
  const { precision, scale } = asDecimal(types.result);
  return { ...types, result: decimal(precision, Math.max(0, Math.min(scale, Number(digits?.constant ?? 0)))) };
};

const TO_WHOLE = ['DOUBLE → DOUBLE', signature('DECIMAL → DECIMAL', roundedDecimal), 'REAL → REAL'];
const TO_DIGITS = [
  'INT, INTEGER? → INT',
  signature('DECIMAL, INTEGER? → DECIMAL', roundedDecimal),
  'DOUBLE, INTEGER? → DOUBLE',
  'REAL, INTEGER? → REAL',
];

/** Unlike `10 ** n`, the nearest float in every JavaScript engine. */
const floatPowerOfTen = (exponent: number): number => Number(`1e${exponent}`);

function roundFloat(round: Rounding['float'], value: number, digits = 0): number {
  const unit = floatPowerOfTen(Math.abs(digits));
  const rounded = digits < 0 ? round(value / unit) * unit : round(value * unit) / unit;
  if (Number.isFinite(rounded)) return rounded;
  // DuckDB's trunc keeps an infinity or NaN that its round turns into 0.
  return digits < 0 && (round !== Math.trunc || Number.isFinite(value)) ? 0 : value;
}

/** How many digits of the operand's integer go, and how many zeros come back in their place. */
function digitShifts({ parameters: [type], result }: CallTypes, digits: number): [dropped: number, restored: number] {
  const kept = Math.max(Math.min(digits, scaleOf(type)), -MAX_PRECISION - 2);
  return [scaleOf(type) - kept, scaleOf(result) - kept];
}

function prepareRounding(name: string, rounding: Rounding, types: CallTypes): Implementation {
  if (isFloatType(types.result))
    return approximately(types, (value, digits) => roundFloat(rounding.float, value, digits));
  return exactly(name, types, (value, digits = 0n) => {
    const [dropped, restored] = digitShifts(types, Number(digits));
    return rounding.divide(value, powerOfTen(dropped)) * powerOfTen(restored);
  });
}

function emitRounding(call: EmitContext, rounding: Rounding): Scalar | undefined {
  const { code, types } = call;
  const [x] = call.arguments;
  const digits = call.arguments.length > 1 ? call.constants[1] : 0;
  if (typeof digits !== 'number') return undefined;
  if (isInteger(x)) {
    const integers = new Integers(call);
    const [dropped, restored] = digitShifts(types, digits);
    const rounded = dropped > 0 ? rounding.emitDivide(integers, x, powerOfTen(dropped)) : x;
    return integers.shiftDigits(rounded, restored, limitsOf(types.result));
  }
  if (x.lane !== 'f64' || digits < 0) return undefined;
  if (digits === 0) return floatScalar(rounding.emitFloat(code, x.value), types.result);
  const unit = floatPowerOfTen(digits);
  const rounded = code.let(f64.div(rounding.emitFloat(code, f64.mul(x.value, unit)), unit));
  return floatScalar(f64.select(f64.lt(f64.abs(rounded), Number.POSITIVE_INFINITY), rounded, x.value), types.result);
}

function rounder(name: string, description: string, example: [string, string], rounding: Rounding): ScalarFunction {
  const takesDigits = name === 'round' || name === 'trunc';
  return scalar({
    name,
    signatures: takesDigits ? TO_DIGITS : TO_WHOLE,
    description,
    example,
    total: takesDigits ? undefined : true,
    prepare: (types) => prepareRounding(name, rounding, types),
    emit: (call) => emitRounding(call, rounding),
    // With negative digits, an infinite float becomes 0.
    monotonicity: (argumentInfos) =>
      Number(argumentInfos[1]?.constant) < 0 ? undefined : stepwiseIn(0)(argumentInfos),
  });
}

export const ROUNDING_FUNCTIONS = [
  scalar({
    name: 'abs',
    signatures: ONE_NUMBER,
    description: 'The absolute value.',
    example: ['abs(-1.5)', '1.5'],
    prepare: (types) => (isFloatType(types.result) ? Math.abs : exactly('abs', types, magnitude)),
    emit(call) {
      const [x] = call.arguments;
      return isInteger(x) ? new Integers(call).absolute(x, limitsOf(call.types.result)) : onFloats(f64.abs)(call);
    },
  }),
  scalar({
    name: 'sign',
    signatures: ['INT → TINYINT', 'DECIMAL → TINYINT', 'DOUBLE → TINYINT'],
    description: '-1, 0 or 1.',
    example: ['sign(-2.5)', '-1'],
    total: true,
    apply: (value: number | bigint) => Number(value > 0) - Number(value < 0),
    emit(call) {
      const [x] = call.arguments;
      const integers = new Integers(call);
      if (x.lane !== 'f64')
        return integers.subtract(
          integers.indicator('gt', x as IntegerScalar, 0),
          integers.indicator('lt', x as IntegerScalar, 0),
        );
      return { lane: 'i32', value: i32.sub(f64.gt(x.value, 0), f64.lt(x.value, 0)), bounds: { min: -1n, max: 1n } };
    },
  }),
  rounder('floor', 'The nearest whole number that is not greater.', ['floor(-1.5)', '-2'], {
    float: Math.floor,
    divide: floorDivide,
    emitFloat: (_, value) => f64.floor(value),
    emitDivide: (integers, x, divisor) => integers.floorDivide(x, divisor),
  }),
  rounder('ceil, ceiling', 'The nearest whole number that is not less.', ['ceil(1.2)', '2'], {
    float: Math.ceil,
    divide: (value, divisor) => -floorDivide(-value, divisor),
    emitFloat: (_, value) => f64.ceil(value),
    emitDivide: (integers, x, divisor) => integers.add(integers.floorDivide(integers.subtract(x, 1), divisor), 1),
  }),
  rounder(
    'round',
    'Rounds to a number of fraction digits, by default none. Halves go away from zero.',
    ['round(2.345, 2)', '2.35'],
    {
      float: roundHalfAway,
      divide: roundDivide,
      emitFloat: emitRoundHalfAway,
      emitDivide: (integers, x, divisor) => integers.roundDivide(x, divisor),
    },
  ),
  rounder('trunc', 'Rounds towards zero, to a number of fraction digits.', ['trunc(2.349, 2)', '2.34'], {
    float: Math.trunc,
    divide: (value, divisor) => value / divisor,
    emitFloat: (_, value) => f64.trunc(value),
    emitDivide: (integers, x, divisor) => integers.truncateDivide(x, divisor),
  }),
  scalar({
    name: 'round_even, roundbankers',
    signatures: ['DOUBLE, INTEGER → DOUBLE'],
    description: 'Rounds to a number of fraction digits. Halves go to the even neighbour.',
    example: ['round_even(2.5, 0)', '2.0'],
    total: true,
    apply: (value: number, digits: number) => roundFloat(roundHalfEven, value, digits),
  }),
  scalar({
    name: 'even',
    signatures: ['DOUBLE → DOUBLE'],
    description: 'Rounds away from zero to an even number.',
    example: ['even(2.5)', '4.0'],
    total: true,
    apply: (value: number) => Math.sign(value) * 2 * Math.ceil(Math.ceil(Math.abs(value)) / 2),
  }),
];
