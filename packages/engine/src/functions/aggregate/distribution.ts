/** The aggregates that keep every value, or every different one. */
import { DatabaseError } from '../../errors.ts';
import { magnitude } from '../../types/integer.ts';
import { comparator } from '../../types/order.ts';
import { isFloatType, type SqlType } from '../../types/type.ts';
import type { Value } from '../../types/value.ts';
import type { Ranked } from '../../vector/ranks.ts';
import { type AggregateDefinition, aggregate } from '../define.ts';
import type { Accumulator, CallTypes } from '../function.ts';
import { type Refinement, signature } from '../signature.ts';
import { SortedValues, search } from './sorted-values.ts';
import { Tallies } from './tallies.ts';

type Picker = (sorted: Ranked, fraction: number, type: SqlType) => Value;

/** A negative fraction counts from the greatest value. */
function valueAt(sorted: Ranked, position: number, fraction: number): Value {
  return sorted.at(fraction < 0 ? sorted.length - 1 - position : position);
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

function quantile(pick: Picker): Pick<AggregateDefinition, 'start' | 'fromRanks'> {
  const fromRanks =
    ({ result }: CallTypes) =>
    (sorted: Ranked, [fraction = 0.5]: readonly Value[]): Value =>
      sorted.length === 0 ? null : pick(sorted, fraction as number, result);
  function start(types: CallTypes): Accumulator {
    const sorted = new SortedValues(types.result);
    let fraction: Value = 0.5;
    return {
      add([value, given = 0.5]) {
        sorted.add(value);
        fraction = given;
      },
      remove: ([value]) => sorted.remove(value),
      result: () => fromRanks(types)(sorted, [fraction]),
    };
  }
  return { start, fromRanks };
}

/** The values nearest to the median are neighbours, so a binary search finds the distance of any rank. */
const medianDeviation: Picker = (sorted, half, type) => {
  const median = continuous(sorted, half, type);
  const offset = (position: number): number | bigint => {
    const value = sorted.at(position);
    return typeof value === 'bigint' ? value - (median as bigint) : (value as number) - (median as number);
  };
  const at = (rank: number): Value => {
    const first = search(sorted.length - rank - 1, (start) => -offset(start) > offset(start + rank + 1));
    const [low, high] = [offset(first), offset(first + rank)].map((end) =>
      typeof end === 'bigint' ? magnitude(end) : Math.abs(end),
    );
    return comparator(type)(low, high) > 0 ? low : high;
  };
  return continuous({ length: sorted.length, at }, half, type);
};

const constantFraction: Refinement = (types, [, { constant, type }]) => {
  const fraction = Number(constant ?? Number.NaN) / 10 ** (type.kind === 'decimal' ? type.scale : 0);
  const awaitsValue = constant === undefined && type.kind === 'null';
  if (awaitsValue || Math.abs(fraction) <= 1) return types;
  throw new DatabaseError('invalidParameter', 'The fraction of a quantile must be a constant from 0 to 1');
};

const INTERPOLATED = ['DOUBLE', 'DECIMAL', 'REAL', 'TIMESTAMP', 'TIME'];

const INTERPOLATED_KINDS = new Set(INTERPOLATED.map((name) => name.toLowerCase()));

const middle: Picker = (sorted, half, type) =>
  (INTERPOLATED_KINDS.has(type.kind) ? continuous : discrete)(sorted, half, type);

function tallying(finish: (tallies: Tallies) => Value): Accumulator {
  const tallies = new Tallies();
  return {
    add: ([value]) => tallies.add(value),
    remove: ([value]) => tallies.remove(value),
    result: () => finish(tallies),
  };
}

export const DISTRIBUTION_AGGREGATES = [
  aggregate({
    name: 'median',
    signatures: [...INTERPOLATED, 'INTERVAL', 'VARCHAR', 'BOOLEAN', 'BLOB'].map((type) => `${type} → ${type}`),
    description: 'The middle value. Of two in the middle, their mean, or the first if they have none.',
    example: ['median(x)', '2.0'],
    ...quantile(middle),
  }),
  aggregate({
    name: 'quantile_cont, percentile_cont',
    signatures: INTERPOLATED.map((type) => signature(`${type}, DOUBLE → ${type}`, constantFraction)),
    description:
      'The value at a fraction of the way from least to greatest, interpolated. Also written `percentile_cont(fraction) WITHIN GROUP (ORDER BY x)`.',
    example: ['quantile_cont(x, 0.75)', '3.25'],
    ...quantile(continuous),
  }),
  aggregate({
    name: 'quantile_disc, quantile, percentile_disc, approx_quantile, reservoir_quantile',
    signatures: [signature('ANY, DOUBLE → ANY', constantFraction)],
    description: 'The least value that at least a fraction of the values do not exceed. It is exact under every name.',
    example: ['quantile_disc(x, 0.75)', '2'],
    ...quantile(discrete),
  }),
  aggregate({
    name: 'mad',
    signatures: ['DOUBLE → DOUBLE', 'DECIMAL → DECIMAL', 'REAL → REAL'],
    description: 'The median of the distances from the median.',
    example: ['mad(x)', '0.5'],
    ...quantile(medianDeviation),
  }),
  aggregate({
    name: 'mode',
    signatures: ['ANY → ANY'],
    description: 'The most frequent value. Of equally frequent ones, the first; in a moving window frame, any.',
    example: ['mode(x)', '2'],
    ordered: true,
    start: () => tallying((tallies) => tallies.mostFrequent()),
  }),
  aggregate({
    name: 'entropy',
    signatures: ['ANY → DOUBLE'],
    description: 'The entropy of the values, in bits.',
    example: ['entropy(x)', '1.5'],
    start: () => tallying((tallies) => tallies.entropy()),
  }),
];
