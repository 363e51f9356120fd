import type { Query } from '../stream.ts';
import type { RowStore } from '../tables/row-store.ts';

/** The share of the memory limit that a query's operators may hold. The rest is for the pages that it scans. */
const QUERY_SHARE = 1 / 2;
/** An operator that holds less than this share gains too little by spilling. */
const LEAST_SHARE = 1 / 16;

/** Thrown by an operator whose rows outgrow the budget, to be run again over partitions of its input. */
export class Overflow extends Error {}

/** Returns the check that an operator makes after each batch. */
export function overflowCheck(
  query: Query,
  maySpill: boolean,
  stores: readonly RowStore[],
  extraBytes: number,
): () => void {
  return () => {
    if (maySpill && isOverBudget(query, stores, extraBytes)) throw new Overflow();
  };
}

/** Whether an operator should spill its stores, which will need `extraBytes` for each row to index or sort them. */
export function isOverBudget({ lasting }: Query, stores: readonly RowStore[], extraBytes: number): boolean {
  const { limit } = lasting.heap;
  let held = 0;
  let extra = 0;
  for (const { bytes, count } of stores) {
    held += bytes;
    extra += count * extraBytes;
  }
  return held + extra > limit * LEAST_SHARE && lasting.size + extra > limit * QUERY_SHARE;
}
