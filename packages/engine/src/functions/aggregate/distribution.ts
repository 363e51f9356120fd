/** The aggregates that keep every value, or every different one. */
import { DatabaseError } from '../../errors.ts';
import { magnitude } from '../../types/integer.ts';
import { type Comparator, comparator, valueKey } from '../../types/order.ts';
import { isFloatType, type SqlType } from '../../types/type.ts';
import type { Value } from '../../types/value.ts';
import { aggregate } from '../define.ts';
import type { Accumulator } from '../function.ts';
import { type Refinement, signature } from '../signature.ts';

type Picker = (sorted: readonly Value[], fraction: number, type: SqlType) => Value;

/** A negative fraction counts from the greatest value. */
function valueAt(sorted: readonly Value[], position: number, fraction: number): Value {
  return sorted[fraction < 0 ? sorted.length - 1 - position : position];
}

/** The product is taken to 15 digits, so that 0.07 of 100 values is 7 and not a little more. */
const discrete: Picker = (sorted, fraction) => {
  const rank = Math.ceil(Number((Math.abs(fraction) * sorted.length).toPrecision(15)));
  return valueAt(sorted, Math.max(rank, 1) - 1, fraction);
};

function between(low: Value, high: Value, share: number, type: SqlType): Value {
  if (isFloatType(type)) {
    const value = (low as number) * (1 - share) + (high as number) * share;
    return type.kind === 'real' ? Math.fround(value) : value;
  }

  const step = Number((high as bigint) - (low as bigint)) * share;
  return (low as bigint) + BigInt(type.kind === 'decimal' ? Math.trunc(step) : Math.round(step));
}

const continuous: Picker = (sorted, fraction, type) => {
  const position = Math.abs(fraction) * (sorted.length - 1);
  const low = valueAt(sorted, Math.floor(position), fraction);
  return position % 1 === 0 ? low : between(low, valueAt(sorted, Math.ceil(position), fraction), position % 1, type);
};

/** A typed array sorts floats without a call for each comparison, and puts NaN last too. */
function sortedValues(values: Value[], type: SqlType): Value[] {
  return isFloatType(type) ? Array.from(Float64Array.from(values as number[]).sort()) : values.sort(comparator(type));
}

/** The position of the first value that is not below `value`. */
function lowerBound(sorted: readonly Value[], value: Value, order: Comparator): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (order(sorted[middle], value) < 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Up to this many new values, as a moving window frame brings, are put in place one by one. */
const FEW_VALUES = 16;

function quantile(type: SqlType, pick: Picker): Accumulator {
  const order = comparator(type);
  let [sorted, added]: Value[][] = [[], []];
  let fraction = 0.5;
  const settle = (): void => {
    if (added.length > FEW_VALUES) sorted = sortedValues(sorted.concat(added), type);
    else for (const value of added) sorted.splice(lowerBound(sorted, value, order), 0, value);
    added = [];
  };
  return {
    add([value, given = 0.5]) {
      added.push(value);
      fraction = given as number;
    },
    remove([value]) {
      settle();
      sorted.splice(lowerBound(sorted, value, order), 1);
    },
    result() {
      settle();
      return sorted.length === 0 ? null : pick(sorted, fraction, type);
    },
  };
}

const medianDeviation: Picker = (sorted, half, type) => {
  const median = continuous(sorted, half, type);
  const deviations = sorted.map((value) =>
    typeof value === 'bigint'
      ? magnitude(value - (median as bigint))
      : Math.abs((value as number) - (median as number)),
  );
  return continuous(sortedValues(deviations, type), half, type);
};

const constantFraction: Refinement = (types, [, { constant, type }]) => {
  const fraction = Number(constant ?? Number.NaN) / 10 ** (type.kind === 'decimal' ? type.scale : 0);
  if (Math.abs(fraction) <= 1) return types;
  throw new DatabaseError('invalidParameter', 'The fraction of a quantile must be a constant from 0 to 1');
};

const INTERPOLATED = ['DOUBLE', 'DECIMAL', 'REAL', 'TIMESTAMP', 'TIME'];

interface Tally {
  readonly value: Value;
  count: number;
}

/** `finish` gets the different values in the order in which they came. */
function tallying(finish: (tallies: ReadonlyMap<Value, Tally>) => Value): Accumulator {
  const tallies = new Map<Value, Tally>();
  const change = (value: Value, step: number): void => {
    const key = valueKey(value);
    const tally = tallies.get(key) ?? { value, count: 0 };
    tally.count += step;
    if (tally.count === 0) tallies.delete(key);
    else tallies.set(key, tally);
  };
  return { add: ([value]) => change(value, 1), remove: ([value]) => change(value, -1), result: () => finish(tallies) };
}

function mostFrequent(tallies: ReadonlyMap<Value, Tally>): Value {
  let best: Tally = { value: null, count: 0 };
  for (const tally of tallies.values()) if (tally.count > best.count) best = tally;
  return best.value;
}

function entropy(tallies: ReadonlyMap<Value, Tally>): number {
  const counts = Array.from(tallies.values(), ({ count }) => count);
  const total = counts.reduce((sum, count) => sum + count, 0);
  return counts.reduce((sum, count) => sum + (count / total) * Math.log2(total / count), 0);
}

export const DISTRIBUTION_AGGREGATES = [
  aggregate({
    name: 'median',
    signatures: [...INTERPOLATED, 'INTERVAL', 'VARCHAR', 'BOOLEAN', 'BLOB'].map((type) => `${type} → ${type}`),
    description: 'The middle value. Of two in the middle, their mean, or the first if they have none.',
    example: ['median(x)', '2.0'],
    start: ({ result }) => quantile(result, INTERPOLATED.includes(result.kind.toUpperCase()) ? continuous : discrete),
  }),
  aggregate({
    name: 'quantile_cont, percentile_cont',
    signatures: INTERPOLATED.map((type) => signature(`${type}, DOUBLE → ${type}`, constantFraction)),
    description:
      'The value at a fraction of the way from least to greatest, interpolated. Also written `percentile_cont(fraction) WITHIN GROUP (ORDER BY x)`.',
    example: ['quantile_cont(x, 0.75)', '3.25'],
    start: ({ result }) => quantile(result, continuous),
  }),
  aggregate({
    name: 'quantile_disc, quantile, percentile_disc, approx_quantile, reservoir_quantile',
    signatures: [signature('ANY, DOUBLE → ANY', constantFraction)],
    description: 'The least value that at least a fraction of the values do not exceed. It is exact under every name.',
    example: ['quantile_disc(x, 0.75)', '2'],
    start: ({ result }) => quantile(result, discrete),
  }),
  aggregate({
    name: 'mad',
    signatures: ['DOUBLE → DOUBLE', 'DECIMAL → DECIMAL', 'REAL → REAL'],
    description: 'The median of the distances from the median.',
    example: ['mad(x)', '0.5'],
    start: ({ result }) => quantile(result, medianDeviation),
  }),
  aggregate({
    name: 'mode',
    signatures: ['ANY → ANY'],
    description: 'The most frequent value. Of equally frequent ones, the first; in a moving window frame, any.',
    example: ['mode(x)', '2'],
    ordered: true,
    start: () => tallying(mostFrequent),
  }),
  aggregate({
    name: 'entropy',
    signatures: ['ANY → DOUBLE'],
    description: 'The entropy of the values, in bits.',
    example: ['entropy(x)', '1.5'],
    start: () => tallying(entropy),
  }),
  aggregate({
    name: 'approx_count_distinct',
    signatures: ['ANY → BIGINT'],
    description: 'The number of different values. It is exact.',
    example: ['approx_count_distinct(x)', '3'],
    start: () => tallying(({ size }) => BigInt(size)),
  }),
];
