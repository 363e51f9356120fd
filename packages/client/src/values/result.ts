import type { Chunk, Column, ColumnData, ResultSet, Value } from '@caraway/engine/protocol';
import type { ColumnArray, Result, ResultOptions } from '../api.ts';
import { CarawayError, sqlState } from '../errors.ts';
import { toColumnArray } from './column-array.ts';
import { createReader, type Reader } from './reader.ts';
import { truncate } from './strings.ts';

type Key = string | number;

export function toResult<Row>(set: ResultSet, options: ResultOptions = {}): Result<Row> {
  const { columns, chunks, rowCount, warnings } = set;
  const { rowMode = 'object', exact = false, maxFieldSize } = options;
  const names = uniqueNames(columns);

  function open(data: ColumnData, index: number): Reader {
    const read = createReader(data, exact);
    if (!maxFieldSize || (data.kind !== 'text' && data.kind !== 'blob')) return read;
    const warning = `Values of "${names[index]}" were truncated to the maxFieldSize of ${maxFieldSize}`;
    return (row) => {
      const whole = read(row) as string | Uint8Array;
      const cut = truncate(whole, maxFieldSize);
      if (cut.length < whole.length && !warnings.includes(warning)) warnings.push(warning);
      return cut;
    };
  }

  function column(key: Key): ColumnArray {
    const index = typeof key === 'number' ? key : names.indexOf(key);
    if (!columns[index]) throw new CarawayError(sqlState.undefinedColumn, `The result has no column ${key}`);
    return toColumnArray(columns[index].type, chunks, index, (data) => open(data, index), exact);
  }

  const rows = rowMode === 'none' ? [] : toRows(chunks, names, rowMode, open);
  // `column` is not enumerable, so that a result can be cloned, compared and logged as plain data.
  return Object.defineProperty({ rows, columns, rowCount, warnings }, 'column', { value: column }) as Result<Row>;
}

/** Two columns cannot share a key, so the second `id` is `id_1`. */
function uniqueNames(columns: readonly Column[]): string[] {
  const taken = new Set(columns.map(({ name }) => name));
  const used = new Set<string>();
  return columns.map(({ name }) => {
    let key = name;
    if (used.has(name)) for (let suffix = 1; taken.has(key); suffix++) key = `${name}_${suffix}`;
    taken.add(key);
    used.add(key);
    return key;
  });
}

/**
 * Each row starts as a copy of a row of NULLs, and is filled a column at a time. So all the rows have one shape
 * without generated code, and a column named `__proto__` is an ordinary property.
 */
function toRows(
  chunks: readonly Chunk[],
  names: readonly string[],
  mode: 'object' | 'array',
  open: (data: ColumnData, index: number) => Reader,
): object[] {
  const blankArray = names.map(() => null);
  const blankObject = Object.fromEntries(names.map((name) => [name, null]));
  const rows = new Array<object>(chunks.reduce((total, chunk) => total + chunk.length, 0));
  let start = 0;
  for (const { length, columns } of chunks) {
    for (let row = 0; row < length; row++)
      rows[start + row] = mode === 'array' ? blankArray.slice() : { ...blankObject };
    for (const [index, data] of columns.entries()) {
      const key = mode === 'array' ? index : names[index];
      const read = open(data, index);
      const { nulls } = data;
      for (let row = 0; row < length; row++) {
        if (!nulls?.[row]) (rows[start + row] as Record<Key, Value>)[key] = read(row);
      }
    }
    start += length;
  }
  return rows;
}
