/** Bitmap indexes on the columns of a table. An index also lists deleted rows, which its readers subtract. */
import type { PageId, PageReader, PageWriter } from '../pages/page.ts';
import { generatePostings, type IndexedTable } from './generator.ts';
import type { KeyColumn } from './key.ts';
import { splice } from './splicer.ts';
import { findConflicts } from './uniqueness.ts';

export interface TableIndex {
  readonly columns: readonly KeyColumn[];
  readonly unique: boolean;
  /** Its btree; `NO_PAGE` before any row is added. */
  readonly root: PageId;
}

/** The bitmaps of one table in one snapshot. */
export interface TableBitmaps {
  readonly pages: PageReader;
  /** In the catalog's order. */
  readonly indexes: readonly TableIndex[];
  readonly deletions: PageId;
  /** Deleted rows included. */
  readonly rowCount: number;
}

export interface Indexed {
  readonly root: PageId;
  /**
   * The ascending ids of the rows whose keys were taken. The caller must delete them, or, if there are more than
   * `errorMax`, undo the statement: the work stopped there.
   */
  readonly rejected: readonly number[];
}

/** Adds the live rows from `fromRow` on, none of which is in the index yet. From row 0 this builds the index. */
export async function indexRows(
  writer: PageWriter,
  table: IndexedTable,
  index: TableIndex,
  fromRow = 0,
  errorMax = 0,
): Promise<Indexed> {
  let { root } = index;
  const rejected: number[] = [];
  const reject = (rowId: number) => rejected.push(rowId) <= errorMax;
  for await (const postings of generatePostings(writer, table, index.columns, fromRow)) {
    // A rejected row is indexed like any row that is later deleted. Until then, the row that beat it is found first.
    if (index.unique) await findConflicts(writer, root, table.deletions, postings, reject);
    if (rejected.length > errorMax) break;
    ({ root } = await splice(writer, root, postings));
  }
  return { root, rejected: rejected.sort((left, right) => left - right) };
}
