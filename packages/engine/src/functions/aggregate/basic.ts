import { DatabaseError } from '../../errors.ts';
import { fromInteger, holds, toInteger } from '../../types/bounds.ts';
import { MICROS_PER_DAY } from '../../types/calendar.ts';
import { powerOfTen, roundDivide } from '../../types/integer.ts';
import { checkedInterval, DAYS_PER_MONTH } from '../../types/interval.ts';
import { comparator } from '../../types/order.ts';
import { decimal, MAX_PRECISION, type SqlType, scaleOf, typeName } from '../../types/type.ts';
import type { Interval, Value } from '../../types/value.ts';
import { type AggregateDefinition, aggregate } from '../define.ts';
import type { Accumulator, AggregateFunction, CallTypes } from '../function.ts';
import { signature } from '../signature.ts';

/** The state is the first value, and then each result of `combine`. The result is NULL if there were no values. */
function reducing<T extends Value>(combine: (state: T, value: T) => T): Accumulator {
  let state: T | undefined;
  const add = ([value]: readonly Value[]): void => {
    state = state === undefined ? (value as T) : combine(state, value as T);
  };
  return { add, merge: add, state: () => [state ?? null], result: () => state ?? null };
}

/** Keeps a total and a count. The result is NULL if there were no values. */
function totalling<T extends Value>(
  zero: T,
  add: (total: T, value: never) => T,
  finish: (total: T, count: number) => Value,
): Accumulator {
  let total: T = zero;
  let count = 0;
  return {
    add([value]) {
      total = add(total, value as never);
      count++;
    },
    state: () => [total, count],
    merge([other, rows]) {
      total = add(total, other as never);
      count += rows as number;
    },
    result: () => (count === 0 ? null : finish(total, count)),
  };
}

function counting(): Accumulator {
  let count = 0;
  return { add: () => void count++, remove: () => void count--, result: () => BigInt(count) };
}

const addFloat = (total: number, value: number): number => total + value;

/** An exact total, from which a row can be taken back without a trace. */
function totallingIntegers(finish: (total: bigint, count: number) => Value): Accumulator {
  let [total, count] = [0n, 0];
  return {
    add([value]) {
      total += toInteger(value);
      count++;
    },
    remove([value]) {
      total -= toInteger(value);
      count--;
    },
    result: () => (count === 0 ? null : finish(total, count)),
  };
}

function checkedSum(total: bigint, type: SqlType): bigint {
  if (!holds(type, total))
    throw new DatabaseError('outOfRange', `Overflow: the sum is out of range for ${typeName(type)}`);
  return total;
}

const NO_TIME: Interval = { months: 0, days: 0, micros: 0n };

function addInterval(total: Interval, { months, days, micros }: Interval): Interval {
  return checkedInterval(total.months + months, total.days + days, total.micros + micros);
}

function averageInterval(): Accumulator {
  return totalling(NO_TIME, addInterval, ({ months, days, micros }, count) => {
    const allDays = days + (months % count) * DAYS_PER_MONTH;
    const allMicros = micros + BigInt(allDays % count) * MICROS_PER_DAY;
    return checkedInterval(Math.trunc(months / count), Math.trunc(allDays / count), allMicros / BigInt(count));
  });
}

function average({ parameters: [type], result }: CallTypes): Accumulator {
  if (type.kind === 'interval') return averageInterval();
  if (type.kind === 'double') return totalling(0, addFloat, (total, count) => total / count);
  return totallingIntegers((total, count) =>
    result.kind === 'double'
      ? Number(total) / (count * Number(powerOfTen(scaleOf(type))))
      : roundDivide(total, BigInt(count)),
  );
}

/** Keeps the first argument of the row in which the last argument is most extreme. Of equal rows, the first wins. */
function extreme(description: Omit<AggregateDefinition, 'start'>, sign: number): AggregateFunction {
  return aggregate({
    ...description,
    start({ parameters }) {
      const keyPosition = parameters.length - 1;
      const order = comparator(parameters[keyPosition]);
      let [best, bestKey]: Value[] = [null, null];
      const add = (values: readonly Value[]): void => {
        const key = values[keyPosition];
        if (key !== null && (bestKey === null || sign * order(key, bestKey) > 0)) [best, bestKey] = [values[0], key];
      };
      return { add, merge: add, state: () => [best, bestKey], result: () => best };
    },
  });
}

function argumentOfExtreme(end: 'min' | 'max', result: string): AggregateFunction[] {
  const sign = end === 'min' ? -1 : 1;
  const signatures = ['ANY, ANY → ANY'];
  const description = `The first argument in the row where the second is ${end === 'min' ? 'least' : 'greatest'}.`;
  return [
    extreme(
      {
        name: `arg_${end}, arg${end}, ${end}_by`,
        signatures,
        description,
        ordered: true,
        example: [`arg_${end}(s, x)`, result],
      },
      sign,
    ),
    extreme(
      {
        name: `arg_${end}_null`,
        signatures,
        description: `Like \`arg_${end}\`, but a row counts even if its first argument is NULL.`,
        example: [`arg_${end}_null(s, x)`, result],
        nulls: 'custom',
        ordered: true,
      },
      sign,
    ),
  ];
}

function bitwise(operation: string, result: string, combine: (a: bigint, b: bigint) => bigint): AggregateFunction {
  return aggregate({
    name: `bit_${operation}`,
    signatures: ['INT → INT'],
    description: `The bitwise ${operation.toUpperCase()}.`,
    example: [`bit_${operation}(x)`, result],
    start: (types) => reducing((a: Value, b) => fromInteger(combine(toInteger(a), toInteger(b)), types.result)),
  });
}

export const BASIC_AGGREGATES = [
  aggregate({
    name: 'count, count_star',
    signatures: ['ANY? → BIGINT'],
    description: 'The number of values that are not NULL. `count(*)` is the number of rows.',
    example: ['count(x)', '4'],
    start: counting,
  }),
  aggregate({
    name: 'count_if, countif',
    signatures: ['BOOLEAN → HUGEINT'],
    description: 'The number of true values.',
    example: ['count_if(x > 1)', '3'],
    start: () => totallingIntegers((total) => total),
  }),
  aggregate({
    name: 'approx_count_distinct',
    signatures: ['ANY → BIGINT'],
    description: 'The number of different values. It is exact.',
    example: ['approx_count_distinct(x)', '3'],
    distinct: true,
    start: counting,
  }),

  aggregate({
    name: 'sum',
    signatures: [
      'INT → HUGEINT',
      signature('DECIMAL → DECIMAL', (types) => ({ ...types, result: decimal(MAX_PRECISION, scaleOf(types.result)) })),
      'DOUBLE → DOUBLE',
      'BOOLEAN → HUGEINT',
      'INTERVAL → INTERVAL',
    ],
    description: 'The sum. That of integers or decimals is exact.',
    example: ['sum(x)', '12'],
    start({ result }) {
      if (result.kind === 'interval') return totalling(NO_TIME, addInterval, (total) => total);
      if (result.kind === 'double') return totalling(0, addFloat, (total) => total);
      return totallingIntegers((total) => checkedSum(total, result));
    },
  }),
  aggregate({
    name: 'fsum, kahan_sum, sumkahan',
    signatures: ['DOUBLE → DOUBLE'],
    description: 'The sum of floats, corrected for rounding by Kahan summation.',
    example: ['fsum(x)', '12.0'],
    start() {
      let error = 0;
      const add = (total: number, value: number): number => {
        const next = total + (value - error);
        error = next - total - (value - error);
        return next;
      };
      return totalling(0, add, (total) => total);
    },
  }),
  aggregate({
    name: 'avg, mean, favg',
    signatures: [
      'INT → DOUBLE',
      'DECIMAL → DOUBLE',
      'DOUBLE → DOUBLE',
      'TIMESTAMP → TIMESTAMP',
      'TIME → TIME',
      'INTERVAL → INTERVAL',
    ],
    description: 'The arithmetic mean.',
    example: ['avg(x)', '3.0'],
    start: average,
  }),
  aggregate({
    name: 'product',
    signatures: ['DOUBLE → DOUBLE'],
    description: 'The product.',
    example: ['product(x)', '28.0'],
    start: () => reducing((a: number, b) => a * b),
  }),
  extreme({ name: 'min', signatures: ['ANY → ANY'], description: 'The least value.', example: ['min(x)', '1'] }, -1),
  extreme({ name: 'max', signatures: ['ANY → ANY'], description: 'The greatest value.', example: ['max(x)', '7'] }, 1),
  ...argumentOfExtreme('min', 'a'),
  ...argumentOfExtreme('max', 'd'),
  aggregate({
    name: 'first, arbitrary',
    signatures: ['ANY → ANY'],
    description: 'The value in the first row, even if it is NULL.',
    example: ['first(s ORDER BY s)', 'a'],
    nulls: 'custom',
    ordered: true,
    start: () => reducing((first) => first),
  }),
  aggregate({
    name: 'last',
    signatures: ['ANY → ANY'],
    description: 'The value in the last row, even if it is NULL.',
    example: ['last(s ORDER BY s)', 'd'],
    nulls: 'custom',
    ordered: true,
    start: () => reducing((_, next) => next),
  }),
  aggregate({
    name: 'any_value',
    signatures: ['ANY → ANY'],
    description: 'The first value that is not NULL.',
    example: ['any_value(s ORDER BY s)', 'a'],
    ordered: true,
    start: () => reducing((first) => first),
  }),
  aggregate({
    name: 'bool_and, every',
    signatures: ['BOOLEAN → BOOLEAN'],
    description: 'Whether every value is true.',
    example: ['bool_and(x > 1)', 'false'],
    start: () => reducing((a: boolean, b) => a && b),
  }),
  aggregate({
    name: 'bool_or',
    signatures: ['BOOLEAN → BOOLEAN'],
    description: 'Whether any value is true.',
    example: ['bool_or(x > 1)', 'true'],
    start: () => reducing((a: boolean, b) => a || b),
  }),
  bitwise('and', '0', (a, b) => a & b),
  bitwise('or', '7', (a, b) => a | b),
  bitwise('xor', '6', (a, b) => a ^ b),
  aggregate({
    name: 'string_agg, group_concat, listagg',
    signatures: ['TEXT, VARCHAR? → VARCHAR'],
    description: 'The values joined by a separator, which is a comma if none is given.',
    example: ["string_agg(s, '-' ORDER BY s DESC)", 'd-c-b-a'],
    ordered: true,
    start() {
      let [joined, firstSeparator]: Value[] = [null, null];
      const add = ([text, separator = ',']: readonly Value[]): void => {
        firstSeparator ??= separator;
        joined = joined === null ? text : `${joined}${separator}${text}`;
      };
      return { add, merge: add, state: () => [joined, firstSeparator], result: () => joined };
    },
  }),
];
