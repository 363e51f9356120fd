import { applyChanges, Changes } from '../btree/update.ts';
import type { PageId, PageWriter } from '../pages/page.ts';
import { EntryRows, encodeEntry, entryStart } from './entry.ts';
import { KeyCursor } from './key-cursor.ts';
import type { Postings } from './postings.ts';

/** Changes go to the btree in batches of about this size, so that its pages are stored while more are made. */
const BATCH_SIZE = 2 * 2 ** 20;

/** Scratch space, used only between two awaits. */
const existing = new EntryRows();

export interface Spliced {
  readonly root: PageId;
  /** How many of the row ids were not there already. */
  readonly added: number;
}

/**
 * Merges row ids into a bitmap tree. A row joins the entry of its key that starts before it, and an entry that grows
 * too large is split. Into an empty tree this is a bulk load.
 */
export async function splice(writer: PageWriter, root: PageId, postings: Postings): Promise<Spliced> {
  const { keys, starts, rows } = postings;
  // The cursor stays in the old tree: no batch changes an entry that a later batch looks at.
  const cursor = new KeyCursor(writer, root, keys);
  const splicer = new Splicer(postings, cursor);
  let newRoot = root;
  for (let key = 0; key < keys.count; key++) {
    for (let next = starts[key]; next < starts[key + 1]; ) {
      const moving = cursor.locate(key, rows[next]);
      if (moving) await moving;
      next = splicer.spliceEntry(key, next);
      if (splicer.changes.size() >= BATCH_SIZE) newRoot = await applyChanges(writer, newRoot, splicer.takeChanges());
    }
  }
  return { root: await applyChanges(writer, newRoot, splicer.changes), added: splicer.added };
}

class Splicer {
  changes = new Changes();
  added = 0;
  private merged = new Float64Array(0);

  constructor(
    private readonly postings: Postings,
    private readonly cursor: KeyCursor,
  ) {}

  takeChanges(): Changes {
    const { changes } = this;
    this.changes = new Changes();
    return changes;
  }

  /** Adds the rows of `key`, starting at `from`, that belong where the cursor is. Returns the position after them. */
  spliceEntry(key: number, from: number): number {
    const { cursor } = this;
    const { rows, starts } = this.postings;
    const { limit } = cursor;
    let to = limit === Infinity ? starts[key + 1] : from;
    while (to < starts[key + 1] && rows[to] < limit) to++;
    if (!cursor.isOnKey) {
      this.added += to - from;
      this.encode(key, rows, from, to);
      return to;
    }

    const { leaf, index } = cursor;
    existing.load(leaf, index);
    const count = this.merge(rows, from, to);
    this.added += count - existing.count;
    const rest = this.encodeOne(key, this.merged, 0, count);
    // A singleton that gains a row moves back to the start of its byte.
    if (entryStart(this.changes, this.changes.count - 1) !== entryStart(leaf, index)) {
      this.changes.append(leaf.bytes, leaf.keyStart(index), leaf.valueStart(index));
      this.changes.endDelete();
    }
    this.encode(key, this.merged, rest, count);
    return to;
  }

  /** Unites the existing entry's rows and `rows[from .. to]` in `merged`, and returns their count. */
  private merge(rows: Float64Array, from: number, to: number): number {
    const most = existing.count + to - from;
    if (this.merged.length < most) this.merged = new Float64Array(Math.max(most, 2 * this.merged.length));
    const { merged } = this;
    let count = 0;
    let next = from;
    for (let index = 0; index < existing.count; index++) {
      const rowId = existing.rows[index];
      while (next < to && rows[next] < rowId) merged[count++] = rows[next++];
      if (next < to && rows[next] === rowId) next++;
      merged[count++] = rowId;
    }
    while (next < to) merged[count++] = rows[next++];
    return count;
  }

  private encode(key: number, rows: Float64Array, from: number, to: number): void {
    for (let next = from; next < to; ) next = this.encodeOne(key, rows, next, to);
  }

  private encodeOne(key: number, rows: Float64Array, from: number, to: number): number {
    const { keys } = this.postings;
    this.changes.append(keys.bytes, keys.keyStart(key), keys.valueStart(key));
    return encodeEntry(rows, from, to, this.changes);
  }
}
