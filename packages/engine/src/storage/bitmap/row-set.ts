/** Sets of row ids, read a window at a time, so that combining them takes bounded memory. */
import type { PageId, PageReader } from '../pages/page.ts';
import { countBits } from './bits.ts';
import { readDeleted } from './deletion.ts';

export const windowSize = 65_536;
export const windowWords = windowSize / 32;

/** The members among `windowSize` rows: bit `i % 32` of word `i / 32` is row `start + i`. It must not be changed. */
export interface RowWindow {
  /** A multiple of `windowSize`. */
  readonly start: number;
  readonly words: Int32Array;
}

export interface RowSet {
  /**
   * The first window that has a member and starts at or after `from`, a multiple of `windowSize`.
   * Calls do not overlap, and are cheapest when `from` ascends.
   */
  next(from: number): Promise<RowWindow | undefined>;
}

export function windowStart(rowId: number): number {
  return Math.floor(rowId / windowSize) * windowSize;
}

/** The rows from 0 up to `end`. Subtracting from it negates a set. */
export function rowsBelow(end: number): RowSet {
  return {
    async next(start) {
      if (start >= end) return undefined;
      const count = Math.min(windowSize, end - start);
      const words = new Int32Array(windowWords).fill(-1, 0, count >>> 5);
      if (count % 32 !== 0) words[count >>> 5] = ~(-1 << (count % 32));
      return { start, words };
    },
  };
}

export function union(sets: readonly RowSet[]): RowSet {
  const inputs = sets.map(remembering);
  return {
    async next(from) {
      const heads = (await Promise.all(inputs.map((input) => input.next(from)))).filter((head) => head !== undefined);
      if (heads.length === 0) return undefined;
      const start = heads.reduce((least, head) => Math.min(least, head.start), Infinity);
      const words = new Int32Array(windowWords);
      for (const head of heads) {
        if (head.start === start) for (let index = 0; index < windowWords; index++) words[index] |= head.words[index];
      }
      return { start, words };
    },
  };
}

/** Each input skips to where the others have members. There must be at least one. */
export function intersect(sets: readonly RowSet[]): RowSet {
  return sets.map(remembering).reduce((left, right) => ({
    async next(from) {
      for (let window = await left.next(from); window; ) {
        const other = await right.next(window.start);
        if (!other) break;
        const words = other.start === window.start ? mask(window.words, other.words, 0) : undefined;
        if (words) return { start: window.start, words };
        window = await left.next(Math.max(other.start, window.start + windowSize));
      }
      return undefined;
    },
  }));
}

export function minus(set: RowSet, subtracted: RowSet): RowSet {
  const input = remembering(subtracted);
  return without(set, async (start) => {
    const window = await input.next(start);
    return window?.start === start ? window.words : undefined;
  });
}

/** Subtracts a deletion bitmap, reading only its parts that the set has members in. */
export function minusDeleted(set: RowSet, pages: PageReader, deletion: PageId): RowSet {
  return without(set, async (start) => {
    const bits = await readDeleted(pages, deletion, start, windowSize);
    return bits && new Int32Array(bits.buffer);
  });
}

export async function countRows(set: RowSet): Promise<number> {
  let count = 0;
  for await (const { words } of windowsOf(set)) count += countBits(words);
  return count;
}

export async function* windowsOf(set: RowSet): AsyncGenerator<RowWindow> {
  for (let window = await set.next(0); window; window = await set.next(window.start + windowSize)) yield window;
}

/** Answers from the last window found while that is still the next, so that a sparse input is not searched again. */
export function remembering(set: RowSet): RowSet {
  let searchedFrom = Infinity;
  let found: RowWindow | undefined;
  return {
    async next(from) {
      if (from < searchedFrom || (found && from > found.start)) {
        found = await set.next(from);
        searchedFrom = from;
      }
      return found;
    },
  };
}

function without(set: RowSet, subtractedAt: (start: number) => Promise<Int32Array | undefined>): RowSet {
  return {
    async next(from) {
      for (let window = await set.next(from); window; window = await set.next(window.start + windowSize)) {
        const subtracted = await subtractedAt(window.start);
        const words = subtracted ? mask(window.words, subtracted, -1) : window.words;
        if (words) return { start: window.start, words };
      }
      return undefined;
    },
  };
}

/** `left & (right ^ flip)`, or `undefined` if that is empty. */
function mask(left: Int32Array, right: Int32Array, flip: 0 | -1): Int32Array | undefined {
  const words = new Int32Array(windowWords);
  let any = 0;
  for (let index = 0; index < windowWords; index++) {
    words[index] = left[index] & (right[index] ^ flip);
    any |= words[index];
  }
  return any === 0 ? undefined : words;
}
