import type { PageId, PageReader } from '../pages/page.ts';
import { hasBit } from './bits.ts';
import { readDeleted } from './deletion.ts';
import { EntryRows } from './entry.ts';
import { KeyCursor } from './key-cursor.ts';
import type { Postings } from './postings.ts';
import { windowSize, windowStart } from './row-set.ts';

/** A row that may not have its key, since `holder` has it. */
export interface Conflict {
  readonly rowId: number;
  readonly holder: number;
  readonly key: Uint8Array;
}

/** Scratch space, used only between two awaits. */
const existing = new EntryRows();

/**
 * Finds the newcomers that a unique index must reject, stopping at `limit`. Keys that hold a NULL are exempt,
 * deleted rows do not count, a live row beats every newcomer, and among newcomers the first wins.
 */
export async function findConflicts(
  pages: PageReader,
  root: PageId,
  deletion: PageId,
  { keys, starts, rows }: Postings,
  limit: number,
): Promise<Conflict[]> {
  const cursor = new KeyCursor(pages, root, keys);
  const deleted = new DeletedRows(pages, deletion);
  const conflicts: Conflict[] = [];
  for (let key = 0; key < keys.count && conflicts.length < limit; key++) {
    if (keys.valueEnd(key) > keys.valueStart(key)) continue;
    let holder: number | undefined;
    for (let from = 0; from < Infinity && holder === undefined; from = cursor.limit()) {
      const moving = cursor.locate(key, from);
      if (moving) await moving;
      if (!cursor.isOnKey) continue;
      existing.load(cursor.leaf, cursor.index);
      holder = await deleted.firstLive(existing.rows.slice(0, existing.count));
    }
    let next = starts[key];
    holder ??= rows[next++];
    for (; next < starts[key + 1] && conflicts.length < limit; next++) {
      conflicts.push({ rowId: rows[next], holder, key: keys.key(key) });
    }
  }
  return conflicts;
}

/** Answers for rows in any order, reading each window of the deletion bitmap once. */
class DeletedRows {
  private readonly windows = new Map<number, Uint8Array | undefined>();

  constructor(
    private readonly pages: PageReader,
    private readonly root: PageId,
  ) {}

  async firstLive(rowIds: Float64Array): Promise<number | undefined> {
    for (const rowId of rowIds) {
      const start = windowStart(rowId);
      if (!this.windows.has(start))
        this.windows.set(start, await readDeleted(this.pages, this.root, start, windowSize));
      const bits = this.windows.get(start);
      if (!bits || !hasBit(bits, rowId - start)) return rowId;
    }
    return undefined;
  }
}
