/** Casts from text in its plainest forms. Any other form is deferred to `types/parse.ts`. */
import { boundsOf, limitsOf } from '../../types/bounds.ts';
import { EXACT_DOUBLE } from '../../types/cast.ts';
import { powerOfTen } from '../../types/integer.ts';
import { isExactType, type SqlType, scaleOf } from '../../types/type.ts';
import { type IntegerScalar, type Scalar, type TextScalar, withBounds } from '../../vector/scalar.ts';
import { f64, type I32, type I64, i32, i64 } from '../../wasm/index.ts';
import type { EmitContext } from '../function.ts';
import { Calendar, DATE_LIMITS } from './calendar.ts';
import { Integers } from './integers.ts';
import { byteAt } from './text.ts';

const [MINUS, POINT, ZERO] = [0x2d, 0x2e, 0x30];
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

/** Reads `YYYY-MM-DD`. */
function readDate(call: EmitContext, { address, length }: TextScalar): IntegerScalar {
  const calendar = new Calendar(call);
  call.deferIf(i32.ne(length, 10));
  call.deferIf(i32.or(i32.ne(byteAt(address, 4), MINUS), i32.ne(byteAt(address, 7), MINUS)));
  const field = (...positions: number[]): IntegerScalar =>
    positions
      .map((position) =>
        calendar.subtract(
          { lane: 'i32', value: byteAt(address, position), bounds: boundsOf(0n, 255n) },
          ZERO,
          boundsOf(0n, 9n),
        ),
      )
      .reduce((number, digit) => calendar.linear(number, 10, digit));
  const month = calendar.linear(field(0, 1, 2, 3), 12, calendar.subtract(field(5, 6), 1, boundsOf(0n, 11n)));
  const days = calendar.add(calendar.startOfMonth(month), calendar.subtract(field(8, 9), 1, boundsOf(0n, 30n)));
  call.deferIf(calendar.test('ge', days, calendar.startOfMonth(calendar.add(month, 1))));
  return withBounds(days, DATE_LIMITS);
}

export function emitRead(call: EmitContext, text: TextScalar, to: SqlType): Scalar | undefined {
  if (to.kind === 'double') return readDouble(call, text);
  if (to.kind === 'date') return readDate(call, text);
  return isExactType(to) && scaleOf(to) <= MAX_DIGITS ? readExact(call, text, to) : undefined;
}
