/**
 * The rules of a unique index. Keys that hold a NULL are exempt, deleted rows do not count, a live row beats every
 * newcomer, and among newcomers the first wins.
 */
import { NO_PAGE, type PageId, type PageReader } from '../pages/page.ts';
import { KeyCursor } from './key-cursor.ts';
import { LiveRows } from './live-rows.ts';
import type { Postings } from './postings.ts';

/** Calls `onConflict`, in key order, for each newcomer that loses and the row that beats it, until it returns false. */
export async function findConflicts(
  pages: PageReader,
  root: PageId,
  deletions: PageId,
  { keys, starts, rows }: Postings,
  onConflict: (rowId: number, holder: number) => boolean,
): Promise<void> {
  const cursor = new KeyCursor(pages, root, keys);
  const live = new LiveRows(pages, deletions);
  for (let key = 0; key < keys.count; key++) {
    const holdsNull = keys.valueEnd(key) > keys.valueStart(key);
    if (holdsNull) continue;
    let holder: number | undefined;
    for (let from = 0; root !== NO_PAGE && from < Infinity && holder === undefined; from = cursor.limit) {
      const moving = cursor.locate(key, from);
      if (moving) await moving;
      if (!cursor.isOnKey) continue;
      const reading = live.examine(cursor.leaf, cursor.index);
      if (reading) await reading;
      holder = live.first;
    }
    let next = starts[key];
    holder ??= rows[next++];
    for (; next < starts[key + 1]; next++) if (!onConflict(rows[next], holder)) return;
  }
}
