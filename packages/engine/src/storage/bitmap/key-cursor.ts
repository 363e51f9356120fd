import { Cursor } from '../btree/cursor.ts';
import { type Entries, EntryBuffer } from '../btree/entries.ts';
import type { PageId, PageReader } from '../pages/page.ts';
import { byteStart } from './entry.ts';
import { hasIndexKey } from './postings.ts';
import { readRowId, rowIdSize, writeRowId } from './row-id.ts';

/** Finds the bitmap entries of a batch of index keys. */
export class KeyCursor extends Cursor {
  private readonly probe = new EntryBuffer();
  private key = 0;

  constructor(
    pages: PageReader,
    root: PageId,
    private readonly keys: Entries,
  ) {
    super(pages, root);
  }

  /**
   * Moves to the entry where a row of a key belongs: the last that starts in or before the row's byte.
   * Returns a promise only if that takes another leaf, so that a run of near keys costs none.
   */
  locate(key: number, rowId: number): Promise<unknown> | undefined {
    const { probe, keys } = this;
    this.key = key;
    probe.length = 0;
    probe.append(keys.bytes, keys.keyStart(key), keys.valueStart(key));
    probe.reserve(rowIdSize);
    writeRowId(probe.bytes, probe.length, byteStart(rowId) + 7);
    const end = probe.length + rowIdSize;
    return this.trySeekFloor(probe.bytes, end) ? undefined : this.seekFloor(probe.bytes.subarray(0, end));
  }

  /** Whether the entry that was found is one of the key's own. */
  get isOnKey(): boolean {
    const { leaf, index } = this;
    return index >= 0 && hasIndexKey(leaf.bytes, leaf.keyStart(index), leaf.valueStart(index), this.keys, this.key);
  }

  /** The first row id that belongs to the key's next entry, or infinity if it has no more. */
  limit(): number {
    const { leaf, index } = this;
    if (index + 1 < leaf.count) return this.limitAt(leaf.bytes, leaf.keyStart(index + 1), leaf.valueStart(index + 1));
    const next = this.nextLeafKey();
    return next ? this.limitAt(next, 0, next.length) : Infinity;
  }

  private limitAt(bytes: Uint8Array, start: number, end: number): number {
    return hasIndexKey(bytes, start, end, this.keys, this.key)
      ? byteStart(readRowId(bytes, end - rowIdSize))
      : Infinity;
  }
}
