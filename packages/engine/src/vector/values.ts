/** Moves single values between JavaScript and vectors. For literals, results of `evaluate` and other cold paths. */
import type { Arena } from '../memory/arena.ts';
import type { Heap } from '../memory/heap.ts';
import { Region } from '../memory/region.ts';
import { fromInteger, toInteger } from '../types/bounds.ts';
import type { SqlType } from '../types/type.ts';
import type { Interval, Value } from '../types/value.ts';
import { allocateVector, type Batch, plainFormat, type Vector, WIDTHS } from './vector.ts';

const encoder = new TextEncoder();
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

/** Up to this length, a loop over ASCII text is faster than a call of the encoder or the decoder. */
const SHORT_TEXT = 48;

function readText(bytes: Uint8Array, start: number, end: number): string {
  if (end - start <= SHORT_TEXT) {
    const units = new Array<number>(end - start);
    let at = start;
    for (; at < end && bytes[at] < 0x80; at++) units[at - start] = bytes[at];
    if (at === end) return String.fromCharCode.apply(null, units);
  }
  return decoder.decode(bytes.subarray(start, end));
}

function isShortAscii(value: Value): value is string {
  if (typeof value !== 'string' || value.length > SHORT_TEXT) return false;
  for (let at = 0; at < value.length; at++) if (value.charCodeAt(at) >= 0x80) return false;
  return true;
}

export function toBytes(value: Value): Uint8Array {
  return typeof value === 'string' ? encoder.encode(value) : (value as Uint8Array);
}

/** An integer or dictionary code of at most 32 bits. */
export function smallInteger({ view }: Heap, { format, values }: Vector, index: number): number {
  if (format.storage === 'i8') return view.getInt8(values + index);
  return format.storage === 'i16' ? view.getInt16(values + 2 * index, true) : view.getInt32(values + 4 * index, true);
}

export function readValue(heap: Heap, vector: Vector, index: number): Value {
  const { type, storage, nullable, dictionary } = vector.format;
  if (nullable && heap.bytes[vector.nulls + index] !== 0) return null;
  const { view } = heap;
  const address = vector.values + index * WIDTHS[storage];
  switch (storage) {
    case 'i8':
    case 'i16':
    case 'i32': {
      const small = smallInteger(heap, vector, index);
      return dictionary ? readValue(heap, dictionary.entries, small) : fromInteger(small, type);
    }
    case 'i64':
      return fromInteger(view.getBigInt64(address, true), type);
    case 'i128':
      return (view.getBigInt64(address + 8, true) << 64n) | view.getBigUint64(address, true);
    case 'f64':
      return view.getFloat64(address, true);
    case 'text':
    case 'offsets': {
      const start = view.getUint32(address, true);
      const end = view.getUint32(address + 4, true) + (storage === 'text' ? start : 0);
      return type.kind === 'blob' ? heap.bytes.slice(start, end) : readText(heap.bytes, start, end);
    }
    case 'interval':
      return {
        months: view.getInt32(address, true),
        days: view.getInt32(address + 4, true),
        micros: view.getBigInt64(address + 8, true),
      };
  }
}

/** Returns what reads the first value of a vector again and again. It decides how beforehand, for the usual formats. */
export function cellReader(heap: Heap, cell: Vector): () => Value {
  const { format, values, nulls } = cell;
  const { type, storage, dictionary } = format;
  const integer = () => smallInteger(heap, cell, 0);
  let read = (): Value => readValue(heap, cell, 0);
  if (storage === 'f64') read = () => heap.view.getFloat64(values, true);
  else if (type.kind === 'integer' && !dictionary) read = integer;
  else if (type.kind === 'varchar' && dictionary) {
    const known = new Array<Value>(dictionary.size);
    read = () => (known[integer()] ??= readValue(heap, cell, 0));
  }
  return format.nullable ? () => (heap.bytes[nulls] === 0 ? read() : null) : read;
}

/** Writes into a vector of a plain format. The bytes of text go into `region`. */
export function writeValue(heap: Heap, region: Region, vector: Vector, index: number, value: Value): void {
  const { storage, nullable } = vector.format;
  if (nullable) heap.bytes[vector.nulls + index] = value === null ? 1 : 0;
  const address = vector.values + index * WIDTHS[storage];
  if (value === null) {
    heap.bytes.fill(0, address, address + WIDTHS[storage]);
  } else if (storage === 'i32') {
    heap.view.setInt32(address, Number(value), true);
  } else if (storage === 'f64') {
    heap.view.setFloat64(address, value as number, true);
  } else if (storage === 'text') {
    const text = isShortAscii(value) ? value : toBytes(value);
    const start = region.allocate(text.length);
    const { bytes } = heap;
    if (typeof text !== 'string') bytes.set(text, start);
    else for (let at = 0; at < text.length; at++) bytes[start + at] = text.charCodeAt(at);
    heap.view.setUint32(address, start, true);
    heap.view.setUint32(address + 4, text.length, true);
  } else if (storage === 'interval') {
    const { months, days, micros } = value as Interval;
    heap.view.setInt32(address, months, true);
    heap.view.setInt32(address + 4, days, true);
    heap.view.setBigInt64(address + 8, micros, true);
  } else {
    const integer = toInteger(value);
    heap.view.setBigInt64(address, integer, true);
    if (storage === 'i128') heap.view.setBigInt64(address + 8, integer >> 64n, true);
  }
}

/** Makes a batch of plain, nullable vectors that lives as long as `arena`. */
export function batchOf(arena: Arena, types: readonly SqlType[], rows: readonly (readonly Value[])[]): Batch {
  const region = new Region(arena);
  const vectors = types.map((type, column) => {
    const vector = allocateVector(arena, plainFormat(type), rows.length);
    for (const [index, row] of rows.entries()) writeValue(arena.heap, region, vector, index, row[column]);
    return vector;
  });
  return { count: rows.length, vectors };
}

export function rowsOf(heap: Heap, { count, vectors }: Batch): Value[][] {
  return Array.from({ length: count }, (_, index) => vectors.map((vector) => readValue(heap, vector, index)));
}
