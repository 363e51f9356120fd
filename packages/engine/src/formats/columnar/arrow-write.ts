import * as arrow from '@uwdata/flechette';
import { DatabaseError } from '../../errors.ts';
import type { Heap } from '../../memory/heap.ts';
import { BOUNDS_64 } from '../../types/bounds.ts';
import { isZoned, MAX_PRECISION, type SqlType } from '../../types/type.ts';
import type { Interval, Value } from '../../types/value.ts';
import type { FileColumn, FileWriter } from '../file.ts';
import { joinBytes } from '../input/byte-source.ts';
import { checkedDigits, columnValues } from './values.ts';

type Buffers = { values: ArrayBufferView; offsets?: Int32Array };

/** The Arrow type of a column, and the buffers of its values, among which NULLs are taken as zeros. */
interface Encoding {
  readonly type: arrow.DataType;
  buffers(values: readonly Value[], name: string): Buffers;
}

function bitsOf(flags: readonly unknown[]): Uint8Array {
  const bits = new Uint8Array(8 * Math.ceil(flags.length / 64));
  for (const [index, flag] of flags.entries()) if (flag) bits[index >> 3] |= 1 << (index & 7);
  return bits;
}

function numbers(type: arrow.DataType, array: { from(values: number[]): ArrayBufferView }): Encoding {
  return { type, buffers: (values) => ({ values: array.from(values as number[]) }) };
}

/** Values of 64 or 128 bits. */
function words(type: arrow.DataType, split: (value: never, name: string) => bigint[], count = 1): Encoding {
  const zeros = Array(count).fill(0n);
  return {
    type,
    buffers: (values, name) => ({
      values: BigInt64Array.from(values.flatMap((value) => (value === null ? zeros : split(value as never, name)))),
    }),
  };
}

function intervalWords({ months, days, micros }: Interval, name: string): bigint[] {
  const nanos = micros * 1000n;
  if (nanos < BOUNDS_64.min || nanos > BOUNDS_64.max) {
    throw new DatabaseError('outOfRange', `An interval in column "${name}" has more hours than Arrow can hold`);
  }
  return [(BigInt(days) << 32n) | BigInt(months >>> 0), nanos];
}

function byteStrings(values: readonly Value[]): Buffers {
  const strings = values.map((value) => (value as Uint8Array | null) ?? new Uint8Array());
  const offsets = new Int32Array(values.length + 1);
  for (const [index, { length }] of strings.entries()) offsets[index + 1] = offsets[index] + length;
  return { values: joinBytes(strings), offsets };
}

function encodingOf(type: SqlType): Encoding {
  const whole = (value: bigint): bigint[] => [value];
  const halves = (value: bigint, name: string): bigint[] => [checkedDigits(value, name), value >> 64n];
  switch (type.kind) {
    case 'boolean':
      return { type: arrow.bool(), buffers: (values) => ({ values: bitsOf(values) }) };
    case 'tinyint':
      return numbers(arrow.int8(), Int8Array);
    case 'smallint':
      return numbers(arrow.int16(), Int16Array);
    case 'null':
    case 'integer':
      return numbers(arrow.int32(), Int32Array);
    case 'date':
      return numbers(arrow.dateDay(), Int32Array);
    case 'real':
      return numbers(arrow.float32(), Float32Array);
    case 'double':
      return numbers(arrow.float64(), Float64Array);
    case 'bigint':
      return words(arrow.int64(), whole);
    case 'time':
      return words(arrow.timeMicrosecond(), whole);
    case 'timestamp':
      return words(arrow.timestamp(arrow.TimeUnit.MICROSECOND, isZoned(type) ? 'UTC' : undefined), whole);
    case 'hugeint':
      return words(arrow.decimal128(MAX_PRECISION, 0), halves, 2);
    case 'decimal':
      return words(arrow.decimal128(type.precision, type.scale), halves, 2);
    case 'interval':
      return words(arrow.interval(arrow.IntervalUnit.MONTH_DAY_NANO), intervalWords, 2);
    case 'varchar':
      return { type: arrow.utf8(), buffers: byteStrings };
    case 'blob':
      return { type: arrow.binary(), buffers: byteStrings };
  }
}

/** Writes the IPC file format, with a record batch for each batch of the query. */
export function arrowWriter(heap: Heap, columns: readonly FileColumn[]): FileWriter {
  const encodings = columns.map(({ type }) => encodingOf(type));
  const batches = columns.map((): arrow.Batch<unknown>[] => []);
  const add = (column: number, values: readonly Value[]): void => {
    const { type, buffers } = encodings[column];
    const present = values.map((value) => value !== null);
    const nullCount = present.filter((isPresent) => !isPresent).length;
    const parts = { length: values.length, nullCount, type, validity: bitsOf(nullCount > 0 ? present : []) };
    const options = { ...parts, ...buffers(values, columns[column].name) };
    batches[column].push(new arrow.Batch(options as ConstructorParameters<typeof arrow.Batch>[0]));
  };
  return {
    mediaType: 'application/vnd.apache.arrow.file',
    write({ count, vectors }) {
      for (const [column, vector] of vectors.entries()) add(column, columnValues(heap, vector, count));
    },
    finish() {
      for (const [column, { length }] of batches.entries()) if (length === 0) add(column, []);
      const named = columns.map(({ name }, column): [string, arrow.Column<unknown>] => [
        name,
        new arrow.Column(batches[column]),
      ]);
      return [arrow.tableToIPC(arrow.tableFromColumns(named), { format: 'file' }) as BlobPart];
    },
  };
}
