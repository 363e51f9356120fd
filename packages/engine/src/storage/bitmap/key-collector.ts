import type { Heap } from '../../memory/heap.ts';
import { spanOf } from '../../types/bounds.ts';
import { smallInteger } from '../../vector/values.ts';
import { type Format, type Vector, WIDTHS } from '../../vector/vector.ts';
import { EntryBuffer } from '../btree/entries.ts';
import { hasBit } from './bits.ts';
import { addRowKey, type KeyColumn } from './key.ts';
import { groupRows, NO_KEY, type Postings } from './postings.ts';

const MAX_SLOTS = 2 ** 21;

/**
 * Gathers the keys of consecutive rows. Where the columns are dictionary codes or integers of a small range, each
 * combination has a slot that remembers its key, so a value is encoded once and its rows cost a table lookup.
 */
export class KeyCollector {
  private readonly keys = new EntryBuffer();
  private readonly keyOfRow: Int32Array;
  private readonly keyOfSlot?: Int32Array;
  private count = 0;

  constructor(
    private readonly heap: Heap,
    private readonly columns: readonly KeyColumn[],
    formats: readonly Format[],
    capacity: number,
  ) {
    this.keyOfRow = new Int32Array(capacity);
    const slots = formats.reduce((product, format) => product * slotCount(format), 1);
    if (slots <= Math.min(MAX_SLOTS, 2 * capacity)) this.keyOfSlot = new Int32Array(slots).fill(NO_KEY);
  }

  /** The bytes that the keys take. */
  get size(): number {
    return this.keys.size();
  }

  /** Adds rows `start .. end` of the vectors. Bit `i` of `skipped` leaves row `start + i` without a key. */
  add(vectors: readonly Vector[], start: number, end: number, skipped?: Uint8Array): void {
    const { heap, columns, keys, keyOfSlot } = this;
    const output = this.keyOfRow.subarray(this.count, this.count + end - start);
    if (keyOfSlot) for (const vector of vectors) addSlots(heap, vector, start, output);
    for (let index = 0; index < output.length; index++) {
      if (skipped && hasBit(skipped, index)) output[index] = NO_KEY;
      else if (keyOfSlot && keyOfSlot[output[index]] !== NO_KEY) output[index] = keyOfSlot[output[index]];
      else {
        if (keyOfSlot) keyOfSlot[output[index]] = keys.count;
        output[index] = keys.count;
        addRowKey(keys, heap, columns, vectors, start + index);
      }
    }
    this.count += output.length;
  }

  finish(firstRowId: number): Postings {
    return groupRows(this.keys, this.keyOfRow.subarray(0, this.count), firstRowId);
  }
}

/** One slot for each value, and one for NULL. */
function slotCount({ storage, bounds }: Format): number {
  return bounds && WIDTHS[storage] <= 4 ? spanOf(bounds) + 1 : Infinity;
}

/** Appends one column to each row's slot, as a digit whose base is the column's slot count. */
function addSlots(heap: Heap, vector: Vector, start: number, slots: Int32Array): void {
  const { format, nulls } = vector;
  const { bytes } = heap;
  const base = slotCount(format);
  const beforeFirst = Number(format.bounds?.min) - 1;
  for (let index = 0; index < slots.length; index++) {
    const isNull = format.nullable && bytes[nulls + start + index] !== 0;
    slots[index] = slots[index] * base + (isNull ? 0 : smallInteger(heap, vector, start + index) - beforeFirst);
  }
}
