/** The three ways to measure from one moment to another. */
import { DatabaseError } from '../../errors.ts';
import { BOUNDS_64, holds } from '../../types/bounds.ts';
import { civilFromDays, dateOf, daysInMonth, MICROS_PER_DAY, timeOf } from '../../types/calendar.ts';
import { floorDivide } from '../../types/integer.ts';
import { checkedInterval, intervalMicros, multiplyInterval, UNITS } from '../../types/interval.ts';
import { BIGINT } from '../../types/type.ts';
import type { Interval } from '../../types/value.ts';
import type { IntegerScalar, Scalar } from '../../vector/scalar.ts';
import { scalar } from '../define.ts';
import { Calendar } from '../emit/calendar.ts';
import type { CallTypes, EmitContext } from '../function.ts';
import { findPartName, isoYear } from './parts.ts';
import { findPeriod, monthNumber, periodOf } from './truncation.ts';

type Moment = number | bigint;

const microsOf = (moment: Moment): bigint => (typeof moment === 'number' ? BigInt(moment) * MICROS_PER_DAY : moment);

function checkedCount(count: bigint): bigint {
  if (!holds(BIGINT, count))
    throw new DatabaseError('outOfRange', 'Overflow: the difference is out of range for BIGINT');
  return count;
}

/** Weeks are an exception: they are whole sevens of days. */
function countBoundaries(spelling: string, from: Moment, to: Moment): bigint {
  const across = (count: (micros: bigint) => number | bigint): bigint =>
    BigInt(count(microsOf(to))) - BigInt(count(microsOf(from)));
  if (findPartName(spelling) === 'isoyear') return across((micros) => isoYear(dateOf(micros)));
  const { months, days, micros } = periodOf(spelling);
  if (months >= 12) return across((moment) => Math.trunc(Math.floor(monthNumber(moment) / 12) / (months / 12)));
  if (months > 0) return across((moment) => Math.trunc(monthNumber(moment) / months));
  return days > 0 ? across(dateOf) / BigInt(days) : checkedCount(across((moment) => floorDivide(moment, micros)));
}

function emitBoundaries(call: EmitContext): Scalar | undefined {
  const period = findPeriod(findPartName(call.constants[0]));
  const [, type] = call.types.parameters;
  if (!period || period.months > 12 || type.kind === 'time') return undefined;
  const calendar = new Calendar(call);
  const count = (x: IntegerScalar): IntegerScalar => {
    if (period.micros > 0n)
      return type.kind === 'date'
        ? calendar.multiply(x, MICROS_PER_DAY / period.micros)
        : calendar.floorDivide(x, period.micros);
    const days = calendar.dateOf(x, type);
    if (period.months === 0) return days;
    const civil = calendar.civil(days);
    return period.months === 12
      ? civil.year
      : calendar.truncateDivide(calendar.monthNumber(civil), BigInt(period.months));
  };
  const [, from, to] = call.arguments as readonly IntegerScalar[];
  const difference = calendar.subtract(count(to), count(from), BOUNDS_64);
  return period === UNITS.week ? calendar.truncateDivide(difference, 7n) : difference;
}

/** Subtracts field by field. A month that is borrowed has the length of the earlier moment's month. */
function age(later: bigint, earlier: bigint): Interval {
  if (later < earlier) return multiplyInterval(age(earlier, later), -1n);
  const [end, start] = [civilFromDays(dateOf(later)), civilFromDays(dateOf(earlier))];
  const days = end.day - start.day - Number(timeOf(later) < timeOf(earlier));
  const months = monthNumber(later) - monthNumber(earlier) - Number(days < 0);
  return checkedInterval(
    months,
    days < 0 ? days + daysInMonth(start.year, start.month) : days,
    timeOf(later - earlier),
  );
}

/** The last day of a short month completes a month that began on a later day. */
function wholeMonths(from: bigint, to: bigint): number {
  if (to < from) return -wholeMonths(to, from);
  const [start, end] = [civilFromDays(dateOf(from)), civilFromDays(dateOf(to))];
  const startDay = Math.min(start.day, daysInMonth(end.year, end.month));
  const isShort = end.day < startDay || (end.day === startDay && timeOf(to) < timeOf(from));
  return monthNumber(to) - monthNumber(from) - Number(isShort);
}

function countPeriods(spelling: string, from: Moment, to: Moment): bigint {
  const period = findPartName(spelling) === 'isoyear' ? UNITS.year : periodOf(spelling);
  const [start, end] = [microsOf(from), microsOf(to)];
  return period.months > 0
    ? BigInt(wholeMonths(start, end)) / BigInt(period.months)
    : checkedCount((end - start) / intervalMicros(period));
}

function refusingDatesOfTimes({ parameters: [, type] }: CallTypes, count: typeof countPeriods): typeof countPeriods {
  if (type.kind !== 'time') return count;
  return (spelling, from, to) => {
    if (periodOf(spelling).micros === 0n) throw new DatabaseError('invalidParameter', `TIME has no part '${spelling}'`);
    return count(spelling, from, to);
  };
}

const PART_AND_MOMENTS = ['TIMESTAMP', 'DATE', 'TIME'].map((type) => `VARCHAR, ${type}, ${type} → BIGINT`);

export const DIFFERENCE_FUNCTIONS = [
  scalar({
    name: 'date_diff, datediff',
    signatures: PART_AND_MOMENTS,
    description: 'How many boundaries of a part lie between the first moment and the second.',
    example: ["date_diff('month', DATE '2026-01-31', DATE '2026-02-01')", '1'],
    prepare: (types) => refusingDatesOfTimes(types, countBoundaries),
    emit: emitBoundaries,
  }),
  scalar({
    name: 'date_sub, datesub',
    signatures: PART_AND_MOMENTS,
    description: 'How many whole parts lie between the first moment and the second.',
    example: ["date_sub('month', DATE '2026-01-31', DATE '2026-02-01')", '0'],
    prepare: (types) => refusingDatesOfTimes(types, countPeriods),
  }),
  scalar({
    name: 'age',
    signatures: ['TIMESTAMP, TIMESTAMP → INTERVAL'],
    description:
      'The first moment minus the second, in years, months, days and time. `age(moment)` counts to the start of today.',
    example: ["age(DATE '2026-03-01', DATE '2025-01-15')", '1 year 1 month 17 days'],
    apply: age,
  }),
];
