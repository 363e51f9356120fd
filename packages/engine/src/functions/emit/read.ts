/** Reads text in its plainest forms. Any other form is deferred. */
import { boundsOf, limitsOf } from '../../types/bounds.ts';
import { MICROS_PER_SECOND } from '../../types/calendar.ts';
import { EXACT_DOUBLE } from '../../types/cast.ts';
import { powerOfTen } from '../../types/integer.ts';
import { isExactType, type SqlType, scaleOf } from '../../types/type.ts';
import { type IntegerScalar, type Scalar, type TextScalar, withBounds } from '../../vector/scalar.ts';
import { f64, type I32, type I64, i32, i64, type Local } from '../../wasm/index.ts';
import type { EmitContext } from '../function.ts';
import { Calendar, DATE_LIMITS, TIMESTAMP_LIMITS } from './calendar.ts';
import { Integers, type Term } from './integers.ts';
import { byteAt, MINUS, POINT, ZERO } from './text.ts';

const MAX_DIGITS = 18;

/** Reads `-12.5` as the digits 125 and the unit 10. */
function readNumber(call: EmitContext, { address, length }: TextScalar): { isNegative: I32; digits: I64; unit: I64 } {
  const { code } = call;
  const isNegative = code.let(i32.eq(byteAt(address, 0), MINUS));
  call.deferIf(i32.or(i32.leU(length, isNegative), i32.gtU(length, MAX_DIGITS)));
  const [digits, unit] = [code.let(i64.const(0)), code.let(i64.const(0))];
  const isOther = code.let(i32.eq(byteAt(address, isNegative), POINT));
  code.for(isNegative, length, (position) => {
    const byte = code.let(byteAt(address, position));
    code.if(
      i32.and(i32.eq(byte, POINT), i64.eqz(unit)),
      () => unit.set(1),
      () => {
        isOther.set(i32.or(isOther, i32.gtU(i32.sub(byte, ZERO), 9)));
        digits.set(i64.add(i64.mul(digits, 10), i64.extendU(i32.sub(byte, ZERO))));
        unit.set(i64.mul(unit, 10));
      },
    );
  });
  call.deferIf(isOther);
  return { isNegative, digits, unit: code.let(i64.select(i64.eqz(unit), 1, unit)) };
}

/** The quotient of two floats that are exact is the float nearest to the number. */
function readDouble(call: EmitContext, text: TextScalar): Scalar {
  const { isNegative, digits, unit } = readNumber(call, text);
  call.deferIf(i64.gt(digits, EXACT_DOUBLE));
  const size = call.code.let(f64.div(f64.fromI64(digits), f64.fromI64(unit)));
  return { lane: 'f64', value: f64.select(isNegative, f64.neg(size), size) };
}

function readExact(call: EmitContext, text: TextScalar, type: SqlType): Scalar {
  const { isNegative, digits, unit } = readNumber(call, text);
  const wanted = powerOfTen(scaleOf(type));
  call.deferIf(i64.gt(unit, wanted));
  const integers = new Integers(call);
  const limit = powerOfTen(MAX_DIGITS);
  const signed = integers.keep({
    lane: 'i64',
    value: i64.select(isNegative, i64.sub(0, digits), digits),
    bounds: boundsOf(-limit, limit),
  });
  const factor =
    wanted === 1n ? 1 : integers.keep({ lane: 'i64', value: i64.divU(wanted, unit), bounds: boundsOf(1n, wanted) });
  return withBounds(integers.multiply(signed, factor, limitsOf(type)), limitsOf(type));
}

/** Reads as many digits as there are at `position`, within limits, and moves it past them. */
function readField(
  call: EmitContext,
  text: TextScalar,
  position: Local<'i32'>,
  [fewest, most]: readonly number[],
): IntegerScalar {
  const { code } = call;
  const [start, value] = [code.let(position), code.let(i32.const(0))];
  code.for(0, most, (_, ended) => {
    const digit = code.let(i32.sub(byteAt(text.address, position), ZERO));
    code.branch(ended, i32.or(i32.geU(position, text.length), i32.gtU(digit, 9)));
    value.set(i32.add(i32.mul(value, 10), digit));
    code.increment(position);
  });
  call.deferIf(i32.ltU(i32.sub(position, start), fewest));
  return { lane: 'i32', value, bounds: boundsOf(0n, powerOfTen(most) - 1n) };
}

/**
 * Reads a DATE or TIMESTAMP in a format of `strptime`. Returns undefined if the format has a code that is not a plain
 * number, or starts or ends with anything else.
 */
export function readMoment(
  call: EmitContext,
  text: TextScalar,
  format: string,
  to: SqlType,
): IntegerScalar | undefined {
  if (!/^%[YmdHMS](?:[ -$&-~]*%[YmdHMS])*$/.test(format)) return undefined;
  const calendar = new Calendar(call);
  const { code } = call;
  const position = code.let(i32.const(0));
  const fields: Record<string, Term> = { Y: 1900, m: 1, d: 1, H: 0, M: 0, S: 0 };
  for (const [character, letter] of format.matchAll(/%(.)|./g)) {
    if (letter) {
      fields[letter] = readField(call, text, position, letter === 'Y' ? [4, 4] : [1, 2]);
      continue;
    }
    call.deferIf(i32.ne(byteAt(text.address, position), character.charCodeAt(0)));
    code.increment(position);
  }
  call.deferIf(i32.ne(position, text.length));
  const days = calendar.dateFrom(fields.Y, fields.m, fields.d);
  if (to.kind === 'date') return withBounds(days, DATE_LIMITS);
  const below = (field: Term, limit: bigint): IntegerScalar => calendar.add(field, 0, boundsOf(0n, limit - 1n));
  const minutes = calendar.linear(below(fields.H, 24n), 60, below(fields.M, 60n));
  const micros = calendar.multiply(calendar.linear(minutes, 60, below(fields.S, 60n)), MICROS_PER_SECOND);
  return withBounds(calendar.timestampOf(days, micros), TIMESTAMP_LIMITS);
}

export function emitRead(call: EmitContext, text: TextScalar, to: SqlType): Scalar | undefined {
  if (to.kind === 'double') return readDouble(call, text);
  if (to.kind === 'date') return readMoment(call, text, '%Y-%m-%d', to);
  if (to.kind === 'timestamp') return readMoment(call, text, '%Y-%m-%d %H:%M:%S', to);
  return isExactType(to) && scaleOf(to) <= MAX_DIGITS ? readExact(call, text, to) : undefined;
}
