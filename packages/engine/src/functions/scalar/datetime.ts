/** The functions that make, convert, read and write dates and times. */
import { DatabaseError } from '../../errors.ts';
import { holds } from '../../types/bounds.ts';
import {
  checkedDate,
  civilFromDays,
  DAY_NAMES,
  dateOf,
  daysFromCivil,
  daysInMonth,
  MICROS_PER_DAY,
  MICROS_PER_MINUTE,
  MONTH_NAMES,
  timeOf,
  timestampOf,
  validDate,
  weekdayOf,
} from '../../types/calendar.ts';
import { intervalMicros } from '../../types/interval.ts';
import { timeZone } from '../../types/time-zone.ts';
import { BIGINT, isZoned, TIMESTAMP, TIMESTAMPTZ } from '../../types/type.ts';
import type { Interval, Value } from '../../types/value.ts';
import { type FloatScalar, type IntegerScalar, type Scalar, type TextScalar, withBounds } from '../../vector/scalar.ts';
import { f64 } from '../../wasm/index.ts';
import { type Implementation, rememberLast, scalar } from '../define.ts';
import { Calendar, DATE_LIMITS, TIMESTAMP_LIMITS } from '../emit/calendar.ts';
import { nearestInteger } from '../emit/floats.ts';
import { readMoment } from '../emit/read.ts';
import { emitMomentText } from '../emit/write.ts';
import type { EmitContext, ScalarFunction } from '../function.ts';
import { stepwiseIn } from '../monotonicity.ts';
import { signature } from '../signature.ts';
import { timestampReader, timestampWriter, writesOnlyDate } from './date-format.ts';
import { wholeMicros } from './interval.ts';
import { asTimestamp } from './truncation.ts';

type Moment = number | bigint;

const daysOf = (moment: Moment): number => (typeof moment === 'number' ? moment : dateOf(moment));

function makeDate(year: Moment, month?: bigint, day?: bigint): number {
  const days = month === undefined ? checkedDate(Number(year)) : validDate(Number(year), Number(month), Number(day));
  if (days === undefined) throw new DatabaseError('datetimeOverflow', `There is no date ${year}-${month}-${day}`);
  return days;
}

function makeTime(hour: bigint, minute: bigint, seconds: number): bigint {
  const micros = (hour * 60n + minute) * MICROS_PER_MINUTE + wholeMicros(seconds * 1e6);
  if (hour >= 0n && minute >= 0n && minute < 60n && seconds >= 0 && seconds <= 60 && micros <= MICROS_PER_DAY)
    return micros;
  throw new DatabaseError('datetimeOverflow', `There is no time ${hour}:${minute}:${seconds}`);
}

function clockReading(
  name: string,
  type: string,
  description: string,
  read: (instant: bigint) => Value,
): ScalarFunction {
  return scalar({
    name,
    signatures: [`→ ${type}`],
    description,
    example: [`${name.split(',')[0]}() IS NULL`, 'false'],
    volatility: 'stable',
    total: true,
    apply: () => read(BigInt(Date.now()) * 1000n),
  });
}

/** Counts in units of `multiplier / divisor` microseconds. */
function epochCounter(multiplier: bigint, divisor: bigint): (value: Moment | Interval) => bigint {
  return (value) => {
    const count = ((typeof value === 'object' ? intervalMicros(value) : asTimestamp(value)) * multiplier) / divisor;
    if (!holds(BIGINT, count)) throw new DatabaseError('outOfRange', 'Overflow: the count is out of range for BIGINT');
    return count;
  };
}

const COUNTABLE = ['TIMESTAMP', 'DATE', 'TIME', 'INTERVAL'].map((type) => `${type} → BIGINT`);

function timestampParser(onFailure: (text: string, format: string) => null): Implementation {
  const readerOf = rememberLast(timestampReader);
  return (text: string, format: string) => readerOf(format)(text) ?? onFailure(text, format);
}

function emitFormatted(call: EmitContext, format: Value | undefined): Scalar | undefined {
  return typeof format === 'string'
    ? emitMomentText(call, call.arguments[0] as IntegerScalar, call.types.parameters[0], format)
    : undefined;
}

function emitParsed(call: EmitContext): Scalar | undefined {
  const [, format] = call.constants;
  return typeof format === 'string' ? readMoment(call, call.arguments[0] as TextScalar, format, TIMESTAMP) : undefined;
}

const PARSED_TIMESTAMP = [
  signature('VARCHAR, VARCHAR → TIMESTAMP', (types, [, { constant }]) =>
    /%z/i.test(String(constant)) ? { ...types, result: TIMESTAMPTZ } : types,
  ),
];

export const DATETIME_FUNCTIONS = [
  clockReading(
    'now, current_timestamp, get_current_timestamp, transaction_timestamp',
    'TIMESTAMPTZ',
    'The instant at which the statement began.',
    BigInt,
  ),
  clockReading('current_localtimestamp, localtimestamp', 'TIMESTAMP', 'The date and time in UTC.', BigInt),
  clockReading('today, current_date', 'DATE', 'The date in UTC.', dateOf),
  clockReading(
    'get_current_time, current_time, current_localtime, localtime',
    'TIME',
    'The time of day in UTC.',
    timeOf,
  ),
  scalar({
    name: 'date',
    signatures: ['TIMESTAMP', 'DATE', 'VARCHAR'].map((type) =>
      signature(`${type} → DATE`, ({ result }) => ({ parameters: [result], result })),
    ),
    description: 'The value cast to DATE.',
    example: ["date('2026-03-01 12:00:00')", '2026-03-01'],
    total: true,
    apply: (days: number) => days,
    emit: (call) => call.arguments[0],
    monotonicity: stepwiseIn(0),
  }),
  scalar({
    name: 'make_date',
    signatures: ['BIGINT, BIGINT, BIGINT → DATE', 'INTEGER → DATE'],
    description: 'The date of a year, month and day, or of a number of days since 1970.',
    example: ['make_date(2026, 3, 1)', '2026-03-01'],
    apply: makeDate,
    emit(call) {
      const [year, month, day] = call.arguments as IntegerScalar[];
      return month && withBounds(new Calendar(call).dateFrom(year, month, day), DATE_LIMITS);
    },
  }),
  scalar({
    name: 'make_time',
    signatures: ['BIGINT, BIGINT, DOUBLE → TIME'],
    description: 'The time of an hour, minute and second.',
    example: ['make_time(13, 5, 1.5)', '13:05:01.5'],
    apply: makeTime,
  }),
  scalar({
    name: 'make_timestamp',
    signatures: ['BIGINT, BIGINT, BIGINT, BIGINT, BIGINT, DOUBLE → TIMESTAMP', 'BIGINT → TIMESTAMP'],
    description: 'The timestamp of its six fields, or of a number of microseconds since 1970.',
    example: ['make_timestamp(2026, 3, 1, 13, 5, 0)', '2026-03-01 13:05:00'],
    apply: (first: bigint, month: bigint | undefined, day: bigint, hour: bigint, minute: bigint, seconds: number) =>
      month === undefined
        ? timestampOf(0, first)
        : timestampOf(makeDate(first, month, day), makeTime(hour, minute, seconds)),
  }),
  scalar({
    name: 'to_timestamp',
    signatures: ['DOUBLE → TIMESTAMPTZ'],
    description: 'The instant that many seconds after the start of 1970.',
    example: ["to_timestamp(86400) AT TIME ZONE 'UTC'", '1970-01-02 00:00:00'],
    apply: (seconds: number) => timestampOf(0, wholeMicros(seconds * 1e6)),
    emit: (call) => nearestInteger(call, f64.mul((call.arguments[0] as FloatScalar).value, 1e6), TIMESTAMP_LIMITS),
  }),
  scalar({
    name: 'epoch_ms, make_timestamp_ms',
    signatures: [...COUNTABLE, 'BIGINT → TIMESTAMP'],
    description: 'The milliseconds since 1970, or the timestamp of such a number.',
    example: ['epoch_ms(1500)', '1970-01-01 00:00:01.5'],
    prepare: ({ result }) =>
      result.kind === 'timestamp' ? (count: bigint) => timestampOf(0, count * 1000n) : epochCounter(1n, 1000n),
    emit(call) {
      const x = call.arguments[0] as IntegerScalar;
      const { kind } = call.types.parameters[0];
      if (kind === 'bigint') return new Calendar(call).multiply(x, 1000, TIMESTAMP_LIMITS);
      return kind === 'timestamp' ? new Calendar(call).truncateDivide(x, 1000n) : undefined;
    },
  }),
  scalar({
    name: 'epoch_us',
    signatures: COUNTABLE,
    description: 'The microseconds since 1970.',
    example: ["epoch_us(TIMESTAMP '1970-01-01 00:00:01')", '1000000'],
    apply: epochCounter(1n, 1n),
  }),
  scalar({
    name: 'epoch_ns',
    signatures: COUNTABLE,
    description: 'The nanoseconds since 1970.',
    example: ["epoch_ns(TIMESTAMP '1970-01-01 00:00:01')", '1000000000'],
    apply: epochCounter(1000n, 1n),
  }),
  scalar({
    name: 'last_day',
    signatures: ['TIMESTAMP → DATE', 'DATE → DATE'],
    description: 'The last day of the month.',
    example: ["last_day(DATE '2024-02-10')", '2024-02-29'],
    ignoresTime: () => true,
    apply(moment: Moment) {
      const { year, month } = civilFromDays(daysOf(moment));
      return checkedDate(daysFromCivil(year, month + 1, 0));
    },
  }),
  scalar({
    name: 'days_in_month',
    signatures: ['TIMESTAMP → BIGINT', 'DATE → BIGINT'],
    description: 'The number of days in the month.',
    example: ["days_in_month(DATE '2024-02-10')", '29'],
    ignoresTime: () => true,
    apply(moment: Moment) {
      const { year, month } = civilFromDays(daysOf(moment));
      return BigInt(daysInMonth(year, month));
    },
  }),
  scalar({
    name: 'dayname',
    signatures: ['TIMESTAMP → VARCHAR', 'DATE → VARCHAR'],
    description: 'The English name of the day of the week.',
    example: ["dayname(DATE '2026-03-01')", 'Sunday'],
    ignoresTime: () => true,
    total: true,
    apply: (moment: Moment) => DAY_NAMES[weekdayOf(daysOf(moment))],
    emit: (call) => emitFormatted(call, '%A'),
  }),
  scalar({
    name: 'monthname',
    signatures: ['TIMESTAMP → VARCHAR', 'DATE → VARCHAR'],
    description: 'The English name of the month.',
    example: ["monthname(DATE '2026-03-01')", 'March'],
    ignoresTime: () => true,
    total: true,
    apply: (moment: Moment) => MONTH_NAMES[civilFromDays(daysOf(moment)).month - 1],
    emit: (call) => emitFormatted(call, '%B'),
  }),
  scalar({
    name: 'strftime',
    signatures: [
      'TIMESTAMP, VARCHAR → VARCHAR',
      'DATE, VARCHAR → VARCHAR',
      'VARCHAR, TIMESTAMP → VARCHAR',
      'VARCHAR, DATE → VARCHAR',
    ],
    description:
      'Writes a moment in a format with the codes `%a %A %b %B %c %d %f %g %G %H %I %j %m %M %n %p %S %T %u %U %V %w %W %x %X %y %Y %z %Z`. `%-d` drops leading zeros.',
    example: ["strftime(DATE '2026-03-01', '%-d %b %Y')", '1 Mar 2026'],
    prepare({ parameters }) {
      const writerOf = rememberLast((format: string) => timestampWriter(format, parameters.some(isZoned) ? 'UTC' : ''));
      const write = (moment: Moment, format: string): string =>
        writerOf(format)(typeof moment === 'number' ? BigInt(moment) * MICROS_PER_DAY : moment);
      return (first: never, second: never) =>
        typeof second === 'string' ? write(first, second) : write(second, first);
    },
    emit: (call) => emitFormatted(call, call.constants[1]),
    ignoresTime: (constants) => constants.some((format) => typeof format === 'string' && writesOnlyDate(format)),
  }),
  scalar({
    name: 'strptime',
    signatures: PARSED_TIMESTAMP,
    description:
      'Reads a moment in a format with the codes of `strftime`, except the week and weekday numbers. `%Z` reads the name of a zone.',
    example: ["strptime('1/3/26', '%d/%m/%y')", '2026-03-01 00:00:00'],
    prepare: () =>
      timestampParser((text, format) => {
        throw new DatabaseError('invalidDatetime', `'${text}' is not a moment in the format '${format}'`);
      }),
    emit: emitParsed,
  }),
  scalar({
    name: 'try_strptime',
    signatures: PARSED_TIMESTAMP,
    description: 'Like `strptime`, but NULL for text that does not fit.',
    example: ["try_strptime('soon', '%Y')", 'NULL'],
    nulls: 'partial',
    prepare: () => timestampParser(() => null),
    emit: emitParsed,
  }),
  scalar({
    name: 'timezone',
    signatures: [
      signature('VARCHAR, TIMESTAMP → TIMESTAMP', (types) => ({
        ...types,
        result: isZoned(types.result) ? TIMESTAMP : TIMESTAMPTZ,
      })),
    ],
    description:
      'The instant at which the clocks of a zone show a TIMESTAMP, or what they show at a TIMESTAMPTZ. Also written `AT TIME ZONE`.',
    example: ["TIMESTAMPTZ '2026-03-01 12:00:00+00' AT TIME ZONE 'Asia/Kolkata'", '2026-03-01 17:30:00'],
    prepare({ result }) {
      const zoneOf = rememberLast(timeZone);
      return (name: string, timestamp: bigint) =>
        isZoned(result) ? zoneOf(name).toInstant(timestamp) : zoneOf(name).toLocal(timestamp);
    },
  }),
];
