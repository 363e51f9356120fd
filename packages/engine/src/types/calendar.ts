/** The proleptic Gregorian calendar, in which year 0 is 1 BC. Days and microseconds count from 1970-01-01. */
import { DatabaseError } from '../errors.ts';
import { floorDivide, floorModulo } from './integer.ts';

export const MICROS_PER_SECOND = 1_000_000n;
export const MICROS_PER_MINUTE = 60_000_000n;
export const MICROS_PER_HOUR = 3_600_000_000n;
export const MICROS_PER_DAY = 86_400_000_000n;

/** The calendar repeats after an era of 400 years. */
export const DAYS_PER_ERA = 146_097;
/** From 0000-03-01. Years that start in March have their leap day last. */
export const DAYS_BEFORE_EPOCH = 719_468;

export const MAX_DATE = 2 ** 31 - 2;
export const MAX_TIMESTAMP = 2n ** 63n - 2n;

export const MONTH_NAMES =
  'January February March April May June July August September October November December'.split(' ');
export const DAY_NAMES = 'Monday Tuesday Wednesday Thursday Friday Saturday Sunday'.split(' ');

export interface Civil {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

/** A month outside 1 to 12 carries into the year, and a day outside the month into the month. */
export function daysFromCivil(year: number, month: number, day: number): number {
  const months = year * 12 + month - 3;
  const years = Math.floor(months / 12);
  const leapDays = Math.floor(years / 4) - Math.floor(years / 100) + Math.floor(years / 400);
  return years * 365 + leapDays + Math.floor((153 * (months - years * 12) + 2) / 5) + day - 1 - DAYS_BEFORE_EPOCH;
}

export function civilFromDays(days: number): Civil {
  const quarterDays = 4 * (days + DAYS_BEFORE_EPOCH) + 3;
  const century = Math.floor(quarterDays / DAYS_PER_ERA);
  const inCentury = (quarterDays - century * DAYS_PER_ERA) | 3;
  const dayOfYear = (inCentury % 1461) >> 2;
  const fromMarch = Math.floor((5 * dayOfYear + 2) / 153);
  return {
    year: century * 100 + Math.floor(inCentury / 1461) + (fromMarch >= 10 ? 1 : 0),
    month: ((fromMarch + 2) % 12) + 1,
    day: dayOfYear - Math.floor((153 * fromMarch + 2) / 5) + 1,
  };
}

export function daysInMonth(year: number, month: number): number {
  return daysFromCivil(year, month + 1, 1) - daysFromCivil(year, month, 1);
}

/** Undefined if the calendar or the DATE type has no such day. */
export function validDate(year: number, month: number, day: number): number | undefined {
  if (month < 1 || month > 12 || day < 1 || (day > 28 && day > daysInMonth(year, month))) return undefined;
  const days = daysFromCivil(year, month, day);
  return Math.abs(days) <= MAX_DATE ? days : undefined;
}

/** 0 is Monday. */
export function weekdayOf(days: number): number {
  return (((days + 3) % 7) + 7) % 7;
}

/** Stops at the end of a shorter month. */
export function addMonths(days: number, months: number): number {
  if (months === 0) return days;
  const { year, month, day } = civilFromDays(days);
  return daysFromCivil(year, month + months, Math.min(day, daysInMonth(year, month + months)));
}

export function dateOf(timestamp: bigint): number {
  return Number(floorDivide(timestamp, MICROS_PER_DAY));
}

export function timeOf(timestamp: bigint): bigint {
  return floorModulo(timestamp, MICROS_PER_DAY);
}

export function checkedDate(days: number): number {
  if (Math.abs(days) > MAX_DATE) throw new DatabaseError('datetimeOverflow', 'The date is out of range');
  return days;
}

export function timestampOf(days: number, micros = 0n): bigint {
  const timestamp = BigInt(days) * MICROS_PER_DAY + micros;
  if (timestamp > MAX_TIMESTAMP || timestamp < -MAX_TIMESTAMP) {
    throw new DatabaseError('datetimeOverflow', 'The timestamp is out of range');
  }
  return timestamp;
}
