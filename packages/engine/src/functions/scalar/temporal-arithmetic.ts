/** The operators `+`, `-`, `*` and `/` on dates, times and intervals. */
import { DatabaseError } from '../../errors.ts';
import { BOUNDS_32, BOUNDS_64 } from '../../types/bounds.ts';
import { addMonths, checkedDate, dateOf, MICROS_PER_DAY, timeOf, timestampOf } from '../../types/calendar.ts';
import { roundHalfEven } from '../../types/integer.ts';
import { checkedInterval, DAYS_PER_MONTH, multiplyInterval } from '../../types/interval.ts';
import type { SqlType } from '../../types/type.ts';
import type { Interval, Value } from '../../types/value.ts';
import { asI32, asI64, type IntegerScalar, type IntervalScalar, type Scalar } from '../../vector/scalar.ts';
import { i32, i64 } from '../../wasm/index.ts';
import type { Implementation } from '../define.ts';
import { Calendar, DATE_LIMITS, TIMESTAMP_LIMITS } from '../emit/calendar.ts';
import type { Term } from '../emit/integers.ts';
import type { CallTypes, EmitContext } from '../function.ts';

const SECONDS_PER_DAY = 86_400;

export function addInterval(timestamp: bigint, { months, days, micros }: Interval): bigint {
  return timestampOf(addMonths(dateOf(timestamp), months) + days, timeOf(timestamp) + micros);
}

function signed({ months, days, micros }: Interval, sign: number): Interval {
  return { months: sign * months, days: sign * days, micros: BigInt(sign) * micros };
}

/** Fractions spill from months into days and from days into microseconds, rounded to six places as in PostgreSQL. */
export function scaleInterval(interval: Interval, factor: number): Interval {
  const sixPlaces = (value: number): number => roundHalfEven(value * 1e6) / 1e6;
  const [months, days] = [interval.months * factor, interval.days * factor];
  const spilledDays = sixPlaces((months % 1) * DAYS_PER_MONTH);
  const seconds = sixPlaces(((days % 1) + spilledDays - Math.trunc(spilledDays)) * SECONDS_PER_DAY);
  const micros = roundHalfEven(Number(interval.micros) * factor + (seconds % SECONDS_PER_DAY) * 1e6);
  if (!Number.isFinite(micros)) throw new DatabaseError('outOfRange', 'The interval is out of range');
  const wholeDays = Math.trunc(days) + Math.trunc(spilledDays) + Math.trunc(seconds / SECONDS_PER_DAY);
  return checkedInterval(Math.trunc(months), wholeDays, BigInt(micros));
}

/** The operand that the other is added to: the date of a date and a time, the time of a time and an interval. */
function basePosition(parameters: readonly SqlType[]): number {
  const rank = ({ kind }: SqlType): number => ['interval', 'time', 'date', 'timestamp'].indexOf(kind);
  return rank(parameters[1]) > rank(parameters[0]) ? 1 : 0;
}

function shifter(base: SqlType, offset: SqlType, sign: number): Implementation {
  if (offset.kind === 'integer') return (days: number, count: number) => checkedDate(days + sign * count);
  if (offset.kind === 'time') return timestampOf;
  if (offset.kind === 'date') return (a: number, b: number) => BigInt(a - b);
  if (offset.kind === 'timestamp') {
    return (a: bigint, b: bigint) => checkedInterval(0, Number((a - b) / MICROS_PER_DAY), (a - b) % MICROS_PER_DAY);
  }
  if (base.kind === 'time') return (time: bigint, { micros }: Interval) => timeOf(time + BigInt(sign) * micros);
  if (base.kind === 'date') return (days: number, by: Interval) => addInterval(timestampOf(days), signed(by, sign));
  if (base.kind === 'timestamp') return (timestamp: bigint, by: Interval) => addInterval(timestamp, signed(by, sign));
  return (a: Interval, b: Interval) =>
    checkedInterval(a.months + sign * b.months, a.days + sign * b.days, a.micros + BigInt(sign) * b.micros);
}

/** `sign` is 1 to add and -1 to subtract. */
export function prepareShift({ parameters }: CallTypes, sign: number): Implementation {
  if (parameters.length === 1) return (interval: Interval) => multiplyInterval(interval, BigInt(sign));
  const base = basePosition(parameters);
  const shift = shifter(parameters[base], parameters[1 - base], sign);
  return base === 0 ? shift : (offset: never, value: never) => shift(value, offset);
}

export function prepareIntervalProduct({ parameters }: CallTypes): Implementation {
  const position = parameters[0].kind === 'interval' ? 0 : 1;
  return (...values: Value[]) => {
    const [interval, factor] = [values[position] as Interval, values[1 - position] as number | bigint];
    return typeof factor === 'bigint' ? multiplyInterval(interval, factor) : scaleInterval(interval, factor);
  };
}

function emitAddInterval(call: EmitContext, base: number, sign: number): Scalar {
  const calendar = new Calendar(call);
  const type = call.types.parameters[base];
  const moment = call.arguments[base] as IntegerScalar;
  const start = type.kind === 'date' ? calendar.timestampOf(moment) : moment;
  const constant = call.constants[1 - base] as Interval | undefined;
  const plus = (timestamp: Term, days: Term, micros: Term): IntegerScalar =>
    calendar[sign > 0 ? 'add' : 'subtract'](timestamp, calendar.linear(days, MICROS_PER_DAY, micros), TIMESTAMP_LIMITS);
  if (!constant) {
    const { months, days, micros } = call.arguments[1 - base] as IntervalScalar;
    call.deferIf(i32.ne(months, 0));
    return plus(
      start,
      { lane: 'i32', value: days, bounds: BOUNDS_32 },
      { lane: 'i64', value: micros, bounds: BOUNDS_64 },
    );
  }
  if (constant.months === 0) return plus(start, constant.days, constant.micros);
  const days = calendar.addMonths(calendar.dateOf(moment, type), sign * constant.months);
  return plus(calendar.linear(days, MICROS_PER_DAY, calendar.timeOf(moment, type)), constant.days, constant.micros);
}

export function emitShift(call: EmitContext, sign: number): Scalar | undefined {
  const { parameters, result } = call.types;
  if (parameters.length === 1 || result.kind === 'time') return undefined;
  const calendar = new Calendar(call);
  const base = basePosition(parameters);
  const [a, b] = [call.arguments[base], call.arguments[1 - base]] as IntegerScalar[];
  switch (parameters[1 - base].kind) {
    case 'integer':
      return calendar[sign > 0 ? 'add' : 'subtract'](a, b, DATE_LIMITS);
    case 'date':
      return calendar.subtract(a, b);
    case 'time':
      return calendar.timestampOf(a, b);
    case 'timestamp': {
      const difference = calendar.subtract(a, b);
      const days = asI32(calendar.truncateDivide(difference, MICROS_PER_DAY));
      return { lane: 'interval', months: i32.const(0), days, micros: i64.rem(asI64(difference), MICROS_PER_DAY) };
    }
    default:
      return result.kind === 'timestamp' ? emitAddInterval(call, base, sign) : undefined;
  }
}
