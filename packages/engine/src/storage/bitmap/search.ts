/** Finds the entries of keys, and gives up as soon as using them would cost more than the caller will pay. */

import type { Value } from '../../types/value.ts';
import { findRanges, type KeyRange, type Slice } from '../btree/btree.ts';
import { compareKeys } from '../btree/entries.ts';
import type { PageId, PageReader } from '../pages/page.ts';
import { decodeKey, type KeyColumn } from './key.ts';
import { successor } from './key-range.ts';

/** What a search costs when its pages are cached, in nanoseconds. */
export const SEARCH_COST = {
  /** Making a key range and finding its start. */
  range: 1500,
  entry: 5,
  /** One byte of an entry's value. A row takes three where rows are far apart. */
  byte: 1,
  /** One row of a window, for each set that is computed in it. */
  windowRow: 0.01,
  /** Decoding a key and counting its rows. */
  group: 3000,
};

/** What a search may still spend: time on cached pages, and reads of the others. */
export class Allowance {
  constructor(
    private nanoseconds: number,
    private pageReads: number,
  ) {}

  covers(nanoseconds: number): boolean {
    return nanoseconds <= this.nanoseconds && this.pageReads >= 0;
  }

  /** Says whether the allowance covered it. */
  spend(nanoseconds: number): boolean {
    this.nanoseconds -= nanoseconds;
    return this.covers(0);
  }

  /** The same for reading some pages. */
  read(pages: number): boolean {
    this.pageReads -= pages;
    return this.covers(0);
  }
}

/** The keys of neighbouring entries are about equally long, so the first stands for all. */
function costOf({ entries, start, end }: Slice): number {
  const keyBytes = (end - start) * (entries.valueStart(start) - entries.keyStart(start));
  const valueBytes = Math.max(0, entries.keyStart(end) - entries.keyStart(start) - keyBytes);
  return (end - start) * SEARCH_COST.entry + valueBytes * SEARCH_COST.byte;
}

/** The entries in any of the ranges, or undefined if the allowance runs out. */
export async function findEntries(
  pages: PageReader,
  root: PageId,
  ranges: readonly KeyRange[],
  allowance: Allowance,
): Promise<Slice[] | undefined> {
  if (!allowance.spend(ranges.length * SEARCH_COST.range)) return undefined;
  const slices = await findRanges(pages, root, ranges, (count) => allowance.read(count));
  return slices?.every((slice) => allowance.spend(costOf(slice))) ? slices : undefined;
}

export interface KeyGroup {
  readonly values: readonly Value[];
  readonly slices: Slice[];
}

/** Groups ascending entries by the first columns of their keys, unless the allowance runs out. */
export function groupEntries(
  slices: readonly Slice[],
  columns: readonly KeyColumn[],
  allowance: Allowance,
): KeyGroup[] | undefined {
  const groups: KeyGroup[] = [];
  let limit: Uint8Array | undefined;
  for (const { entries, start, end } of slices) {
    for (let next = start; next < end; ) {
      const key = entries.key(next);
      if (!limit || compareKeys(key, limit) >= 0) {
        if (!allowance.spend(SEARCH_COST.group)) return undefined;
        const { values, length } = decodeKey(columns, key);
        limit = successor(key.subarray(0, length));
        groups.push({ values, slices: [] });
      }
      const groupEnd = Math.min(end, entries.lowerBound(limit));
      groups[groups.length - 1].slices.push({ entries, start: next, end: groupEnd });
      next = groupEnd;
    }
  }
  return groups;
}
