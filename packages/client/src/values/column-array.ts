import type { Chunk, ColumnData, Value } from '@caraway/engine/protocol';
import type { ColumnArray } from '../api.ts';
import type { Reader } from './reader.ts';

/** Joins one column's chunks into the narrowest kind of array that holds the values of its rows. */
export function toColumnArray(
  type: string,
  chunks: readonly Chunk[],
  index: number,
  open: (data: ColumnData) => Reader,
  exact: boolean,
): ColumnArray {
  const values: Value[] = [];
  const flags = new Uint8Array(chunks.reduce((total, chunk) => total + chunk.length, 0));
  for (const { length, columns } of chunks) {
    const data = columns[index];
    const read = data.kind === 'date' ? (row: number) => data.values[row] : open(data);
    for (let row = 0; row < length; row++) {
      if (data.nulls?.[row]) flags[values.length] = 1;
      values.push(data.nulls?.[row] ? null : read(row));
    }
  }
  return { values: pack(type, values, exact), nulls: flags.includes(1) ? flags : undefined };
}

/** A typed array's constructor turns null into 0, a boolean into 0 or 1, and a Date into its milliseconds. */
function pack(type: string, values: Value[], exact: boolean): ColumnArray['values'] {
  const numbers = values as number[];
  if (type === 'BOOLEAN') return new Uint8Array(numbers);
  if (/^(TINYINT|SMALLINT|INTEGER|DATE)$/.test(type)) return new Int32Array(numbers);
  if (/^(REAL|FLOAT|DOUBLE)$/.test(type) || (!exact && /^(DECIMAL|TIMESTAMP)/.test(type)))
    return new Float64Array(numbers);
  if (!/^(BIG|HUGE)INT$/.test(type)) return values;
  if (!exact && !values.some((value) => typeof value === 'bigint')) return new Float64Array(numbers);
  const integers = numbers.map((value) => BigInt(value ?? 0));
  return integers.every((value) => BigInt.asIntN(64, value) === value) ? new BigInt64Array(integers) : values;
}
