/** Copies batches out of the linear memory, into the buffers that a result hands to the SDK. */
import { Arena } from '../memory/arena.ts';
import type { Runtime } from '../memory/runtime.ts';
import type { ByteStrings, Chunk, ColumnData, ColumnValues } from '../protocol.ts';
import { copyBytes } from '../vector/text.ts';
import { type Batch, type Vector, WIDTHS } from '../vector/vector.ts';
import { element, i32, routine } from '../wasm/index.ts';

/** `packText(values, offsets, count, target)` copies each value to its offset, with the length that the offsets give. */
const packText = routine(['i32', 'i32', 'i32', 'i32'], undefined, (code, values, offsets, count, target) => {
  code.for(0, count, (row) => {
    const start = code.let(i32.load(element(offsets, row, 4)));
    const length = i32.sub(i32.load(element(offsets, row, 4), 4), start);
    code.do(copyBytes(i32.add(target, start), i32.load(element(values, row, 8)), length));
  });
});

/** The batch must be in plain formats. */
export function copyChunk(runtime: Runtime, { count, vectors }: Batch): Chunk {
  return { length: count, columns: vectors.map((vector) => copyColumn(runtime, vector, count)) };
}

function copyColumn(runtime: Runtime, vector: Vector, count: number): ColumnData {
  const flags = runtime.heap.bytes.subarray(vector.nulls, vector.nulls + count);
  const nulls = vector.format.nullable && flags.includes(1) ? flags.slice() : undefined;
  const values = copyValues(runtime, vector, count, nulls);
  return nulls ? { ...values, nulls } : values;
}

function copyValues(runtime: Runtime, vector: Vector, count: number, nulls?: Uint8Array): ColumnValues {
  const { type, storage } = vector.format;
  if (type.kind === 'varchar' || type.kind === 'blob') return copyText(runtime, vector, count, nulls);
  const { buffer } = runtime.heap.bytes.slice(vector.values, vector.values + count * WIDTHS[storage]);
  const wide = storage === 'i128';
  switch (type.kind) {
    case 'boolean':
    case 'date':
    case 'interval':
      return { kind: type.kind, values: new Int32Array(buffer) } as ColumnValues;
    case 'null':
    case 'tinyint':
    case 'smallint':
    case 'integer':
      return { kind: 'integer', values: new Int32Array(buffer) };
    case 'bigint':
    case 'hugeint':
      return { kind: 'bigint', values: new BigInt64Array(buffer), wide };
    case 'decimal':
      return { kind: 'decimal', values: new BigInt64Array(buffer), wide, scale: type.scale };
    case 'real':
    case 'double':
      return { kind: 'double', values: new Float64Array(buffer) };
    case 'time':
    case 'timestamp':
      return { kind: type.kind, values: new BigInt64Array(buffer) };
  }
}

function copyText(runtime: Runtime, { format, values }: Vector, count: number, nulls?: Uint8Array): ByteStrings {
  const { heap } = runtime;
  const { words } = heap;
  const offsets = new Int32Array(count + 1);
  for (let row = 0, length = values / 4 + 1; row < count; row++, length += 2) {
    offsets[row + 1] = offsets[row] + (nulls?.[row] ? 0 : words[length]);
  }
  const arena = new Arena(runtime);
  try {
    const target = arena.allocate(offsets[count]);
    runtime.load(packText)(values, arena.copyIn(new Uint8Array(offsets.buffer)), count, target);
    const bytes = heap.bytes.slice(target, target + offsets[count]);
    return { kind: format.type.kind === 'blob' ? 'blob' : 'text', bytes, offsets };
  } finally {
    arena.release();
  }
}

/** The rows from `start` up to `end`, in buffers of their own. */
export function sliceChunk({ length, columns }: Chunk, start: number, end: number): Chunk {
  const slice = (column: ColumnData): ColumnData => {
    const nulls = column.nulls?.slice(start, end);
    if ('bytes' in column) {
      const { kind, bytes, offsets } = column;
      const rebased = offsets.slice(start, end + 1).map((offset) => offset - offsets[start]);
      return { kind, bytes: bytes.slice(offsets[start], offsets[end]), offsets: rebased, nulls };
    }
    const stride = column.values.length / length;
    return { ...column, values: column.values.slice(start * stride, end * stride), nulls } as ColumnData;
  };
  return { length: end - start, columns: columns.map(slice) };
}
