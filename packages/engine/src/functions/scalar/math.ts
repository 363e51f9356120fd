import { DatabaseError } from '../../errors.ts';
import { boundsOf } from '../../types/bounds.ts';
import { formatValue } from '../../types/format.ts';
import { magnitude } from '../../types/integer.ts';
import { DOUBLE } from '../../types/type.ts';
import {
  asI32,
  booleanScalar,
  type FloatScalar,
  type IntegerScalar,
  type Scalar,
  withBounds,
} from '../../vector/scalar.ts';
import { type F64, f64, type I32, i32, i64 } from '../../wasm/index.ts';
import { scalar } from '../define.ts';
import { callingOut, onFloats } from '../emit/floats.ts';
import type { EmitContext, ScalarFunction } from '../function.ts';
import { exactly } from './exact.ts';
import { gamma, logGamma } from './gamma.ts';

type Unary = (x: number) => number;

/** Makes the arguments for which `isOutside` holds an error. */
function restricted(name: string, compute: Unary, isOutside: (x: number) => boolean): Unary {
  return (x) => {
    if (isOutside(x)) throw new DatabaseError('outOfRange', `${name} is not defined for ${formatValue(x, DOUBLE)}`);
    return compute(x);
  };
}

interface FloatOptions extends Pick<ScalarFunction, 'emit'> {
  readonly isOutside?: (x: number) => boolean;
}

function ofFloat(
  name: string,
  description: string,
  argument: string,
  result: string,
  compute: Unary,
  options: FloatOptions = {},
): ScalarFunction {
  const { isOutside, emit } = options;
  return scalar({
    name,
    signatures: ['DOUBLE → DOUBLE'],
    description,
    example: [`${name}(${argument})`, result],
    total: isOutside ? undefined : true,
    apply: isOutside ? restricted(name, compute, isOutside) : compute,
    emit: emit ?? callingOut(isOutside ? (x) => (isOutside(x) ? Number.NaN : compute(x)) : compute),
  });
}

function floatTest(
  name: string,
  description: string,
  result: string,
  test: (x: number) => boolean,
  write: (x: F64) => I32,
): ScalarFunction {
  return scalar({
    name,
    signatures: ['DOUBLE → BOOLEAN'],
    description,
    example: [`${name}(1 / 0)`, result],
    total: true,
    apply: test,
    emit: (call) => booleanScalar(write((call.arguments[0] as FloatScalar).value)),
  });
}

const isInfinite = (x: number): boolean => Math.abs(x) === Number.POSITIVE_INFINITY;
const emitIsFinite = (x: F64): I32 => f64.lt(f64.abs(x), Number.POSITIVE_INFINITY);
const POSITIVE = { isOutside: (x: number): boolean => x <= 0 };
const NOT_ZERO = { isOutside: (x: number): boolean => x === 0 };
const FINITE = { isOutside: isInfinite };
const UNIT_RANGE = { isOutside: (x: number): boolean => Math.abs(x) > 1 };
const logarithm = restricted('log', Math.log10, POSITIVE.isOutside);

function greatestCommonDivisor(a: bigint, b: bigint): bigint {
  return b === 0n ? magnitude(a) : greatestCommonDivisor(b, a % b);
}

/** Stops once the product is beyond every integer type. */
function factorial(count: bigint): bigint {
  if (count < 0n) throw new DatabaseError('outOfRange', `factorial is not defined for ${count}`);
  let product = 1n;
  for (let factor = 2n; factor <= count && factor < 40n; factor++) product *= factor;
  return product;
}

function widthBucket(value: number, first: number, last: number, count: number): bigint {
  if (count < 1 || first === last || !Number.isFinite(last - first) || Number.isNaN(value)) {
    throw new DatabaseError(
      'invalidParameter',
      'width_bucket needs a number, two different finite bounds and a positive count',
    );
  }
  // Multiplying first keeps a whole number that is on the edge of a bucket in that bucket.
  const position = Math.floor(((value - first) * count) / (last - first));
  return BigInt(Math.max(-1, Math.min(position, count)) + 1);
}

function emitWidthBucket(call: EmitContext): Scalar {
  const [value, first, last] = call.arguments.map((each) => (each as FloatScalar).value);
  const count = call.code.let(f64.fromI32(asI32(call.arguments[3] as IntegerScalar)));
  const width = call.code.let(f64.sub(last, first));
  const position = call.code.let(f64.floor(f64.div(f64.mul(f64.sub(value, first), count), width)));
  call.deferIf(i32.eqz(i32.and(f64.ge(count, 1), i32.and(emitIsFinite(width), emitIsFinite(position)))));
  const most = (call.arguments[3] as IntegerScalar).bounds.max;
  const bucket = i64.truncate(f64.add(f64.max(-1, f64.min(position, count)), 1));
  const bounds = boundsOf(0n, most + 1n);
  return withBounds({ lane: 'i64', value: bucket, bounds }, bounds);
}

export const MATH_FUNCTIONS = [
  scalar({
    name: 'pow, power, ^',
    signatures: ['DOUBLE, DOUBLE → DOUBLE'],
    description: 'Raises to a power.',
    example: ['2 ^ 10', '1024.0'],
    total: true,
    apply: (base: number, exponent: number) =>
      base === 1 || (base === -1 && isInfinite(exponent)) ? 1 : base ** exponent,
    emit: (call) => (call.constants[1] === 2 ? onFloats((x) => f64.mul(x, x)) : callingOut(Math.pow))(call),
  }),
  ofFloat('sqrt', 'The square root.', '9', '3.0', Math.sqrt, {
    isOutside: (x) => x < 0,
    emit(call) {
      call.deferIf(f64.lt((call.arguments[0] as FloatScalar).value, 0));
      return onFloats(f64.sqrt)(call);
    },
  }),
  ofFloat('cbrt', 'The cube root.', '8', '2.0', Math.cbrt),
  ofFloat('exp', 'e raised to a power.', '0', '1.0', Math.exp),
  ofFloat('ln', 'The natural logarithm.', '1', '0.0', Math.log, POSITIVE),
  ofFloat('log2', 'The logarithm to base 2.', '8', '3.0', Math.log2, POSITIVE),
  ofFloat('log10', 'The logarithm to base 10.', '100', '2.0', Math.log10, POSITIVE),
  scalar({
    name: 'log',
    signatures: ['DOUBLE, DOUBLE? → DOUBLE'],
    description: 'The logarithm to base 10, or of the second argument to the base of the first.',
    example: ['log(2, 8)', '3.0'],
    apply(first: number, second?: number) {
      if (second === undefined) return logarithm(first);
      if (first === 1) throw new DatabaseError('outOfRange', 'log is not defined for base 1');
      return logarithm(second) / logarithm(first);
    },
  }),
  ofFloat('sin', 'The sine of an angle in radians.', '0', '0.0', Math.sin, FINITE),
  ofFloat('cos', 'The cosine.', '0', '1.0', Math.cos, FINITE),
  ofFloat('tan', 'The tangent.', '0', '0.0', Math.tan, FINITE),
  ofFloat('cot', 'The cotangent.', '0.5', '1.830487721712452', (x) => 1 / Math.tan(x), {
    isOutside: (x) => x === 0 || isInfinite(x),
  }),
  ofFloat('asin', 'The inverse sine.', '0', '0.0', Math.asin, UNIT_RANGE),
  ofFloat('acos', 'The inverse cosine.', '1', '0.0', Math.acos, UNIT_RANGE),
  ofFloat('atan', 'The inverse tangent.', '0', '0.0', Math.atan),
  ofFloat('sinh', 'The hyperbolic sine.', '0', '0.0', Math.sinh),
  ofFloat('cosh', 'The hyperbolic cosine.', '0', '1.0', Math.cosh),
  ofFloat('tanh', 'The hyperbolic tangent.', '0', '0.0', Math.tanh),
  ofFloat('asinh', 'The inverse hyperbolic sine.', '0', '0.0', Math.asinh),
  ofFloat('acosh', 'The inverse hyperbolic cosine.', '1', '0.0', Math.acosh),
  ofFloat('atanh', 'The inverse hyperbolic tangent.', '0', '0.0', Math.atanh, UNIT_RANGE),
  ofFloat('degrees', 'Radians as degrees.', 'pi()', '180.0', (x) => x * (180 / Math.PI), {
    emit: onFloats((x) => f64.mul(x, 180 / Math.PI)),
  }),
  ofFloat('radians', 'Degrees as radians.', '180', '3.141592653589793', (x) => x * (Math.PI / 180), {
    emit: onFloats((x) => f64.mul(x, Math.PI / 180)),
  }),
  scalar({
    name: 'atan2',
    signatures: ['DOUBLE, DOUBLE → DOUBLE'],
    description: 'The angle of the point (x, y), given y first.',
    example: ['atan2(0, 1)', '0.0'],
    total: true,
    apply: Math.atan2,
    emit: callingOut(Math.atan2),
  }),
  scalar({
    name: 'pi',
    signatures: ['→ DOUBLE'],
    description: 'π.',
    example: ['pi()', '3.141592653589793'],
    total: true,
    apply: () => Math.PI,
  }),
  floatTest('isnan', 'Whether a number is NaN.', 'false', Number.isNaN, (x) => f64.ne(x, x)),
  floatTest('isinf', 'Whether a number is infinite.', 'true', isInfinite, (x) =>
    f64.eq(f64.abs(x), Number.POSITIVE_INFINITY),
  ),
  floatTest('isfinite', 'Whether a number is neither infinite nor NaN.', 'false', Number.isFinite, emitIsFinite),
  scalar({
    name: 'fdiv',
    signatures: ['DOUBLE, DOUBLE → DOUBLE'],
    description: 'The quotient, rounded down.',
    example: ['fdiv(-7, 2)', '-4.0'],
    total: true,
    apply: (a: number, b: number) => Math.floor(a / b),
  }),
  scalar({
    name: 'fmod',
    signatures: ['DOUBLE, DOUBLE → DOUBLE'],
    description: 'The remainder, with the sign of the divisor.',
    example: ['fmod(-7, 2)', '1.0'],
    total: true,
    apply: (a: number, b: number) => a - b * Math.floor(a / b),
  }),
  scalar({
    name: 'width_bucket',
    signatures: ['DOUBLE, DOUBLE, DOUBLE, INTEGER → BIGINT'],
    description:
      'Which of that many equal buckets from one bound to another holds a value, from 1. Values outside get 0, or one more than the count.',
    example: ['width_bucket(35, 0, 100, 10)', '4'],
    apply: widthBucket,
    emit: emitWidthBucket,
  }),
  scalar({
    name: 'gcd, greatest_common_divisor',
    signatures: ['BIGINT, BIGINT → BIGINT', 'HUGEINT, HUGEINT → HUGEINT'],
    description: 'The greatest common divisor.',
    example: ['gcd(12, 18)', '6'],
    prepare: (types) => exactly('gcd', types, greatestCommonDivisor),
  }),
  scalar({
    name: 'lcm, least_common_multiple',
    signatures: ['BIGINT, BIGINT → BIGINT', 'HUGEINT, HUGEINT → HUGEINT'],
    description: 'The least common multiple.',
    example: ['lcm(4, 6)', '12'],
    prepare: (types) => exactly('lcm', types, (a, b) => a && magnitude(a * b) / greatestCommonDivisor(a, b)),
  }),
  scalar({
    name: 'factorial',
    signatures: ['INTEGER → HUGEINT'],
    description: 'The product of the integers from 1 to a number.',
    example: ['factorial(5)', '120'],
    prepare: (types) => exactly('factorial', types, factorial),
  }),
  ofFloat('gamma', 'The gamma function: for a whole number, the factorial of one less.', '5', '24.0', gamma, NOT_ZERO),
  ofFloat('lgamma', 'The natural logarithm of the magnitude of `gamma`.', '2', '0.0', logGamma, NOT_ZERO),
  scalar({
    name: 'random',
    signatures: ['→ DOUBLE'],
    description: 'A random number from 0 up to 1.',
    example: ['random() < 1', 'true'],
    volatility: 'volatile',
    apply: Math.random,
    emit: (call) => ({ lane: 'f64', value: call.callOut(Math.random, []) }),
  }),
];
