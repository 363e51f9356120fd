/** `date_trunc` and `time_bucket`, which round a moment down to the start of a period. */
import { DatabaseError } from '../../errors.ts';
import { civilFromDays, dateOf, daysFromCivil, MICROS_PER_DAY, timestampOf } from '../../types/calendar.ts';
import { floorDivide, floorModulo } from '../../types/integer.ts';
import { checkedInterval, intervalMicros, multiplyInterval, UNITS, type Unit } from '../../types/interval.ts';
import { type TimeZone, timeZone } from '../../types/time-zone.ts';
import type { Interval, Value } from '../../types/value.ts';
import { type IntegerScalar, withBounds } from '../../vector/scalar.ts';
import { scalar } from '../define.ts';
import { Calendar, TIMESTAMP_LIMITS } from '../emit/calendar.ts';
import { mapBounds } from '../emit/integers.ts';
import type { EmitContext } from '../function.ts';
import { stepwiseIn } from '../monotonicity.ts';
import { signature } from '../signature.ts';
import { findPartName, isoYear, partName } from './parts.ts';
import { addInterval } from './temporal-arithmetic.ts';

/** Weeks, and buckets of a fixed length, count from Monday 2000-01-03. Buckets of months count from 2000-01. */
const FIRST_MONDAY = 10_959n * MICROS_PER_DAY;
const FIRST_MONTH = 2000 * 12;

/** The dates whose midnight a TIMESTAMP can hold. */
const TIMESTAMP_DAYS = mapBounds(TIMESTAMP_LIMITS, (micros) => micros / MICROS_PER_DAY);

const PERIODS_OF_PARTS: Readonly<Record<string, Unit>> = {
  dayofweek: 'day',
  isodow: 'day',
  dayofyear: 'day',
  julian: 'day',
  yearweek: 'week',
  epoch: 'second',
};

export function findPeriod(part: string | undefined = ''): Interval | undefined {
  return UNITS[PERIODS_OF_PARTS[part] ?? (part as Unit)];
}

/** The length of the period that a part names. */
export function periodOf(spelling: string): Interval {
  const period = findPeriod(partName(spelling));
  if (!period) throw new DatabaseError('invalidParameter', `'${spelling}' is not a period of time`);
  return period;
}

export function asTimestamp(moment: number | bigint): bigint {
  return typeof moment === 'number' ? timestampOf(moment) : moment;
}

/** Counts from January of year 0. */
export function monthNumber(timestamp: bigint): number {
  const { year, month } = civilFromDays(dateOf(timestamp));
  return year * 12 + month - 1;
}

const startOfMonth = (number: number): number => daysFromCivil(0, number + 1, 1);

function bucket(timestamp: bigint, width: Interval, origin?: bigint): bigint {
  if (width.months === 0)
    return timestampOf(0, timestamp - floorModulo(timestamp - (origin ?? FIRST_MONDAY), intervalMicros(width)));
  const first = origin === undefined ? FIRST_MONTH : monthNumber(origin);
  return timestampOf(startOfMonth(first + Math.floor((monthNumber(timestamp) - first) / width.months) * width.months));
}

function isWidth({ months, days, micros }: Interval): boolean {
  return months === 0 ? intervalMicros({ months, days, micros }) > 0n : months > 0 && days === 0 && micros === 0n;
}

/** Days and months follow the zone's calendar. Shorter buckets keep their length when its clocks change. */
function zonedBucket(instant: bigint, width: Interval, zone: TimeZone): bigint {
  if (width.micros === 0n) return zone.toInstant(bucket(zone.toLocal(instant), width));
  if (width.days === 0) return bucket(instant, width, zone.toInstant(FIRST_MONDAY));
  throw new DatabaseError('invalidParameter', 'In a time zone, the width of a bucket cannot mix days and time');
}

function timeBucket(width: Interval, moment: number | bigint, shift?: Interval | number | bigint | string): Value {
  if (!isWidth(width)) {
    throw new DatabaseError(
      'invalidParameter',
      'The width of a bucket must be positive, and either whole months or without months',
    );
  }
  if (typeof shift === 'string') return zonedBucket(asTimestamp(moment), width, timeZone(shift));
  const timestamp = asTimestamp(moment);
  const start =
    typeof shift === 'object'
      ? addInterval(bucket(addInterval(timestamp, multiplyInterval(shift, -1n)), width), shift)
      : bucket(timestamp, width, shift === undefined ? undefined : asTimestamp(shift));
  return typeof moment === 'number' ? dateOf(start) : start;
}

function truncateInterval({ months, days, micros }: Interval, period: Interval): Interval {
  if (period.months !== 0) return checkedInterval(months - (months % period.months), 0, 0n);
  if (period.days !== 0) return checkedInterval(months, days - (days % period.days), 0n);
  return { months, days, micros: micros - (micros % period.micros) };
}

function truncate(spelling: string, value: Interval | number | bigint): Value {
  if (typeof value === 'object') return truncateInterval(value, periodOf(spelling.replace(/^isoyear$/i, 'year')));
  const timestamp = asTimestamp(value);
  if (findPartName(spelling) === 'isoyear')
    return bucket(timestampOf(daysFromCivil(isoYear(dateOf(timestamp)), 1, 4)), UNITS.week);
  const period = periodOf(spelling);
  if (period.months <= 12) return bucket(timestamp, period);
  const { year } = civilFromDays(dateOf(timestamp));
  return timestampOf(daysFromCivil(year - (year % (period.months / 12)), 1, 1));
}

/** The start of the bucket of the second argument, as the call's result type. */
function emitBucket(call: EmitContext, width: Interval): IntegerScalar {
  const calendar = new Calendar(call);
  const {
    parameters: [, type],
    result,
  } = call.types;
  const x = call.arguments[1] as IntegerScalar;
  const micros = intervalMicros(width);
  if (micros % MICROS_PER_DAY !== 0n) {
    const start = calendar.floorTo(
      type.kind === 'date' ? calendar.timestampOf(x) : x,
      micros,
      floorModulo(FIRST_MONDAY, micros),
    );
    return result.kind === 'date' ? calendar.floorDivide(start, MICROS_PER_DAY) : calendar.fit(start, TIMESTAMP_LIMITS);
  }
  const days = type.kind === 'date' ? calendar.fit(x, TIMESTAMP_DAYS) : calendar.dateOf(x, type);
  const { months } = width;
  let start: IntegerScalar;
  if (months === 0) {
    start = calendar.floorTo(days, micros / MICROS_PER_DAY, FIRST_MONDAY / MICROS_PER_DAY);
  } else {
    const number = calendar.floorTo(calendar.monthNumber(calendar.civil(days)), months, FIRST_MONTH % months);
    const first = (day: bigint): number => {
      const sinceFirst = BigInt(monthNumber(day * MICROS_PER_DAY) - FIRST_MONTH);
      return startOfMonth(FIRST_MONTH + Number(floorDivide(sinceFirst, BigInt(months))) * months);
    };
    start = withBounds(calendar.startOfMonth(number), mapBounds(days.bounds, first));
  }
  return result.kind === 'date' ? calendar.fit(start, TIMESTAMP_DAYS) : calendar.timestampOf(start);
}

export const TRUNCATION_FUNCTIONS = [
  scalar({
    name: 'date_trunc, datetrunc',
    signatures: ['VARCHAR, TIMESTAMP → TIMESTAMP', 'VARCHAR, DATE → TIMESTAMP', 'VARCHAR, INTERVAL → INTERVAL'],
    description: 'The start of the year, quarter, month, week, day, hour or other part. Weeks start on Monday.',
    example: ["date_trunc('month', TIMESTAMP '2026-03-14 15:09:26')", '2026-03-01 00:00:00'],
    apply: truncate,
    emit(call) {
      const period = findPeriod(findPartName(call.constants[0]));
      return period && period.months <= 12 && call.types.result.kind !== 'interval'
        ? emitBucket(call, period)
        : undefined;
    },
    monotonicity: stepwiseIn(1),
    ignoresTime: ([part]) => findPeriod(findPartName(part))?.micros === 0n,
  }),
  scalar({
    name: 'time_bucket, date_bin',
    signatures: [
      'INTERVAL, TIMESTAMP, TIMESTAMP? → TIMESTAMP',
      'INTERVAL, TIMESTAMP, INTERVAL → TIMESTAMP',
      'INTERVAL, DATE, DATE? → DATE',
      'INTERVAL, DATE, INTERVAL → DATE',
      // A string that starts with a digit is an origin.
      signature('INTERVAL, TIMESTAMP, VARCHAR → TIMESTAMPTZ', (types, [, , { constant }]) =>
        /^\s*\d/.test(String(constant)) ? undefined : types,
      ),
    ],
    description:
      'The start of the bucket of a given width. The last argument is a time zone, an origin, or an offset from the default origin: 2000-01-03, or 2000-01-01 for months.',
    example: ["time_bucket(INTERVAL 15 MINUTE, TIMESTAMP '2026-03-14 15:29:26')", '2026-03-14 15:15:00'],
    apply: timeBucket,
    emit(call) {
      const width = call.constants[0] as Interval | undefined;
      return width && isWidth(width) && call.arguments.length === 2 ? emitBucket(call, width) : undefined;
    },
    monotonicity: (argumentInfos) => (argumentInfos.length === 2 ? stepwiseIn(1)(argumentInfos) : undefined),
    ignoresTime: (constants) => constants.length === 2 && (constants[0] as Interval | null | undefined)?.micros === 0n,
  }),
];
