/** The parts of dates, times and intervals, and their names. */
import { DatabaseError } from '../../errors.ts';
import { boundsOf } from '../../types/bounds.ts';
import {
  civilFromDays,
  daysFromCivil,
  MICROS_PER_DAY,
  MICROS_PER_HOUR,
  MICROS_PER_MINUTE,
  MICROS_PER_SECOND,
  weekdayOf,
} from '../../types/calendar.ts';
import { unitFromName } from '../../types/interval.ts';
import type { Interval, Value } from '../../types/value.ts';
import { type IntegerScalar, withBounds } from '../../vector/scalar.ts';
import type { Calendar } from '../emit/calendar.ts';
import { didYouMean } from '../suggest.ts';

interface Field {
  readonly description: string;
  /** Its value at 2026-03-01 18:00:30. */
  readonly example: string;
  readonly aliases?: string;
  /** The field never decreases as time passes. */
  readonly grows?: true;
}

interface DateField extends Field {
  readonly kind: 'date';
  ofDate(days: number): number;
  ofInterval?(interval: Interval): number;
  emit?(calendar: Calendar, days: IntegerScalar): IntegerScalar;
}

/** How many whole `unit`s there are in what is left after whole `period`s. */
interface ClockField extends Field {
  readonly kind: 'clock';
  readonly unit: bigint;
  readonly period?: bigint;
}

/** A DOUBLE that counts `unit`s, and is `atEpoch` at the start of 1970. */
interface ScaleField extends Field {
  readonly kind: 'scale';
  readonly unit: bigint;
  readonly atEpoch: number;
}

export type Part = DateField | ClockField | ScaleField;

const yearOf = (days: number): number => civilFromDays(days).year;
export const dayOfYear = (days: number): number => days - daysFromCivil(yearOf(days), 1, 0);
/** A week belongs to the year that has its Thursday. */
const thursdayOf = (days: number): number => days - weekdayOf(days) + 3;
export const isoYear = (days: number): number => yearOf(thursdayOf(days));
export const isoWeek = (days: number): number => Math.ceil(dayOfYear(thursdayOf(days)) / 7);

function emitDayOfYear(calendar: Calendar, days: IntegerScalar): IntegerScalar {
  const start = calendar.startOfMonth(calendar.multiply(calendar.civil(days).year, 12));
  return withBounds(calendar.add(calendar.subtract(days, start), 1), boundsOf(1n, 366n));
}

function emitThursday(calendar: Calendar, days: IntegerScalar): IntegerScalar {
  return calendar.add(calendar.subtract(days, calendar.weekday(days)), 3);
}

/** There is no century or millennium 0. */
function era(years: number, description: string, example: string): DateField {
  return {
    kind: 'date',
    description,
    example,
    grows: true,
    ofDate: (days) => (yearOf(days) > 0 ? Math.ceil(yearOf(days) / years) : Math.trunc(yearOf(days) / years) - 1),
    ofInterval: ({ months }) => Math.trunc(months / (12 * years)),
  };
}

export const PARTS: Readonly<Record<string, Part>> = {
  millennium: era(1000, 'The millennium; the third began in 2001.', '3'),
  century: era(100, 'The century; the 21st began in 2001.', '21'),
  decade: {
    kind: 'date',
    description: 'The year divided by 10.',
    example: '202',
    grows: true,
    ofDate: (days) => Math.trunc(yearOf(days) / 10),
    ofInterval: ({ months }) => Math.trunc(months / 120),
    emit: (calendar, days) => calendar.truncateDivide(calendar.civil(days).year, 10n),
  },
  year: {
    kind: 'date',
    description: 'The year.',
    example: '2026',
    grows: true,
    ofDate: yearOf,
    ofInterval: ({ months }) => Math.trunc(months / 12),
    emit: (calendar, days) => calendar.civil(days).year,
  },
  quarter: {
    kind: 'date',
    description: 'The quarter, from 1 to 4.',
    example: '1',
    ofDate: (days) => Math.ceil(civilFromDays(days).month / 3),
    ofInterval: ({ months }) => Math.trunc((months % 12) / 3) + 1,
    emit: (calendar, days) => calendar.floorDivide(calendar.add(calendar.civil(days).month, 2), 3),
  },
  month: {
    kind: 'date',
    description: 'The month, from 1 to 12.',
    example: '3',
    ofDate: (days) => civilFromDays(days).month,
    ofInterval: ({ months }) => months % 12,
    emit: (calendar, days) => calendar.civil(days).month,
  },
  week: {
    kind: 'date',
    description: 'The ISO week, from 1 to 53.',
    example: '9',
    aliases: 'weekofyear',
    ofDate: isoWeek,
    emit: (calendar, days) =>
      calendar.floorDivide(calendar.add(emitDayOfYear(calendar, emitThursday(calendar, days)), 6), 7),
  },
  day: {
    kind: 'date',
    description: 'The day of the month.',
    example: '1',
    aliases: 'dayofmonth',
    ofDate: (days) => civilFromDays(days).day,
    ofInterval: ({ days }) => days,
    emit: (calendar, days) => calendar.civil(days).day,
  },
  dayofweek: {
    kind: 'date',
    description: 'The day of the week, from 0 for Sunday to 6.',
    example: '0',
    aliases: 'weekday, dow',
    ofDate: (days) => weekdayOf(days + 1),
    emit: (calendar, days) => calendar.weekday(calendar.add(days, 1)),
  },
  isodow: {
    kind: 'date',
    description: 'The day of the week, from 1 for Monday to 7.',
    example: '7',
    ofDate: (days) => weekdayOf(days) + 1,
    emit: (calendar, days) => calendar.add(calendar.weekday(days), 1),
  },
  dayofyear: {
    kind: 'date',
    description: 'The day of the year, from 1.',
    example: '60',
    aliases: 'doy',
    ofDate: dayOfYear,
    emit: emitDayOfYear,
  },
  isoyear: {
    kind: 'date',
    description: 'The year to which the ISO week belongs.',
    example: '2026',
    grows: true,
    ofDate: isoYear,
    emit: (calendar, days) => calendar.civil(emitThursday(calendar, days)).year,
  },
  yearweek: {
    kind: 'date',
    description: 'The ISO year and week, as YYYYWW.',
    example: '202609',
    ofDate: (days) => isoYear(days) * 100 + (isoYear(days) > 0 ? 1 : -1) * isoWeek(days),
  },
  era: {
    kind: 'date',
    description: '1 for AD and 0 for BC.',
    example: '1',
    grows: true,
    ofDate: (days) => Number(yearOf(days) > 0),
  },
  hour: { kind: 'clock', description: 'The hour.', example: '18', unit: MICROS_PER_HOUR },
  minute: { kind: 'clock', description: 'The minute.', example: '0', unit: MICROS_PER_MINUTE, period: MICROS_PER_HOUR },
  second: {
    kind: 'clock',
    description: 'The whole second.',
    example: '30',
    unit: MICROS_PER_SECOND,
    period: MICROS_PER_MINUTE,
  },
  millisecond: {
    kind: 'clock',
    description: 'The milliseconds within the minute.',
    example: '30000',
    unit: 1000n,
    period: MICROS_PER_MINUTE,
  },
  microsecond: {
    kind: 'clock',
    description: 'The microseconds within the minute.',
    example: '30000000',
    unit: 1n,
    period: MICROS_PER_MINUTE,
  },
  epoch: {
    kind: 'scale',
    description: 'The seconds since 1970, or in a time or an interval.',
    example: '1772388030.0',
    grows: true,
    unit: MICROS_PER_SECOND,
    atEpoch: 0,
  },
  julian: {
    kind: 'scale',
    description: 'The Julian day.',
    example: '2461101.750347222',
    grows: true,
    unit: MICROS_PER_DAY,
    atEpoch: 2_440_588,
  },
};

const PART_NAMES = new Map(
  Object.entries(PARTS).flatMap(([name, { aliases }]) =>
    [name, ...(aliases?.split(', ') ?? [])].map((spelling) => [spelling, name] as const),
  ),
);

/** The name under which a part is listed, for any of its spellings. */
export function findPartName(spelling: Value | undefined): string | undefined {
  return typeof spelling === 'string' ? (unitFromName(spelling) ?? PART_NAMES.get(spelling.toLowerCase())) : undefined;
}

export function partName(spelling: string): string {
  const name = findPartName(spelling);
  if (name) return name;
  if (/^timezone/i.test(spelling))
    throw new DatabaseError('notSupported', `The part '${spelling}' is not supported: every moment is in UTC`);
  throw new DatabaseError('invalidParameter', `'${spelling}' is not a part of a date or time`, {
    hint: didYouMean(spelling, PART_NAMES.keys()),
  });
}
