import { compareBytes, type Entries, EntryBuffer } from '../btree/entries.ts';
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
export const noKey = -1;

/**
 * Groups rows by key. Row `firstRowId + i` has key `keyOfRow[i]` of `keys`, which may repeat and come in any order.
 * Only the keys are sorted; the rows are then dealt out, so a dictionary's rows cost no comparison.
 */
export function groupRows(keys: Entries, keyOfRow: Int32Array, firstRowId: number): Postings {
  const counts = new Uint32Array(keys.count);
  for (let row = 0; row < keyOfRow.length; row++) if (keyOfRow[row] !== noKey) counts[keyOfRow[row]]++;

  const distinct = new EntryBuffer();
  const groupOfKey = new Uint32Array(keys.count);
  const starts = new Uint32Array(keys.count + 1);
  const order = sortKeys(keys);
  let total = 0;
  for (let position = 0; position < order.length; position++) {
    const key = order[position];
    if (counts[key] === 0) continue;
    const last = distinct.count - 1;
    if (last < 0 || distinct.compare(last, keys.bytes, keys.keyStart(key), keys.valueStart(key)) !== 0) {
      starts[distinct.count] = total;
      distinct.addRun(keys, key, key + 1);
    }
    groupOfKey[key] = distinct.count - 1;
    total += counts[key];
  }
  starts[distinct.count] = total;

  const rows = new Float64Array(total);
  const next = starts.slice(0, distinct.count);
  for (let row = 0; row < keyOfRow.length; row++) {
    if (keyOfRow[row] !== noKey) rows[next[groupOfKey[keyOfRow[row]]]++] = firstRowId + row;
  }
  return { keys: distinct, starts, rows };
}

/** Whether the btree key `bytes[start .. end]` belongs to index key `index`, that is, begins with it. */
export function hasIndexKey(bytes: Uint8Array, start: number, end: number, keys: Entries, index: number): boolean {
  const keyStart = keys.keyStart(index);
  const keyEnd = keys.valueStart(index);
  return compareBytes(bytes, start, Math.min(end, start + keyEnd - keyStart), keys.bytes, keyStart, keyEnd) === 0;
}
