import { BOUNDS_64, limitsOf } from '../../types/bounds.ts';
import { MICROS_PER_DAY } from '../../types/calendar.ts';
import { EXACT_DOUBLE } from '../../types/cast.ts';
import { powerOfTen } from '../../types/integer.ts';
import { isFloatType, isIntegerType, type SqlType, scaleOf } from '../../types/type.ts';
import { booleanScalar, type IntegerScalar, isInteger, type Scalar } from '../../vector/scalar.ts';
import { type F64, f64, i64 } from '../../wasm/index.ts';
import type { EmitContext } from '../function.ts';
import { TIMESTAMP_LIMITS } from './calendar.ts';
import { emitRoundHalfAway, floatScalar, nearestInteger } from './floats.ts';
import { Integers, integerToFloat, largestMagnitude } from './integers.ts';
import { emitRead } from './read.ts';
import { numberToText } from './text.ts';
import { emitMomentText, emitTimestampText } from './write.ts';

/** Follows `scaledToDouble`, and leaves it the fractions whose digits need more than 64 bits. */
function scaledToFloat(call: EmitContext, x: IntegerScalar, scale: number): F64 {
  if (scale === 0) return integerToFloat(x);
  const unit = powerOfTen(scale);
  if (largestMagnitude(x.bounds) <= EXACT_DOUBLE) return f64.div(integerToFloat(x), Number(unit));
  const word = new Integers(call).narrow(x);
  const isInexact = i64.gtU(i64.add(word, EXACT_DOUBLE), 2n * EXACT_DOUBLE);
  const result = call.code.let(f64.div(f64.fromI64(word), Number(unit)));
  if (unit <= BOUNDS_64.max) {
    const fraction = f64.div(f64.fromI64(i64.rem(word, unit)), Number(unit));
    call.code.if(isInexact, () => result.set(f64.add(f64.fromI64(i64.div(word, unit)), fraction)));
  }
  return result;
}

function scaledToSingle(call: EmitContext, x: IntegerScalar, scale: number): F64 {
  const value = call.code.let(integerToFloat(x));
  if (scale === 0) return value;
  call.deferIf(f64.gt(f64.abs(value), 2 ** 24));
  return f64.div(value, Math.fround(Number(powerOfTen(scale))));
}

function fromFloat(call: EmitContext, value: F64, to: SqlType): Scalar {
  const { code } = call;
  if (to.kind === 'boolean') return booleanScalar(f64.ne(value, 0));
  if (to.kind === 'real') call.deferIf(f64.gt(f64.abs(value), 3.4e38));
  if (isFloatType(to)) return floatScalar(value, to);
  const scaled = f64.mul(value, Number(powerOfTen(scaleOf(to))));
  return nearestInteger(call, to.kind === 'decimal' ? emitRoundHalfAway(code, scaled) : value, limitsOf(to));
}

function fromInteger(call: EmitContext, x: IntegerScalar, from: SqlType, to: SqlType): Scalar | undefined {
  const integers = new Integers(call);
  switch (to.kind) {
    case 'boolean':
      return integers.indicator('ne', x, 0);
    case 'double':
      return floatScalar(scaledToFloat(call, x, scaleOf(from)), to);
    case 'real':
      return floatScalar(scaledToSingle(call, x, scaleOf(from)), to);
    case 'timestamp':
      return integers.multiply(x, MICROS_PER_DAY, TIMESTAMP_LIMITS);
    case 'date':
      return integers.floorDivide(x, MICROS_PER_DAY);
    case 'time':
      return integers.floorModulo(x, MICROS_PER_DAY);
    case 'varchar':
      if (from.kind === 'date') return emitMomentText(call, x, from, '%Y-%m-%d');
      if (from.kind === 'timestamp') return emitTimestampText(call, x, from);
      if (from.kind === 'decimal')
        return numberToText(call, integers.narrow(x), from.scale, from.precision > from.scale);
      return isIntegerType(from) ? numberToText(call, integers.narrow(x), 0, true) : undefined;
    default:
      return integers.shiftDigits(x, scaleOf(to) - scaleOf(from), limitsOf(to));
  }
}

/** Serves TRY_CAST too, since a row that fails is deferred. */
export function emitCast(call: EmitContext): Scalar | undefined {
  const [x] = call.arguments;
  const {
    parameters: [from],
    result: to,
  } = call.types;
  if (from.kind === to.kind && to.kind !== 'decimal') return x;
  if (x.lane === 'text') return from.kind === 'varchar' ? emitRead(call, x, to) : undefined;
  if (x.lane === 'f64' && to.kind !== 'varchar') return fromFloat(call, x.value, to);
  return isInteger(x) && from.kind !== 'null' ? fromInteger(call, x, from, to) : undefined;
}
