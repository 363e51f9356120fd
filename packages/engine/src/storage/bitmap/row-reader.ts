import { BitRange, lowestBit } from './bits.ts';
import { type RowSet, remembering, windowSize, windowStart, windowWords } from './row-set.ts';

/** Reads a set in ranges that need not line up with its windows. It is made to ascend, and skips forward cheaply. */
export class RowIdReader {
  private readonly set: RowSet;

  constructor(set: RowSet) {
    this.set = remembering(set);
  }

  /** The least member that is at least `rowId`. */
  async seek(rowId: number): Promise<number | undefined> {
    let window = await this.set.next(windowStart(rowId));
    for (; window; window = await this.set.next(window.start + windowSize)) {
      const first = Math.max(0, rowId - window.start);
      for (let index = first >>> 5, keep = -1 << (first & 31); index < windowWords; index++, keep = -1) {
        const word = window.words[index] & keep;
        if (word !== 0) return window.start + 32 * index + lowestBit(word);
      }
    }
    return undefined;
  }

  /** Bit `i` says whether row `start + i` is a member. There are no bits if none of the `count` rows is. */
  async bits(start: number, count: number): Promise<Uint8Array | undefined> {
    const range = new BitRange(start, count);
    for (let from = windowStart(start); from < start + count; from += windowSize) {
      const window = await this.set.next(from);
      if (window?.start === from) range.addSegment(from, new Uint8Array(window.words.buffer), 0, windowSize / 8);
    }
    return range.finish();
  }

  /** Writes the members among `count` rows to `output`, as distances from `start`, and returns how many there are. */
  async positions(start: number, count: number, output: Uint16Array | Int32Array | Uint32Array): Promise<number> {
    let found = 0;
    for (let from = windowStart(start); from < start + count; from += windowSize) {
      const window = await this.set.next(from);
      if (window?.start === from) found = listBits(window.words, from - start, count, output, found);
    }
    return found;
  }
}

/** Appends `offset` plus each set bit's position, where that is from 0 up to `count`. Returns the new length. */
function listBits(
  words: Int32Array,
  offset: number,
  count: number,
  output: Uint16Array | Int32Array | Uint32Array,
  length: number,
): number {
  let found = length;
  const end = Math.min(windowWords, (count - offset + 31) >> 5);
  for (let index = Math.max(0, -offset >> 5); index < end; index++) {
    for (let word = words[index]; word !== 0; word &= word - 1) {
      const position = offset + 32 * index + lowestBit(word);
      if (position >= 0 && position < count) output[found++] = position;
    }
  }
  return found;
}
