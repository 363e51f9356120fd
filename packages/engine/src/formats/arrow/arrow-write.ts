import * as arrow from '@uwdata/flechette';
import { DatabaseError } from '../../errors.ts';
import type { Runtime } from '../../memory/runtime.ts';
import { BOUNDS_64 } from '../../types/bounds.ts';
import { isZoned, MAX_PRECISION, type SqlType } from '../../types/type.ts';
import { packText } from '../../vector/pack-text.ts';
import { plainFormat, type Vector } from '../../vector/vector.ts';
import { checkedDigits } from '../columnar/hugeint.ts';
import type { FileColumn, FileWriter } from '../file.ts';
import { nullFlags, storedBytes } from '../vectors.ts';

/** The Arrow type of a column, and how values of a fixed width in their plain format become its buffer. */
interface Encoding {
  readonly type: arrow.DataType;
  /** Absent if they are that already. */
  encode?(stored: ArrayBuffer, name: string): ArrayBufferView;
}

/** A bit for each flag that is `wanted`. */
function bitsOf(flags: ArrayLike<number>, wanted: number): Uint8Array {
  const bits = new Uint8Array(8 * Math.ceil(flags.length / 64));
  for (let index = 0; index < flags.length; index++) if (flags[index] === wanted) bits[index >> 3] |= 1 << (index & 7);
  return bits;
}

function widenTo128(stored: ArrayBuffer): BigInt64Array {
  const narrow = new BigInt64Array(stored);
  const wide = new BigInt64Array(2 * narrow.length);
  for (let index = 0; index < narrow.length; index++) {
    wide[2 * index] = narrow[index];
    wide[2 * index + 1] = narrow[index] >> 63n;
  }
  return wide;
}

function checkHugeints(stored: ArrayBuffer, name: string): BigInt64Array {
  const words = new BigInt64Array(stored);
  for (let low = 0; low < words.length; low += 2) {
    checkedDigits((words[low + 1] << 64n) | BigInt.asUintN(64, words[low]), name);
  }
  return words;
}

/** Arrow lays an interval out as we do, but counts nanoseconds. */
function toNanoseconds(stored: ArrayBuffer, name: string): BigInt64Array {
  const words = new BigInt64Array(stored);
  for (let time = 1; time < words.length; time += 2) {
    const nanos = words[time] * 1000n;
    if (nanos < BOUNDS_64.min || nanos > BOUNDS_64.max) {
      throw new DatabaseError('outOfRange', `An interval in column "${name}" has more hours than Arrow can hold`);
    }
    words[time] = nanos;
  }
  return words;
}

function encodingOf(type: SqlType): Encoding {
  switch (type.kind) {
    case 'boolean':
      return { type: arrow.bool(), encode: (stored) => bitsOf(new Int32Array(stored), 1) };
    case 'tinyint':
      return { type: arrow.int8(), encode: (stored) => new Int8Array(new Int32Array(stored)) };
    case 'smallint':
      return { type: arrow.int16(), encode: (stored) => new Int16Array(new Int32Array(stored)) };
    case 'null':
    case 'integer':
      return { type: arrow.int32() };
    case 'date':
      return { type: arrow.dateDay() };
    case 'real':
      return { type: arrow.float32(), encode: (stored) => new Float32Array(new Float64Array(stored)) };
    case 'double':
      return { type: arrow.float64() };
    case 'bigint':
      return { type: arrow.int64() };
    case 'time':
      return { type: arrow.timeMicrosecond() };
    case 'timestamp':
      return { type: arrow.timestamp(arrow.TimeUnit.MICROSECOND, isZoned(type) ? 'UTC' : undefined) };
    case 'hugeint':
      return { type: arrow.decimal128(MAX_PRECISION, 0), encode: checkHugeints };
    case 'decimal': {
      const encode = plainFormat(type).storage === 'i64' ? widenTo128 : undefined;
      return { type: arrow.decimal128(type.precision, type.scale), encode };
    }
    case 'interval':
      return { type: arrow.interval(arrow.IntervalUnit.MONTH_DAY_NANO), encode: toNanoseconds };
    case 'varchar':
      return { type: arrow.utf8() };
    case 'blob':
      return { type: arrow.binary() };
  }
}

function batchOf(runtime: Runtime, column: FileColumn, vector: Vector, length: number): arrow.Batch<unknown> {
  const { type, encode = (stored) => new Uint8Array(stored) } = encodingOf(column.type);
  const nulls = nullFlags(runtime, vector, length);
  const nullCount = nulls?.reduce((count, flag) => count + flag, 0) ?? 0;
  const text = vector.format.storage === 'text' ? packText(runtime, vector, length, nulls) : undefined;
  const values = text?.bytes ?? encode(storedBytes(runtime, vector, length, nulls), column.name);
  const parts = { length, nullCount, type, validity: bitsOf(nulls ?? [], 0), values, offsets: text?.offsets };
  return new arrow.Batch(parts as ConstructorParameters<typeof arrow.Batch>[0]);
}

/** Writes the IPC file format, with a record batch for each batch of the query. */
export function arrowWriter(runtime: Runtime, columns: readonly FileColumn[]): FileWriter {
  const batches = columns.map((): arrow.Batch<unknown>[] => []);
  return {
    mediaType: 'application/vnd.apache.arrow.file',
    write({ count, vectors }) {
      for (const [at, vector] of vectors.entries()) batches[at].push(batchOf(runtime, columns[at], vector, count));
    },
    finish() {
      const named = columns.map((column, at): [string, arrow.Column<unknown>] => {
        const empty = { format: plainFormat(column.type), values: 0, nulls: 0 };
        if (batches[at].length === 0) batches[at].push(batchOf(runtime, column, empty, 0));
        return [column.name, new arrow.Column(batches[at])];
      });
      return [arrow.tableToIPC(arrow.tableFromColumns(named), { format: 'file' }) as BlobPart];
    },
  };
}
