import { type KeyRange, scanRanges } from '../btree/btree.ts';
import type { PageId, PageReader } from '../pages/page.ts';
import { decodeEntry, entryStart, type SegmentSink } from './entry.ts';
import { type RowSet, type RowWindow, windowSize, windowWords } from './row-set.ts';

/** One pass over the key ranges gathers this many windows, which take 2 MiB at most. */
const spanWindows = 256;
const spanSize = spanWindows * windowSize;
const windowBytes = windowSize / 8;

/**
 * The rows, deleted ones included, whose keys are in any of the ranges. Ranges that ascend are the fastest.
 * Merging a cursor per key would take memory for each key, so the keys are instead read once per span of row ids.
 */
export function searchKeys(pages: PageReader, root: PageId, ranges: readonly KeyRange[]): RowSet {
  let span: Span | undefined;
  return {
    async next(from) {
      for (let rowId = from; rowId < Infinity; rowId = span.nextRowId) {
        if (!span?.covers(rowId)) span = await gather(pages, root, ranges, rowId);
        const window = span.windowFrom(rowId);
        if (window) return window;
      }
      return undefined;
    },
  };
}

async function gather(pages: PageReader, root: PageId, ranges: readonly KeyRange[], rowId: number): Promise<Span> {
  const span = new Span(Math.floor(rowId / spanSize) * spanSize);
  for await (const { entries, start, end } of scanRanges(pages, root, ranges)) {
    for (let index = start; index < end; index++) {
      const first = entryStart(entries, index);
      if (first < span.end) decodeEntry(entries, index, span);
      else span.noteBeyond(first);
    }
  }
  return span;
}

/** The windows of `spanSize` rows, each made when its first member arrives. */
class Span implements SegmentSink {
  readonly end: number;
  /** No member lies from `end` up to this. */
  nextRowId = Infinity;
  private readonly windows = new Array<Uint8Array | undefined>(spanWindows).fill(undefined);

  constructor(private readonly start: number) {
    this.end = start + spanSize;
  }

  covers(rowId: number): boolean {
    return rowId >= this.start && rowId < this.end;
  }

  noteBeyond(rowId: number): void {
    if (rowId < this.nextRowId) this.nextRowId = Math.max(rowId, this.end);
  }

  addRow(rowId: number): void {
    if (rowId < this.start) return;
    const offset = (rowId - this.start) | 0;
    this.windowAt(offset >>> 3)[(offset >>> 3) % windowBytes] |= 1 << (offset & 7);
  }

  addSegment(firstRowId: number, bytes: Uint8Array, from: number, to: number): void {
    const endRowId = firstRowId + 8 * (to - from);
    if (endRowId > this.end) this.noteBeyond(firstRowId);
    if (endRowId <= this.start || firstRowId >= this.end) return;
    // Source byte `at` is byte `at + delta` of the span.
    const delta = ((firstRowId - this.start) >> 3) - from;
    const end = Math.min(to, spanSize / 8 - delta);
    for (let at = Math.max(from, -delta); at < end; ) {
      const window = this.windowAt(at + delta);
      for (let target = (at + delta) % windowBytes; at < end && target < windowBytes; ) window[target++] |= bytes[at++];
    }
  }

  windowFrom(rowId: number): RowWindow | undefined {
    for (let index = Math.floor((rowId - this.start) / windowSize); index < spanWindows; index++) {
      const bytes = this.windows[index];
      if (bytes) return { start: this.start + index * windowSize, words: new Int32Array(bytes.buffer, 0, windowWords) };
    }
    return undefined;
  }

  private windowAt(byte: number): Uint8Array {
    const index = (byte / windowBytes) | 0;
    this.windows[index] ??= new Uint8Array(windowBytes);
    return this.windows[index];
  }
}
