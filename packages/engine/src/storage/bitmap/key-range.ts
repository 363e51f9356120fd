import type { Value } from '../../types/value.ts';
import type { KeyRange } from '../btree/btree.ts';
import { compareKeys } from '../btree/entries.ts';
import { encodeKey, type KeyColumn } from './key.ts';

export interface Limit {
  readonly value: Exclude<Value, null>;
  readonly inclusive: boolean;
}

/** A condition on the first columns of an index. Values have the columns' types. */
export interface KeyCondition {
  /** The values of the first columns, where `null` means IS NULL. */
  readonly equal: readonly Value[];
  /** Limits on the column after those. It matches no NULL, so with neither limit it means IS NOT NULL. */
  readonly range?: { readonly lower?: Limit; readonly upper?: Limit };
}

/** The btree ranges of the keys that meet any of the conditions, ordered by where they start. */
export function keyRanges(columns: readonly KeyColumn[], conditions: readonly KeyCondition[]): KeyRange[] {
  return conditions.map((condition) => keyRange(columns, condition)).sort((a, b) => compareKeys(a.from, b.from));
}

function keyRange(columns: readonly KeyColumn[], { equal, range }: KeyCondition): KeyRange & { from: Uint8Array } {
  const prefix = encodeKey(columns, equal);
  const whole = { from: prefix, to: prefix.length > 0 ? successor(prefix) : undefined };
  if (!range) return whole;

  const edge = ({ value, inclusive }: { value: Value; inclusive: boolean }, isEnd: boolean) => {
    const key = encodeKey(columns, [...equal, value]);
    return inclusive === isEnd ? successor(key) : key;
  };
  const { lower, upper = { value: null, inclusive: false } } = range;
  return columns[equal.length].descending
    ? { from: edge(upper, false), to: lower ? edge(lower, true) : whole.to }
    : { from: lower ? edge(lower, false) : whole.from, to: edge(upper, true) };
}

/** The least key after all that start with `prefix`. There is one, since no key starts with FF. */
export function successor(prefix: Uint8Array): Uint8Array {
  const next = prefix.slice(0, prefix.findLastIndex((byte) => byte !== 0xff) + 1);
  next[next.length - 1]++;
  return next;
}
