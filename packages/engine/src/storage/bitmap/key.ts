/**
 * Index keys: bytes that order as the SQL values do, are equal when those are, and are never a prefix of each other.
 * A key is its columns one after another, with every byte of a descending column inverted.
 *
 *     NULL       F0, which is after every value
 *     integer    80 + n, or 7F − n if negative; then the n significant bytes, most significant first
 *     float      01, then the 8 bytes with the sign flipped, or all flipped if negative; −0 is 0 and NaN is greatest
 *     text       01, then the bytes with 00 written as 00 FF, then 00 00
 *     interval   two integers: whole days, a month being 30, and the microseconds left over
 */
import type { Heap } from '../../memory/heap.ts';
import { fromInteger, toInteger, typeBounds } from '../../types/bounds.ts';
import { MICROS_PER_DAY } from '../../types/calendar.ts';
import type { SqlType } from '../../types/type.ts';
import type { Interval, Value } from '../../types/value.ts';
import { readValue, smallInteger, toBytes } from '../../vector/values.ts';
import { type Vector, WIDTHS } from '../../vector/vector.ts';
import { EntryBuffer } from '../btree/entries.ts';

export interface KeyColumn {
  readonly columnId: number;
  readonly type: SqlType;
  readonly descending: boolean;
}

const NULL_TAG = 0xf0;
const VALUE_TAG = 0x01;

const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
const scratch = new DataView(new ArrayBuffer(16));
const scratchBytes = new Uint8Array(scratch.buffer);

/** The key, or the start of the keys, that has `values` in its first columns. */
export function encodeKey(columns: readonly KeyColumn[], values: readonly Value[]): Uint8Array {
  const output = new EntryBuffer();
  for (const [index, value] of values.entries()) {
    const start = output.length;
    appendValue(output, columns[index].type, value);
    if (columns[index].descending) invert(output, start);
  }
  return output.bytes.slice(0, output.length);
}

/** A float or an interval shares its key with others that are equal but print differently, such as −0 and 0. */
export function isDecodable(type: SqlType): boolean {
  return typeBounds(type) !== undefined || type.kind === 'varchar';
}

/** Reads the first columns of a key, whose types must be decodable, and tells how many bytes they take. */
export function decodeKey(columns: readonly KeyColumn[], key: Uint8Array): { values: Value[]; length: number } {
  let length = 0;
  const values = columns.map(({ type, descending }) => {
    const next = (): number => key[length++] ^ (descending ? 0xff : 0);
    const tag = next();
    if (tag === NULL_TAG) return null;
    return type.kind === 'varchar' ? readText(next) : fromInteger(readInteger(tag, next), type);
  });
  return { values, length };
}

function readInteger(tag: number, next: () => number): bigint {
  let integer = tag < 0x80 ? -1n : 0n;
  for (let left = tag < 0x80 ? 0x7f - tag : tag - 0x80; left > 0; left--) integer = (integer << 8n) | BigInt(next());
  return integer;
}

function readText(next: () => number): string {
  const bytes: number[] = [];
  for (let byte = next(); byte !== 0 || next() !== 0; byte = next()) bytes.push(byte);
  return decoder.decode(Uint8Array.from(bytes));
}

/** Adds the key of one row of vectors as an entry, whose value is one byte if the key holds a NULL. */
export function addRowKey(
  output: EntryBuffer,
  heap: Heap,
  columns: readonly KeyColumn[],
  vectors: readonly Vector[],
  row: number,
): void {
  let hasNull = false;
  for (let index = 0; index < columns.length; index++) {
    const vector = vectors[index];
    const start = output.length;
    if (vector.format.nullable && heap.bytes[vector.nulls + row] !== 0) {
      appendByte(output, NULL_TAG);
      hasNull = true;
    } else appendCell(output, heap, vector, row);
    if (columns[index].descending) invert(output, start);
  }
  output.endKey();
  if (hasNull) appendByte(output, 1);
  output.endValue();
}

function appendCell(output: EntryBuffer, heap: Heap, vector: Vector, row: number): void {
  const { storage, dictionary, type } = vector.format;
  const { bytes, view } = heap;
  if (dictionary) appendCell(output, heap, dictionary.entries, smallInteger(heap, vector, row));
  else if (storage === 'f64') appendFloat(output, view.getFloat64(vector.values + 8 * row, true));
  else if (storage === 'interval') appendValue(output, type, readValue(heap, vector, row));
  else {
    const width = WIDTHS[storage];
    const address = vector.values + row * width;
    if (storage === 'text' || storage === 'offsets') {
      const start = view.getUint32(address, true);
      appendText(output, bytes, start, view.getUint32(address + 4, true) + (storage === 'text' ? start : 0));
    } else appendInteger(output, bytes, address, width);
  }
}

function appendValue(output: EntryBuffer, type: SqlType, value: Value): void {
  if (value === null) appendByte(output, NULL_TAG);
  else if (typeBounds(type)) appendBigInt(output, toInteger(value));
  else if (type.kind === 'interval') appendInterval(output, value as Interval);
  else if (typeof value === 'number') appendFloat(output, value);
  else {
    const bytes = toBytes(value);
    appendText(output, bytes, 0, bytes.length);
  }
}

/** Takes a little-endian signed integer. Its key does not depend on `width`. */
function appendInteger(output: EntryBuffer, source: Uint8Array, at: number, width: number): void {
  const sign = source[at + width - 1] < 0x80 ? 0 : 0xff;
  let length = width;
  while (length > 0 && source[at + length - 1] === sign) length--;
  output.reserve(1 + length);
  const { bytes } = output;
  bytes[output.length++] = sign === 0 ? 0x80 + length : 0x7f - length;
  while (length > 0) bytes[output.length++] = source[at + --length];
}

function appendBigInt(output: EntryBuffer, value: bigint): void {
  scratch.setBigInt64(0, value, true);
  scratch.setBigInt64(8, value >> 64n, true);
  appendInteger(output, scratchBytes, 0, 16);
}

function appendFloat(output: EntryBuffer, value: number): void {
  if (Number.isNaN(value)) scratchBytes.fill(0xff);
  else {
    scratch.setFloat64(0, Math.abs(value));
    scratchBytes[0] |= 0x80;
  }
  appendByte(output, VALUE_TAG);
  output.append(scratchBytes, 0, 8);
  if (value < 0) invert(output, output.length - 8);
}

function appendText(output: EntryBuffer, source: Uint8Array, start: number, end: number): void {
  output.reserve(2 * (end - start) + 3);
  const { bytes } = output;
  let at = output.length;
  bytes[at++] = VALUE_TAG;
  for (let from = start; from < end; from++) {
    bytes[at++] = source[from];
    if (source[from] === 0) bytes[at++] = 0xff;
  }
  bytes[at++] = 0;
  bytes[at++] = 0;
  output.length = at;
}

function appendInterval(output: EntryBuffer, { months, days, micros }: Interval): void {
  const rest = ((micros % MICROS_PER_DAY) + MICROS_PER_DAY) % MICROS_PER_DAY;
  appendBigInt(output, BigInt(30 * months + days) + (micros - rest) / MICROS_PER_DAY);
  appendBigInt(output, rest);
}

function appendByte(output: EntryBuffer, byte: number): void {
  output.reserve(1);
  output.bytes[output.length++] = byte;
}

function invert({ bytes, length }: EntryBuffer, start: number): void {
  for (let at = start; at < length; at++) bytes[at] ^= 0xff;
}
