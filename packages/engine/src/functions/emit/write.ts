/** Dates and times as text, put together from pieces that are looked up in small tables. */
import { boundsOf } from '../../types/bounds.ts';
import { DAY_NAMES, MICROS_PER_SECOND, MONTH_NAMES } from '../../types/calendar.ts';
import { padded } from '../../types/format.ts';
import { isZoned, type SqlType, VARCHAR } from '../../types/type.ts';
import { asI32, asI64, type IntegerScalar, type TextScalar } from '../../vector/scalar.ts';
import { element, i32, i64 } from '../../wasm/index.ts';
import type { EmitContext } from '../function.ts';
import { Calendar } from './calendar.ts';
import { byteAt, concatenate, numberToText, ZERO } from './text.ts';

const TWO_DIGITS = Array.from({ length: 100 }, (_, number) => padded(number));

/** One of some short ASCII texts. Each entry of the table is a byte for the length, and then the padded text. */
function lookUp(call: EmitContext, texts: readonly string[], index: IntegerScalar): TextScalar {
  const width = Math.max(...texts.map(({ length }) => length));
  const table = call.literal(
    texts.map((text) => String.fromCharCode(text.length) + text.padEnd(width)).join(''),
    VARCHAR,
  ) as TextScalar;
  const entry = call.code.let(element(table.address, asI32(index), width + 1));
  return { lane: 'text', address: i32.add(entry, 1), length: byteAt(entry, 0) };
}

/** Writes a DATE or TIMESTAMP in a format of `strftime`, or returns undefined if the format has a rarer code. */
export function emitMomentText(
  call: EmitContext,
  x: IntegerScalar,
  type: SqlType,
  format: string,
): TextScalar | undefined {
  const calendar = new Calendar(call);
  const days = calendar.dateOf(x, type);
  const { year, month, day } = calendar.civil(days);
  const seconds = calendar.floorDivide(calendar.timeOf(x, type), MICROS_PER_SECOND);
  const digits = (number: IntegerScalar): TextScalar => lookUp(call, TWO_DIGITS, number);
  const name = (names: readonly string[], index: IntegerScalar, length?: number): TextScalar =>
    lookUp(
      call,
      names.map((each) => each.slice(0, length)),
      index,
    );
  const writers: Record<string, () => TextScalar | TextScalar[]> = {
    '%Y'() {
      const usual = calendar.fit(year, boundsOf(1n, 9999n));
      return [digits(calendar.floorDivide(usual, 100)), digits(calendar.floorModulo(usual, 100))];
    },
    '%m': () => digits(month),
    '%d': () => digits(day),
    '%H': () => digits(calendar.floorDivide(seconds, 3600)),
    '%M': () => digits(calendar.floorModulo(calendar.floorDivide(seconds, 60), 60)),
    '%S': () => digits(calendar.floorModulo(seconds, 60)),
    '%a': () => name(DAY_NAMES, calendar.weekday(days), 3),
    '%A': () => name(DAY_NAMES, calendar.weekday(days)),
    '%b': () => name(MONTH_NAMES, calendar.subtract(month, 1), 3),
    '%B': () => name(MONTH_NAMES, calendar.subtract(month, 1)),
  };
  const parts = format.match(/%.?|[^%]+/gs);
  if (!parts || parts.some((part) => part.startsWith('%') && !writers[part])) return undefined;
  return concatenate(
    call,
    parts.flatMap((part) => (part.startsWith('%') ? writers[part]() : (call.literal(part, VARCHAR) as TextScalar))),
  );
}

/** The fraction of a second has no zeros at its end, and no point if it has no digits. */
export function emitTimestampText(call: EmitContext, x: IntegerScalar, type: SqlType): TextScalar {
  const { code } = call;
  const whole = emitMomentText(call, x, type, '%Y-%m-%d %H:%M:%S') as TextScalar;
  const micros = asI64(new Calendar(call).floorModulo(x, MICROS_PER_SECOND));
  const { address, length } = numberToText(call, micros, 6, false);
  const kept = code.let(i32.select(i64.eqz(micros), 0, length));
  code.if(kept, () => code.while(i32.eq(byteAt(address, i32.sub(kept, 1)), ZERO), () => code.increment(kept, -1)));
  const zone = isZoned(type) ? [call.literal('+00', VARCHAR) as TextScalar] : [];
  return concatenate(call, [whole, { lane: 'text', address, length: kept }, ...zone]);
}
