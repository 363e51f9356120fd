/** Turns a column of a record batch into runs of rows. */
import { type Batch, type Column, DateUnit, IntervalUnit, Precision, Type } from '@uwdata/flechette';
import { consecutive, NULL_POSITION, PackedBytes, type Run, runOf, type Values } from '../columnar/run.ts';

/** How many rows are made into JavaScript values at once. */
const RUN_ROWS = 16_384;
const INTERVAL_BITS = [32, 64, 128];

type AnyBatch = Batch<unknown> & { readonly dictionary?: Column<unknown> };

function bitsPerValue({ type, values }: AnyBatch): number {
  switch (type.typeId) {
    case Type.Bool:
      return 1;
    case Type.Decimal:
      return type.bitWidth;
    case Type.Interval:
      return INTERVAL_BITS[type.unit];
    case Type.FixedSizeBinary:
      return 8 * type.stride;
    case Type.Utf8View:
    case Type.BinaryView:
      return 128;
    default:
      return 8 * values.BYTES_PER_ELEMENT;
  }
}

/** Whether the values that the offsets point to exist. A union's offsets are positions, which need no order. */
function hasSoundOffsets({ type, length, offsets, sizes, values, children }: AnyBatch): boolean {
  if (length === 0 || type.typeId === Type.Union) return true;
  const limit = children ? children[0].length : values.length;
  for (let row = 0; row < length; row++) {
    const start = Number(offsets[row]);
    const end = sizes ? start + Number(sizes[row]) : Number(offsets[row + 1]);
    if (!(start >= 0 && start <= end && end <= limit)) return false;
  }
  return true;
}

/** The library takes a value beyond the end of its buffer for a NULL or a zero. */
function checkBuffers(batch: AnyBatch): void {
  const { type, length, nullCount, validity, values, offsets, children = [] } = batch;
  const stride = type.typeId === Type.FixedSizeList ? type.stride : type.typeId === Type.Struct ? 1 : 0;
  const isSound =
    length >= 0 &&
    (nullCount === 0 || !validity || 8 * validity.length >= length) &&
    (offsets ? hasSoundOffsets(batch) : !values || 8 * values.byteLength >= length * bitsPerValue(batch)) &&
    children.every((child) => child.length >= length * stride);
  if (!isSound) throw new Error('a buffer does not hold the values that it should');
  for (const child of children) checkBuffers(child);
}

/** The values as they lie in the file, for the types that have them in a form that can be copied. */
function storedValues({ type, length, values, offsets }: AnyBatch): Values | undefined {
  switch (type.typeId) {
    case Type.Int:
    case Type.Time:
    case Type.Timestamp:
      return values.subarray(0, length);
    case Type.Float:
      return type.precision === Precision.HALF ? undefined : values.subarray(0, length);
    case Type.Date:
      return type.unit === DateUnit.DAY ? values.subarray(0, length) : undefined;
    case Type.Utf8:
    case Type.Binary:
      return new PackedBytes(values as Uint8Array, (offsets as Int32Array).subarray(0, length + 1));
    case Type.LargeUtf8:
    case Type.LargeBinary:
      return new PackedBytes(
        values as Uint8Array,
        Int32Array.from(offsets.subarray(0, length + 1) as BigInt64Array, Number),
      );
    default:
      return undefined;
  }
}

/** The library gives nanoseconds as a float, which is exact for only 104 days. */
function decodedValues(batch: AnyBatch, start: number, end: number): ArrayLike<unknown> {
  const { type, values } = batch;
  if (type.typeId !== Type.Interval || type.unit !== IntervalUnit.MONTH_DAY_NANO) return batch.slice(start, end);
  const view = new DataView(values.buffer, values.byteOffset);
  return Array.from({ length: end - start }, (_, index) => {
    const at = 16 * (start + index);
    return [view.getInt32(at, true), view.getInt32(at + 4, true), view.getBigInt64(at + 8, true)];
  });
}

/** A dictionary serves many batches. */
const dictionaries = new WeakMap<Column<unknown>, Values>();

function entriesOf(dictionary: Column<unknown>): Values {
  const known = dictionaries.get(dictionary);
  if (known) return known;
  const { data, nullCount } = dictionary;
  for (const batch of data) checkBuffers(batch);
  const stored = data.length === 1 && nullCount === 0 ? storedValues(data[0]) : undefined;
  const entries = stored instanceof PackedBytes ? stored : Array.from(dictionary);
  dictionaries.set(dictionary, entries);
  return entries;
}

export function* runsOf(batch: AnyBatch, rowCount: number): Generator<Run> {
  if (batch.length !== rowCount) throw new Error(`there are ${batch.length} values in ${rowCount} rows`);
  checkBuffers(batch);
  const { dictionary, nullCount, validity } = batch;
  const values = dictionary ? entriesOf(dictionary) : storedValues(batch);
  for (let start = 0; start < rowCount; start += RUN_ROWS) {
    const count = Math.min(RUN_ROWS, rowCount - start);
    const run = values
      ? { values, positions: consecutive(start, count) }
      : runOf(decodedValues(batch, start, start + count));
    for (let row = 0; row < count; row++) {
      if (nullCount > 0 && validity && !batch.isValid(start + row)) {
        run.positions[row] = NULL_POSITION;
      } else if (dictionary) {
        const code = Number(batch.values[start + row]);
        if (!(code >= 0 && code < run.values.length)) throw new Error(`the dictionary has no entry ${code}`);
        run.positions[row] = code;
      }
    }
    yield run;
  }
}
