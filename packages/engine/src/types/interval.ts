import { DatabaseError } from '../errors.ts';
import { MICROS_PER_DAY, MICROS_PER_HOUR, MICROS_PER_MINUTE, MICROS_PER_SECOND } from './calendar.ts';
import type { Interval } from './value.ts';

export const DAYS_PER_MONTH = 30;

const ofMonths = (months: number): Interval => ({ months, days: 0, micros: 0n });
const ofDays = (days: number): Interval => ({ months: 0, days, micros: 0n });
const ofMicros = (micros: bigint): Interval => ({ months: 0, days: 0, micros });

export const UNITS = {
  millennium: ofMonths(12_000),
  century: ofMonths(1200),
  decade: ofMonths(120),
  year: ofMonths(12),
  quarter: ofMonths(3),
  month: ofMonths(1),
  week: ofDays(7),
  day: ofDays(1),
  hour: ofMicros(MICROS_PER_HOUR),
  minute: ofMicros(MICROS_PER_MINUTE),
  second: ofMicros(MICROS_PER_SECOND),
  millisecond: ofMicros(1000n),
  microsecond: ofMicros(1n),
} as const;

export type Unit = keyof typeof UNITS;

const UNIT_SPELLINGS: Readonly<Record<Unit, string>> = {
  millennium: 'millenniums millennia millenium mil mils',
  century: 'centuries cent c',
  decade: 'decades dec decs',
  year: 'years yr yrs y',
  quarter: 'quarters',
  month: 'months mon mons',
  week: 'weeks w weekofyear',
  day: 'days d dayofmonth',
  hour: 'hours hr hrs h',
  minute: 'minutes min mins m',
  second: 'seconds sec secs s',
  millisecond: 'milliseconds ms msec msecs msecond mseconds',
  microsecond: 'microseconds us usec usecs usecond useconds',
};

const UNIT_NAMES = new Map(
  Object.entries(UNIT_SPELLINGS).flatMap(([unit, others]) =>
    [unit, ...others.split(' ')].map((name) => [name, unit as Unit] as const),
  ),
);

export function unitFromName(name: string): Unit | undefined {
  return UNIT_NAMES.get(name.toLowerCase());
}

function isInterval(months: number, days: number, micros: bigint): boolean {
  return (months | 0) === months && (days | 0) === days && BigInt.asIntN(64, micros) === micros;
}

export function checkedInterval(months: number, days: number, micros: bigint): Interval {
  if (!isInterval(months, days, micros)) throw new DatabaseError('outOfRange', 'The interval is out of range');
  return { months: months | 0, days: days | 0, micros };
}

export function multiplyInterval({ months, days, micros }: Interval, factor: bigint): Interval {
  return checkedInterval(months * Number(factor), days * Number(factor), micros * factor);
}

/** The length by which intervals are compared. */
export function intervalMicros({ months, days, micros }: Interval): bigint {
  return BigInt(months * DAYS_PER_MONTH + days) * MICROS_PER_DAY + micros;
}

/** A number of units. A fraction of a month spills into days, and of a day into microseconds. */
function quantity(whole: string, fraction: number, unit: Unit): Interval {
  const { months, days, micros } = UNITS[unit];
  const extraMonths = fraction * months;
  const extraDays = fraction * days + (months <= 3 ? (extraMonths % 1) * DAYS_PER_MONTH : 0);
  const extraMicros = fraction * Number(micros) + (unit === 'quarter' ? 0 : (extraDays % 1) * Number(MICROS_PER_DAY));
  return {
    months: Number(whole) * months + Math.trunc(extraMonths),
    days: Number(whole) * days + Math.trunc(extraDays),
    micros: BigInt(whole) * micros + (unit === 'microsecond' ? 0n : BigInt(Math.round(extraMicros))),
  };
}

function clock(hours: string, minutes: string, seconds = '0', fraction = ''): Interval | undefined {
  if (Number(minutes) > 59 || Number(seconds) > 59) return undefined;
  const whole = (BigInt(hours) * 60n + BigInt(minutes)) * 60n + BigInt(seconds);
  return ofMicros(whole * MICROS_PER_SECOND + BigInt(fraction.padEnd(6, '0').slice(0, 6)));
}

const TERM = /\s*(?:(?:\+|(-))\s*)?(?:(\d+):(\d\d?)(?::(\d\d?)(?:\.(\d*))?)?|(\d+)(\.\d*)?\s*([a-z]*))/gy;

/** ISO 8601's `p1y2mt3h4m` as terms. Any other text stays as it is. */
function spellDuration(text: string): string {
  const [, days, time = ''] = /^p((?:-?[\d.]+[ymwd])*)(?:t((?:-?[\d.]+[hms])+))?$/.exec(text) ?? [];
  return days === undefined ? text : days.replace('m', 'mon') + time;
}

/** Reads `1 year 2 months`, `1.5 hours ago`, `3 days 04:05:06`, `P1Y2M` and the like. A bare number is seconds. */
export function parseInterval(text: string): Interval | undefined {
  const written = spellDuration(text.trim().toLowerCase().replace(/^@/, ''));
  const terms = written.replace(/\s+ago$/, '');
  let [months, days, micros, consumed] = [0, 0, 0n, 0];
  for (const [term, minus, hours, minutes, seconds, digits, whole, fraction, name] of terms.matchAll(TERM)) {
    const unit = name === '' && term === terms ? 'second' : unitFromName(name ?? '');
    const part = hours
      ? clock(hours, minutes, seconds, digits)
      : unit && quantity(whole, Number(`0${fraction ?? ''}`), unit);
    if (!part) return undefined;
    const sign = (minus === undefined) === (terms === written) ? 1 : -1;
    months += sign * part.months;
    days += sign * part.days;
    micros += BigInt(sign) * part.micros;
    consumed += term.length;
  }
  const complete = consumed > 0 && consumed === terms.length;
  return complete && isInterval(months, days, micros) ? { months, days, micros } : undefined;
}

const FIELD_RUNS: readonly (readonly Unit[])[] = [
  ['year', 'month'],
  ['day', 'hour', 'minute', 'second'],
];

/** Reads the standard's form, such as `'1:34'` for HOUR TO MINUTE. */
export function intervalFromFields(text: string, from: Unit, to: Unit): Interval {
  const run = FIELD_RUNS.find((units) => units.includes(from)) ?? [];
  const units = run.slice(run.indexOf(from), run.indexOf(to) + 1);
  const [, sign, body = ''] = /^\s*(?:\+|(-))?(\d+(?:[-: ]\d+)*(?:\.\d+)?)\s*$/.exec(text) ?? [];
  const fields = body.split(/[-: ]/);
  const terms = fields.map((field, index) => `${sign ?? ''}${field} ${units[index]}`);
  const interval = fields.length === units.length ? parseInterval(terms.join(' ')) : undefined;
  if (interval) return interval;
  throw new DatabaseError('invalidDatetime', `'${text}' is not an INTERVAL ${`${from} to ${to}`.toUpperCase()}`);
}
