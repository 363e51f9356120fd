/** Bitmap indexes on the columns of a table. An index also lists deleted rows, which its readers subtract. */
import type { Heap } from '../../memory/heap.ts';
import type { Batch } from '../../vector/vector.ts';
import type { PageId, PageReader, PageWriter } from '../pages/page.ts';
import { generatePostings, type IndexedTable } from './generator.ts';
import type { KeyColumn } from './key.ts';
import { KeyCollector } from './key-collector.ts';
import { type KeyCondition, keyRanges } from './key-range.ts';
import type { RowSet } from './row-set.ts';
import { searchKeys } from './search.ts';
import { splice } from './splicer.ts';
import { findConflicts } from './uniqueness.ts';

export interface TableIndex {
  readonly columns: readonly KeyColumn[];
  readonly unique: boolean;
  /** Its btree; `noPage` before any row is added. */
  readonly root: PageId;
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

/**
 * Says what would happen to rows if they were appended, the first as `firstRowId`: for each, the id of the row that
 * would keep it out of a unique index, or −1. That may be an earlier row of the batch, which has the key's columns.
 */
export async function findHolders(
  pages: PageReader,
  { heap, deletions }: { readonly heap: Heap; readonly deletions: PageId },
  index: TableIndex,
  { count, vectors }: Batch,
  firstRowId: number,
): Promise<Float64Array> {
  const formats = vectors.map(({ format }) => format);
  const collector = new KeyCollector(heap, index.columns, formats, count);
  collector.add(vectors, 0, count);
  const holders = new Float64Array(count).fill(-1);
  await findConflicts(pages, index.root, deletions, collector.finish(firstRowId), (rowId, holder) => {
    holders[rowId - firstRowId] = holder;
    return true;
  });
  return holders;
}

/** The rows, perhaps deleted ones among them, whose keys meet any of the conditions. */
export function searchIndex(pages: PageReader, index: TableIndex, conditions: readonly KeyCondition[]): RowSet {
  return searchKeys(pages, index.root, keyRanges(index.columns, conditions));
}
