/** Copies the plain vectors of a result out of the linear memory, for the writers. */
import type { Runtime } from '../memory/runtime.ts';
import type { Value } from '../types/value.ts';
import { packText } from '../vector/pack-text.ts';
import { readValue } from '../vector/values.ts';
import { type Vector, WIDTHS } from '../vector/vector.ts';

const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });

/** A 1 for each NULL, or undefined if there is none. */
export function nullFlags({ heap }: Runtime, { format, nulls }: Vector, count: number): Uint8Array | undefined {
  const flags = heap.bytes.subarray(nulls, nulls + count);
  return format.nullable && flags.includes(1) ? flags.slice() : undefined;
}

/** The values of a fixed width, with zeros under the NULLs. */
export function storedBytes({ heap }: Runtime, vector: Vector, count: number, nulls?: Uint8Array): ArrayBuffer {
  const width = WIDTHS[vector.format.storage];
  const bytes = heap.bytes.slice(vector.values, vector.values + count * width);
  for (let row = 0; nulls && row < count; row++) if (nulls[row]) bytes.fill(0, row * width, (row + 1) * width);
  return bytes.buffer;
}

/** Gives the value of a row that is not NULL. */
function readerOf(runtime: Runtime, vector: Vector, count: number, nulls?: Uint8Array): (row: number) => Value {
  const { type, storage } = vector.format;
  if (type.kind === 'varchar') {
    const { bytes, offsets } = packText(runtime, vector, count, nulls);
    const text = utf8.decode(bytes);
    const isAscii = text.length === bytes.length;
    if (isAscii) return (row) => text.slice(offsets[row], offsets[row + 1]);
  } else if (storage === 'i32' && type.kind !== 'boolean') {
    const integers = new Int32Array(storedBytes(runtime, vector, count));
    return (row) => integers[row];
  }
  return (row) => readValue(runtime.heap, vector, row);
}

/** Maps each value that is not NULL, and gives `forNull` for the others. */
export function mapValues<T>(
  runtime: Runtime,
  vector: Vector,
  count: number,
  map: (value: Value) => T,
  forNull: T,
): T[] {
  const nulls = nullFlags(runtime, vector, count);
  const read = readerOf(runtime, vector, count, nulls);
  const mapped: T[] = [];
  for (let row = 0; row < count; row++) mapped.push(nulls?.[row] ? forNull : map(read(row)));
  return mapped;
}

/** Joins the texts of each row, which are given column by column. */
export function joinRows(columns: readonly (readonly string[])[], separator: string): string[] {
  return columns[0].map((first, row) => {
    let line = first;
    for (let column = 1; column < columns.length; column++) line += separator + columns[column][row];
    return line;
  });
}
