/** The formulas of `types/calendar.ts` in generated code. */
import { type Bounds, boundsOf } from '../../types/bounds.ts';
import {
  addMonths,
  civilFromDays,
  DAYS_BEFORE_EPOCH,
  DAYS_PER_ERA,
  MAX_DATE,
  MAX_TIMESTAMP,
  MICROS_PER_DAY,
} from '../../types/calendar.ts';
import type { SqlType } from '../../types/type.ts';
import { type IntegerScalar, withBounds } from '../../vector/scalar.ts';
import { Integers, mapBounds, scalarOf, type Term } from './integers.ts';

export const DATE_LIMITS: Bounds = boundsOf(BigInt(-MAX_DATE), BigInt(MAX_DATE));
export const TIMESTAMP_LIMITS: Bounds = boundsOf(-MAX_TIMESTAMP, MAX_TIMESTAMP);

export interface CivilScalars {
  readonly year: IntegerScalar;
  readonly month: IntegerScalar;
  readonly day: IntegerScalar;
}

export class Calendar extends Integers {
  /** The days of a DATE or TIMESTAMP. */
  dateOf(x: IntegerScalar, type: SqlType): IntegerScalar {
    return type.kind === 'date' ? x : this.floorDivide(x, MICROS_PER_DAY);
  }

  /** The microseconds since midnight of a DATE, TIME or TIMESTAMP. */
  timeOf(x: IntegerScalar, type: SqlType): IntegerScalar {
    return type.kind === 'timestamp' ? this.floorModulo(x, MICROS_PER_DAY) : type.kind === 'time' ? x : scalarOf(0);
  }

  timestampOf(days: Term, micros: Term = 0): IntegerScalar {
    return this.add(this.multiply(days, MICROS_PER_DAY), micros, TIMESTAMP_LIMITS);
  }

  /** 0 is Monday. */
  weekday(days: IntegerScalar): IntegerScalar {
    return this.floorModulo(this.add(days, 3), 7);
  }

  /** The compiler drops the fields that are not used. */
  civil(days: IntegerScalar): CivilScalars {
    const quarterDays = this.linear(days, 4, 4 * DAYS_BEFORE_EPOCH + 3);
    const century = this.floorDivide(quarterDays, DAYS_PER_ERA);
    const inCentury = this.linear(this.floorDivide(this.floorModulo(quarterDays, DAYS_PER_ERA), 4), 4, 3);
    const dayOfYear = this.floorDivide(this.floorModulo(inCentury, 1461), 4);
    const fifths = this.linear(dayOfYear, 5, 2);
    const fromMarch = this.floorDivide(fifths, 153);
    const isNextYear = this.indicator('ge', fromMarch, 10);
    const year = this.add(this.linear(century, 100, this.floorDivide(inCentury, 1461)), isNextYear);
    return {
      year: withBounds(
        year,
        mapBounds(days.bounds, (value) => civilFromDays(Number(value)).year),
      ),
      month: withBounds(this.linear(isNextYear, -12, this.add(fromMarch, 3)), boundsOf(1n, 12n)),
      day: this.add(this.floorDivide(this.floorModulo(fifths, 153), 5), 1),
    };
  }

  /** Counts from January of year 0. */
  monthNumber({ year, month }: Omit<CivilScalars, 'day'>): IntegerScalar {
    return this.linear(year, 12, this.subtract(month, 1));
  }

  startOfMonth(monthNumber: IntegerScalar): IntegerScalar {
    const months = this.subtract(monthNumber, 2);
    const years = this.floorDivide(months, 12);
    const centuries = this.floorDivide(years, 100);
    const leapDays = this.add(this.subtract(this.floorDivide(years, 4), centuries), this.floorDivide(centuries, 4));
    const dayOfYear = this.floorDivide(this.linear(this.floorModulo(months, 12), 153, 2), 5);
    return this.add(this.linear(years, 365, leapDays), this.subtract(dayOfYear, DAYS_BEFORE_EPOCH));
  }

  /** Defers a date that does not exist, or whose year has more than four digits. So its bounds are not the result's. */
  dateFrom(year: Term, month: Term, day: Term): IntegerScalar {
    const within = (field: Term, least: bigint, greatest: bigint): IntegerScalar => {
      const bounds = boundsOf(least, greatest);
      const x = scalarOf(field);
      this.fit(x, bounds);
      return withBounds(x, bounds);
    };
    const number = this.monthNumber({ year: within(year, 0n, 9999n), month: within(month, 1n, 12n) });
    const days = this.add(this.startOfMonth(number), this.subtract(within(day, 1n, 31n), 1));
    this.call.deferIf(this.test('ge', days, this.startOfMonth(this.add(number, 1))));
    return days;
  }

  addMonths(days: IntegerScalar, months: number): IntegerScalar {
    const civil = this.civil(days);
    const target = this.add(this.monthNumber(civil), months);
    const sameDay = this.add(this.startOfMonth(target), civil.day);
    const nextMonth = this.startOfMonth(this.add(target, 1));
    const result = this.subtract(this.select(this.test('lt', sameDay, nextMonth), sameDay, nextMonth), 1);
    return withBounds(
      result,
      mapBounds(days.bounds, (value) => addMonths(Number(value), months)),
    );
  }

  /** Rounds down to `origin` plus a multiple of `step`. */
  floorTo(x: IntegerScalar, step: bigint | number, origin: bigint | number = 0): IntegerScalar {
    return this.linear(this.floorDivide(this.subtract(x, origin), step), step, origin);
  }

  linear(x: Term, factor: Term, addend: Term): IntegerScalar {
    return this.add(this.multiply(x, factor), addend);
  }
}
