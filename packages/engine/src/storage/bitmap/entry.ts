/**
 * A bitmap is cut into btree entries. An entry's key is the index key followed by a start row id, and its value is:
 *
 *     singleton    nothing: the start is the one row id
 *     plain        u16 0, then the bytes of the bitmap
 *     compressed   u16 length of the descriptors, the descriptors, then the segments that they describe
 *
 * But for a singleton's, a start is a multiple of 8, and bit `rowId % 8` counts from the least significant.
 * A descriptor's high nibble is its segment's length minus 1. Its low nibble counts the zero bytes after the segment,
 * up to 12; 13, 14 and 15 say that the count follows in 1, 2 or 3 little-endian bytes.
 * No two entries of a key have row ids in the same byte.
 */
import type { Entries, EntryBuffer } from '../btree/entries.ts';
import { lowestBit } from './bits.ts';
import { ROW_ID_SIZE, readRowId, writeRowId } from './row-id.ts';

/** An entry is closed once it has this many bytes. Adding one row to it decodes and encodes them all. */
const ENTRY_SIZE = 1024;
export const HEADER_SIZE = 2;
export const MAX_SEGMENT = 16;
export const MAX_SHORT_GAP = 12;
const MAX_GAP = 2 ** 24 - 1;
/** Keeps a row's distance from the start of its entry within 31 bits. */
export const MAX_SPAN = 2 ** 30;
/** The most row ids in an entry, which may end a few bytes past its size. */
const MAX_ENTRY_ROWS = 8 * (ENTRY_SIZE + 8);

const descriptors = new Uint8Array(ENTRY_SIZE + 8);
const segments = new Uint8Array(ENTRY_SIZE + 8);

export function byteStart(rowId: number): number {
  return Math.floor(rowId / 8) * 8;
}

export function entryStart(entries: Entries, index: number): number {
  return readRowId(entries.bytes, entries.valueStart(index) - ROW_ID_SIZE);
}

/**
 * Finishes an entry whose index key has just been appended to `output`, with as many of the ascending
 * `rows[from .. to]` as fit. Returns the position of the first that did not.
 */
export function encodeEntry(rows: Float64Array, from: number, to: number, output: EntryBuffer): number {
  if (to === from + 1) {
    endKey(output, rows[from]);
    output.endValue();
    return to;
  }
  const start = byteStart(rows[from]);
  let descriptorLength = 0;
  let segmentLength = 0;
  let segmentStart = 0;
  let lastByte = -1;
  let next = from;
  for (; next < to && rows[next] - start < MAX_SPAN; next++) {
    const offset = (rows[next] - start) | 0;
    const gap = (offset >>> 3) - lastByte - 1;
    if (gap >= 0) {
      if (descriptorLength + segmentLength >= ENTRY_SIZE || gap > MAX_GAP) break;
      // One zero byte costs no more inside a segment than the descriptor that would skip it.
      if (gap > 1 || segmentLength - segmentStart + gap >= MAX_SEGMENT) {
        descriptorLength = describe(descriptorLength, segmentLength - segmentStart, gap);
        segmentStart = segmentLength;
      } else if (gap === 1) segments[segmentLength++] = 0;
      segments[segmentLength++] = 0;
      lastByte = offset >>> 3;
    }
    segments[segmentLength - 1] |= 1 << (offset & 7);
  }
  descriptorLength = describe(descriptorLength, segmentLength - segmentStart, 0);

  if (next === from + 1) return encodeEntry(rows, from, next, output);
  endKey(output, start);
  // Plain bytes are the faster to read, which is worth a quarter more space.
  if (lastByte < 1.25 * (descriptorLength + segmentLength)) appendPlain(rows, from, next, lastByte + 1, output);
  else appendCompressed(descriptorLength, segmentLength, output);
  output.endValue();
  return next;
}

function endKey(output: EntryBuffer, start: number): void {
  output.reserve(ROW_ID_SIZE);
  writeRowId(output.bytes, output.length, start);
  output.length += ROW_ID_SIZE;
  output.endKey();
}

/** Writes a descriptor at `at`, and returns its end. */
function describe(at: number, length: number, gap: number): number {
  const gapBytes = gap <= MAX_SHORT_GAP ? 0 : gap < 2 ** 8 ? 1 : gap < 2 ** 16 ? 2 : 3;
  descriptors[at] = ((length - 1) << 4) | (gapBytes === 0 ? gap : MAX_SHORT_GAP + gapBytes);
  for (let index = 0; index < gapBytes; index++) descriptors[at + 1 + index] = gap >>> (8 * index);
  return at + 1 + gapBytes;
}

function appendPlain(rows: Float64Array, from: number, to: number, length: number, output: EntryBuffer): void {
  output.reserve(HEADER_SIZE + length);
  const { bytes } = output;
  const first = output.length + HEADER_SIZE;
  const start = byteStart(rows[from]);
  bytes.fill(0, output.length, first + length);
  for (let index = from; index < to; index++) {
    const offset = (rows[index] - start) | 0;
    bytes[first + (offset >>> 3)] |= 1 << (offset & 7);
  }
  output.length = first + length;
}

function appendCompressed(descriptorLength: number, segmentLength: number, output: EntryBuffer): void {
  output.reserve(HEADER_SIZE);
  output.bytes[output.length++] = descriptorLength;
  output.bytes[output.length++] = descriptorLength >>> 8;
  output.append(descriptors, 0, descriptorLength);
  output.append(segments, 0, segmentLength);
}

/** Takes the pieces of a bitmap, in ascending order within an entry. */
export interface SegmentSink {
  addRow(rowId: number): void;
  /** `bytes[from .. to]` are the bits from `firstRowId`, a multiple of 8, on. */
  addSegment(firstRowId: number, bytes: Uint8Array, from: number, to: number): void;
}

export function decodeEntry(entries: Entries, index: number, sink: SegmentSink): void {
  const { bytes } = entries;
  const header = entries.valueStart(index);
  const end = entries.valueEnd(index);
  let rowId = entryStart(entries, index);
  if (header === end) {
    sink.addRow(rowId);
    return;
  }
  let at = header + HEADER_SIZE;
  const descriptorsEnd = at + (bytes[header] | (bytes[header + 1] << 8));
  if (at === descriptorsEnd) sink.addSegment(rowId, bytes, at, end);
  for (let segment = descriptorsEnd; at < descriptorsEnd; ) {
    const length = (bytes[at] >>> 4) + 1;
    let gap = bytes[at++] & 15;
    if (gap > MAX_SHORT_GAP) {
      const gapBytes = gap - MAX_SHORT_GAP;
      gap = 0;
      for (let shift = 0; shift < 8 * gapBytes; shift += 8) gap |= bytes[at++] << shift;
    }
    sink.addSegment(rowId, bytes, segment, segment + length);
    segment += length;
    rowId += 8 * (length + gap);
  }
}

/** The row ids of one entry at a time. */
export class EntryRows implements SegmentSink {
  readonly rows = new Float64Array(MAX_ENTRY_ROWS);
  count = 0;

  load(entries: Entries, index: number): void {
    this.count = 0;
    decodeEntry(entries, index, this);
  }

  addRow(rowId: number): void {
    this.rows[this.count++] = rowId;
  }

  addSegment(firstRowId: number, bytes: Uint8Array, from: number, to: number): void {
    for (let at = from; at < to; at++) {
      for (let bits = bytes[at]; bits !== 0; bits &= bits - 1) {
        this.addRow(firstRowId + 8 * (at - from) + lowestBit(bits));
      }
    }
  }
}
