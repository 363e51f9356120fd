import { Cursor } from '../btree/cursor.ts';
import { type Entries, EntryBuffer } from '../btree/entries.ts';
import type { PageId, PageReader } from '../pages/page.ts';
import { byteStart } from './entry.ts';
import { ROW_ID_SIZE, readRowId, writeRowId } from './row-id.ts';

/** Finds the bitmap entries of a batch of index keys. It moves only forward, by key and then by row id. */
export class KeyCursor extends Cursor {
  /** Whether the entry that was found is one of the key's own. */
  isOnKey = false;
  /** The first row id that belongs to the key's next entry, or infinity if it has no more. */
  limit = Infinity;
  private readonly probe = new EntryBuffer();
  /** The keys after the last one sought and before this one have no entry, which takes no search to tell. */
  private vacantEnd = 0;
  private soughtKey = -1;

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
  locate(key: number, rowId: number): Promise<void> | undefined {
    if (key > this.soughtKey && key < this.vacantEnd) {
      this.isOnKey = false;
      this.limit = Infinity;
      return undefined;
    }
    const { probe, keys } = this;
    this.soughtKey = key;
    probe.length = 0;
    probe.append(keys.bytes, keys.keyStart(key), keys.valueStart(key));
    probe.reserve(ROW_ID_SIZE);
    writeRowId(probe.bytes, probe.length, byteStart(rowId) + 7);
    const end = probe.length + ROW_ID_SIZE;
    if (!this.trySeekFloor(probe.bytes, end))
      return this.seekFloor(probe.bytes.subarray(0, end)).then(() => this.arrive());
    this.arrive();
    return undefined;
  }

  private arrive(): void {
    const { leaf, index } = this;
    this.isOnKey = index >= 0 && this.isSought(leaf.bytes, leaf.keyStart(index), leaf.valueStart(index));
    if (index + 1 < leaf.count) {
      this.lookAhead(leaf.bytes, leaf.keyStart(index + 1), leaf.valueStart(index + 1));
      return;
    }
    const next = this.nextLeafKey();
    if (next) this.lookAhead(next, 0, next.length);
    else {
      this.limit = Infinity;
      this.vacantEnd = this.keys.count;
    }
  }

  /** Takes the btree key that follows the cursor. */
  private lookAhead(bytes: Uint8Array, start: number, end: number): void {
    const { keys } = this;
    const keyEnd = end - ROW_ID_SIZE;
    this.limit = this.isSought(bytes, start, end) ? byteStart(readRowId(bytes, keyEnd)) : Infinity;
    this.vacantEnd = this.soughtKey + 1;
    while (this.vacantEnd < keys.count && keys.compare(this.vacantEnd, bytes, start, keyEnd) < 0) this.vacantEnd++;
  }

  private isSought(bytes: Uint8Array, start: number, end: number): boolean {
    return this.keys.compare(this.soughtKey, bytes, start, end - ROW_ID_SIZE) === 0;
  }
}
