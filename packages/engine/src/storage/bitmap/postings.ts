import { type Entries, EntryBuffer } from '../btree/entries.ts';
import { sortKeys } from './key-sort.ts';

/**
 * Row ids grouped by index key. The keys ascend and none is a prefix of another.
 * Key `i` has the ascending `rows[starts[i] .. starts[i + 1]]`; its value is one byte if it holds a NULL, else empty.
 */
export interface Postings {
  readonly keys: Entries;
  readonly starts: Uint32Array;
  readonly rows: Float64Array;
}

/** In `keyOfRow`, a row that is not to be indexed. */
export const NO_KEY = -1;

/**
 * Groups rows by key. Row `firstRowId + i` has key `keyOfRow[i]` of `keys`, which may repeat and come in any order,
 * but are all in use. Only the keys are sorted; the rows are then dealt out, so a dictionary's rows cost no comparison.
 */
export function groupRows(keys: Entries, keyOfRow: Int32Array, firstRowId: number): Postings {
  const counts = countRows(keyOfRow, keys.count);
  const { distinct, starts } = mergeEqualKeys(keys, sortKeys(keys), counts);
  return { keys: distinct, starts, rows: dealRows(keyOfRow, counts, starts.slice(), firstRowId) };
}

function countRows(keyOfRow: Int32Array, keyCount: number): Uint32Array {
  const counts = new Uint32Array(keyCount);
  for (let row = 0; row < keyOfRow.length; row++) if (keyOfRow[row] !== NO_KEY) counts[keyOfRow[row]]++;
  return counts;
}

/** Replaces each key's count of rows with its position among the distinct keys. */
function mergeEqualKeys(keys: Entries, order: Uint32Array, counts: Uint32Array) {
  const distinct = new EntryBuffer();
  distinct.reserve(keys.keyStart(keys.count));
  distinct.reserveEntries(keys.count);
  const starts = new Uint32Array(keys.count + 1);
  for (let position = 0; position < order.length; position++) {
    const key = order[position];
    if (position === 0 || distinct.compare(distinct.count - 1, keys.bytes, keys.keyStart(key), keys.valueStart(key))) {
      distinct.addRun(keys, key, key + 1);
      starts[distinct.count] = starts[distinct.count - 1];
    }
    starts[distinct.count] += counts[key];
    counts[key] = distinct.count - 1;
  }
  return { distinct, starts: starts.subarray(0, distinct.count + 1) };
}

function dealRows(keyOfRow: Int32Array, groupOfKey: Uint32Array, next: Uint32Array, firstRowId: number): Float64Array {
  const rows = new Float64Array(next[next.length - 1]);
  for (let row = 0; row < keyOfRow.length; row++) {
    if (keyOfRow[row] !== NO_KEY) rows[next[groupOfKey[keyOfRow[row]]]++] = firstRowId + row;
  }
  return rows;
}
