/** Copies batches out of the linear memory, into the buffers that a result hands to the SDK. */
import type { Runtime } from '../memory/runtime.ts';
import type { Chunk, ColumnData, ColumnValues } from '../protocol.ts';
import { packText } from '../vector/pack-text.ts';
import { type Batch, type Vector, WIDTHS } from '../vector/vector.ts';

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
  if (type.kind === 'varchar' || type.kind === 'blob') {
    return { kind: type.kind === 'blob' ? 'blob' : 'text', ...packText(runtime, vector, count, nulls) };
  }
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
