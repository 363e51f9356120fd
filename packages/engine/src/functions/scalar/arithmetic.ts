/** Addition, subtraction and multiplication. A DECIMAL operand keeps its own scale until the operator needs another. */
import { DatabaseError } from '../../errors.ts';
import { BOUNDS_128, limitsOf } from '../../types/bounds.ts';
import { magnitude, powerOfTen } from '../../types/integer.ts';
import {
  asDecimal,
  type DecimalType,
  decimal,
  isExactType,
  isFloatType,
  isNumericType,
  MAX_PRECISION,
  type SqlType,
  scaleOf,
} from '../../types/type.ts';
import type { Interval } from '../../types/value.ts';
import type { IntegerScalar, Scalar } from '../../vector/scalar.ts';
import { f64 } from '../../wasm/index.ts';
import { type Implementation, scalar } from '../define.ts';
import { onFloats } from '../emit/floats.ts';
import { Integers } from '../emit/integers.ts';
import type { ArgumentInfo, CallTypes, EmitContext, Monotonicity, Signature } from '../function.ts';
import { decreasing, increasing, varyingArgument } from '../monotonicity.ts';
import { signature } from '../signature.ts';
import { approximately, exactly } from './exact.ts';
import { emitShift, prepareIntervalProduct, prepareShift } from './temporal-arithmetic.ts';

const MAX_PRECISION_64 = 18;

export const FLOAT_OPERANDS = ['DOUBLE, DOUBLE → DOUBLE', 'REAL, REAL → REAL'];
export const ONE_NUMBER = ['INT → INT', 'DECIMAL → DECIMAL', 'DOUBLE → DOUBLE', 'REAL → REAL'];

/** An integer operand beside a DECIMAL keeps its type, so that the call needs no cast. */
export function decimalOperands(resultOf: (a: DecimalType, b: DecimalType) => SqlType | undefined): Signature {
  return signature('DECIMAL, DECIMAL → DECIMAL', ({ parameters }, argumentInfos) => {
    const result = resultOf(asDecimal(parameters[0]), asDecimal(parameters[1]));
    return (
      result && {
        result,
        parameters: argumentInfos.map(({ type }, index) => (isExactType(type) ? type : parameters[index])),
      }
    );
  });
}

/** Operands that fit in 64 bits give a result that does, at the price of a check. */
function limitedDecimal(precision: number, scale: number, a: DecimalType, b: DecimalType): DecimalType {
  const isNarrow = Math.max(a.precision, b.precision) <= MAX_PRECISION_64;
  return decimal(Math.min(precision, isNarrow ? MAX_PRECISION_64 : MAX_PRECISION), scale);
}

const DECIMAL_SUM = decimalOperands((a, b) => {
  const scale = Math.max(a.scale, b.scale);
  return limitedDecimal(Math.max(a.precision - a.scale, b.precision - b.scale) + scale + 1, scale, a, b);
});

const DECIMAL_PRODUCT = decimalOperands((a, b) => {
  const [precision, scale] = [a.precision + b.precision, a.scale + b.scale];
  if (scale > MAX_PRECISION) {
    throw new DatabaseError(
      'outOfRange',
      `The product needs a scale of ${scale}, and DECIMAL has at most ${MAX_PRECISION}`,
      {
        hint: 'Cast an operand to DOUBLE, or to a DECIMAL with a smaller scale.',
      },
    );
  }
  return scale < MAX_PRECISION_64
    ? limitedDecimal(precision, scale, a, b)
    : decimal(Math.min(precision, MAX_PRECISION), scale);
});

/** What each operand is multiplied by to reach the result's scale. */
export function scaleFactors({ parameters, result }: CallTypes): bigint[] {
  return parameters.map((type) => powerOfTen(scaleOf(result) - scaleOf(type)));
}

export function emitRescaled(call: EmitContext): IntegerScalar[] {
  const { parameters, result } = call.types;
  const integers = new Integers(call);
  return parameters.map((type, index) =>
    integers.shiftDigits(call.arguments[index] as IntegerScalar, scaleOf(result) - scaleOf(type)),
  );
}

function isNumeric({ parameters }: CallTypes): boolean {
  return parameters.every(isNumericType);
}

/** With one operand, the sum is that operand or its negation. */
function prepareSum(types: CallTypes, sign: number): Implementation {
  if (!isNumeric(types)) return prepareShift(types, sign);
  if (isFloatType(types.result)) return approximately(types, (a, b) => (b === undefined ? sign * a : a + sign * b));
  const [aFactor, bFactor] = scaleFactors(types);
  return exactly(sign > 0 ? '+' : '-', types, (a, b) => {
    if (b === undefined) return BigInt(sign) * a;
    const terms = [a * aFactor, BigInt(sign) * b * bFactor];
    const tooWide = types.result.kind === 'decimal' && terms.find((term) => magnitude(term) > BOUNDS_128.max);
    return tooWide || terms[0] + terms[1];
  });
}

function emitSum(call: EmitContext, sign: number): Scalar | undefined {
  const { types } = call;
  if (!isNumeric(types)) return emitShift(call, sign);
  const isUnary = call.arguments.length === 1;
  if (isUnary && sign > 0) return call.arguments[0];
  if (isFloatType(types.result)) return onFloats(isUnary ? f64.neg : sign > 0 ? f64.add : f64.sub)(call);
  const [a, b] = isUnary ? [0, ...emitRescaled(call)] : emitRescaled(call);
  return new Integers(call)[sign > 0 ? 'add' : 'subtract'](a, b, limitsOf(types.result));
}

/** NaN stays last whatever is done to it, so no function of a float is decreasing. */
function moving(sign: number, result: SqlType): Monotonicity | undefined {
  if (isFloatType(result)) return sign > 0 ? increasing(false) : undefined;
  return sign > 0 ? increasing(true) : decreasing(true);
}

function sumMonotonicity(
  argumentInfos: readonly ArgumentInfo[],
  result: SqlType,
  sign: number,
): Monotonicity | undefined {
  const position = varyingArgument(argumentInfos);
  if (position === undefined || result.kind === 'time' || argumentInfos[position].type.kind === 'interval')
    return undefined;
  const other = argumentInfos.at(1 - position);
  if (other?.type.kind === 'interval' && (other.constant as Interval).months !== 0) {
    // The last days of a month can land on one day, where their times of day would decide the order.
    return argumentInfos[position].type.kind === 'date' ? increasing(false) : undefined;
  }
  if (typeof other?.constant === 'number' && !Number.isFinite(other.constant)) return undefined;
  return moving(position === argumentInfos.length - 1 ? sign : 1, result);
}

/** For a product or quotient whose other operand is a constant. */
export function scalingMonotonicity(argumentInfos: readonly ArgumentInfo[], result: SqlType): Monotonicity | undefined {
  const position = varyingArgument(argumentInfos);
  if (position === undefined || !isNumericType(result)) return undefined;
  const factor = Number(argumentInfos[1 - position].constant);
  return Number.isFinite(factor) && factor !== 0 ? moving(factor, result) : undefined;
}

export const ARITHMETIC_FUNCTIONS = [
  scalar({
    name: '+, add, date_add',
    signatures: [
      'INT, INT → INT',
      DECIMAL_SUM,
      ...FLOAT_OPERANDS,
      'TIMESTAMP, INTERVAL → TIMESTAMP',
      'DATE, INTERVAL → TIMESTAMP',
      'DATE, INTEGER → DATE',
      'DATE, TIME → TIMESTAMP',
      'TIME, INTERVAL → TIME',
      'INTERVAL, INTERVAL → INTERVAL',
      'INTERVAL, TIMESTAMP → TIMESTAMP',
      'INTERVAL, DATE → TIMESTAMP',
      'INTEGER, DATE → DATE',
      'TIME, DATE → TIMESTAMP',
      'INTERVAL, TIME → TIME',
      ...ONE_NUMBER,
    ],
    description: 'Adds. A number added to a date is days, and adding months stops at the end of a shorter month.',
    example: ["DATE '2024-01-31' + INTERVAL 1 MONTH", '2024-02-29 00:00:00'],
    prepare: (types) => prepareSum(types, 1),
    emit: (call) => emitSum(call, 1),
    monotonicity: (argumentInfos, result) => sumMonotonicity(argumentInfos, result, 1),
  }),
  scalar({
    name: '-, subtract',
    signatures: [
      'INT, INT → INT',
      DECIMAL_SUM,
      ...FLOAT_OPERANDS,
      'DATE, DATE → BIGINT',
      'DATE, INTEGER → DATE',
      'TIMESTAMP, TIMESTAMP → INTERVAL',
      'TIMESTAMP, INTERVAL → TIMESTAMP',
      'DATE, INTERVAL → TIMESTAMP',
      'TIME, INTERVAL → TIME',
      'INTERVAL, INTERVAL → INTERVAL',
      ...ONE_NUMBER,
      'INTERVAL → INTERVAL',
    ],
    description: 'Subtracts or negates. The difference of two dates is days.',
    example: ["DATE '2024-03-01' - DATE '2024-02-01'", '29'],
    prepare: (types) => prepareSum(types, -1),
    emit: (call) => emitSum(call, -1),
    monotonicity: (argumentInfos, result) => sumMonotonicity(argumentInfos, result, -1),
  }),
  scalar({
    name: '*, multiply',
    signatures: [
      'INT, INT → INT',
      DECIMAL_PRODUCT,
      ...FLOAT_OPERANDS,
      'INTERVAL, BIGINT → INTERVAL',
      'INTERVAL, DOUBLE → INTERVAL',
      'BIGINT, INTERVAL → INTERVAL',
      'DOUBLE, INTERVAL → INTERVAL',
    ],
    description: 'Multiplies. The scale of a DECIMAL product is the sum of the two scales.',
    example: ['1.5 * 0.25', '0.375'],
    prepare(types) {
      if (!isNumeric(types)) return prepareIntervalProduct(types);
      return isFloatType(types.result) ? approximately(types, (a, b) => a * b) : exactly('*', types, (a, b) => a * b);
    },
    emit(call) {
      const { result } = call.types;
      if (!isExactType(result)) return isFloatType(result) ? onFloats(f64.mul)(call) : undefined;
      const [a, b] = call.arguments as readonly IntegerScalar[];
      return new Integers(call).multiply(a, b, limitsOf(result));
    },
    monotonicity: scalingMonotonicity,
  }),
];
