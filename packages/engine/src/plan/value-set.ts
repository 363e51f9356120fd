/** Sets of the values of one type, which say exactly when a condition on one column is TRUE or is FALSE. */
import type { Limit } from '../storage/bitmap/index.ts';
import { type Comparator, comparator } from '../types/order.ts';
import type { SqlType } from '../types/type.ts';
import type { Value } from '../types/value.ts';
import type { Comparison } from '../vector/compare.ts';

/** A limit that is left out is open. */
export interface ValueRange {
  readonly lower?: Limit;
  readonly upper?: Limit;
}

export interface ValueSet {
  readonly type: SqlType;
  /** They ascend, do not touch, and hold no NULL. */
  readonly ranges: readonly ValueRange[];
  readonly hasNull: boolean;
}

export function listedValues(type: SqlType, values: readonly Value[]): ValueSet {
  const limits = values.flatMap((value) => (value === null ? [] : [{ value, inclusive: true }]));
  const ranges = limits.map((limit) => ({ lower: limit, upper: limit }));
  return { type, ranges: merge(ranges, comparator(type)), hasNull: limits.length < values.length };
}

/** The values `v` for which `v comparison value` is TRUE. */
export function comparedValues(type: SqlType, comparison: Comparison, value: Value): ValueSet {
  if (value === null) return listedValues(type, []);
  const limit = { value, inclusive: comparison === 'eq' || comparison === 'le' || comparison === 'ge' };
  const [below, above] = [{ upper: limit }, { lower: limit }];
  const ranges = {
    eq: [{ ...below, ...above }],
    ne: [below, above],
    lt: [below],
    le: [below],
    gt: [above],
    ge: [above],
  };
  return { type, ranges: ranges[comparison], hasNull: false };
}

export function complementOf({ type, ranges, hasNull }: ValueSet): ValueSet {
  const beyond = (limit: Limit | undefined) => limit && { value: limit.value, inclusive: !limit.inclusive };
  const gaps = ranges.flatMap(({ lower }, index): ValueRange[] =>
    lower ? [{ lower: beyond(ranges[index - 1]?.upper), upper: beyond(lower) }] : [],
  );
  const last = ranges.at(-1);
  if (!last || last.upper) gaps.push({ lower: beyond(last?.upper) });
  return { type, ranges: gaps, hasNull: !hasNull };
}

/** There must be at least one set. */
export function unionOf(sets: readonly ValueSet[]): ValueSet {
  const [{ type }] = sets;
  const ranges = sets.flatMap((set) => set.ranges);
  return { type, ranges: merge(ranges, comparator(type)), hasNull: sets.some((set) => set.hasNull) };
}

export function intersectionOf(sets: readonly ValueSet[]): ValueSet {
  return sets.length === 1 ? sets[0] : complementOf(unionOf(sets.map(complementOf)));
}

/** The members, if every range holds just one. */
export function membersOf({ type, ranges, hasNull }: ValueSet): Value[] | undefined {
  const compare = comparator(type);
  const members: Value[] = [];
  for (const { lower, upper } of ranges) {
    if (!lower || !upper || compare(lower.value, upper.value) !== 0) return undefined;
    members.push(lower.value);
  }
  return hasNull ? [...members, null] : members;
}

/** Orders two lower limits if `side` is −1, and two upper limits if it is 1. */
function compareLimits(a: Limit | undefined, b: Limit | undefined, side: -1 | 1, compare: Comparator): number {
  if (!a || !b) return side * (Number(!a) - Number(!b));
  return compare(a.value, b.value) || side * (Number(a.inclusive) - Number(b.inclusive));
}

function leavesGap({ upper }: ValueRange, { lower }: ValueRange, compare: Comparator): boolean {
  if (!upper || !lower) return false;
  const order = compare(upper.value, lower.value);
  return order < 0 || (order === 0 && !upper.inclusive && !lower.inclusive);
}

function merge(ranges: readonly ValueRange[], compare: Comparator): ValueRange[] {
  const merged: ValueRange[] = [];
  for (const range of ranges.toSorted((a, b) => compareLimits(a.lower, b.lower, -1, compare))) {
    const last = merged.at(-1);
    if (!last || leavesGap(last, range, compare)) merged.push(range);
    else if (compareLimits(range.upper, last.upper, 1, compare) > 0) {
      merged[merged.length - 1] = { lower: last.lower, upper: range.upper };
    }
  }
  return merged;
}
