import { scan } from '../btree/btree.ts';
import type { PageId, PageReader } from '../pages/page.ts';
import { EntryRows } from './entry.ts';
import { generatePostings, type IndexedTable } from './generator.ts';
import { KeyCursor } from './key-cursor.ts';
import { LiveRows } from './live-rows.ts';
import type { Postings } from './postings.ts';
import type { TableIndex } from './table-index.ts';
import { findConflicts } from './uniqueness.ts';

/**
 * Compares an index with its table, and describes what is wrong. If every live row is under its key, and the index
 * has no more live rows than that, the two agree.
 */
export async function checkIndex(pages: PageReader, table: IndexedTable, index: TableIndex): Promise<string[]> {
  const missing = new Finding('missing from the index');
  const duplicates = new Finding('with the key of an earlier row');
  let rowCount = 0;
  for await (const postings of generatePostings(pages, table, index.columns, 0)) {
    rowCount += postings.rows.length;
    await findMissing(pages, index.root, postings, missing);
    if (!index.unique) continue;
    await findConflicts(pages, index.root, table.deletions, postings, (rowId, holder) => {
      if (rowId !== holder) duplicates.add(rowId);
      return true;
    });
  }
  const strays = (await countLiveRows(pages, index.root, table.deletions)) - (rowCount - missing.count);
  const problems = [...missing.describe(), ...duplicates.describe()];
  return strays > 0 ? [...problems, `Rows listed under a key that they do not have: ${strays}`] : problems;
}

class Finding {
  count = 0;
  private first = Infinity;

  constructor(private readonly fault: string) {}

  add(rowId: number): void {
    this.count++;
    this.first = Math.min(this.first, rowId);
  }

  describe(): string[] {
    return this.count > 0 ? [`Rows ${this.fault}: ${this.count}, from row ${this.first}`] : [];
  }
}

async function findMissing(pages: PageReader, root: PageId, postings: Postings, missing: Finding): Promise<void> {
  const { keys, starts, rows } = postings;
  const cursor = new KeyCursor(pages, root, keys);
  const entry = new EntryRows();
  for (let key = 0; key < keys.count; key++) {
    for (let next = starts[key]; next < starts[key + 1]; ) {
      await cursor.locate(key, rows[next]);
      entry.count = 0;
      if (cursor.isOnKey) entry.load(cursor.leaf, cursor.index);
      for (let listed = 0, limit = cursor.limit; next < starts[key + 1] && rows[next] < limit; next++) {
        while (listed < entry.count && entry.rows[listed] < rows[next]) listed++;
        if (listed === entry.count || entry.rows[listed] !== rows[next]) missing.add(rows[next]);
      }
    }
  }
}

async function countLiveRows(pages: PageReader, root: PageId, deletions: PageId): Promise<number> {
  const live = new LiveRows(pages, deletions);
  let count = 0;
  for await (const { entries, start, end } of scan(pages, root)) {
    for (let index = start; index < end; index++) {
      await live.examine(entries, index);
      count += live.count;
    }
  }
  return count;
}
