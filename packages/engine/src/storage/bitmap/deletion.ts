/** A table's deleted rows are a bitmap tree with one key, which is empty. */
import { Cursor } from '../btree/cursor.ts';
import { EntryBuffer } from '../btree/entries.ts';
import { NO_PAGE, type PageId, type PageReader, type PageWriter } from '../pages/page.ts';
import { BitRange } from './bits.ts';
import { decodeEntry, entryStart } from './entry.ts';
import { rowIdKey } from './row-id.ts';
import { type Spliced, splice } from './splicer.ts';

/** Adds row ids, which ascend and may repeat. */
export function markDeleted(writer: PageWriter, root: PageId, rowIds: ArrayLike<number>): Promise<Spliced> {
  const rows = new Float64Array(rowIds.length);
  let count = 0;
  for (let index = 0; index < rowIds.length; index++) {
    if (count === 0 || rowIds[index] > rows[count - 1]) rows[count++] = rowIds[index];
    else if (rowIds[index] < rows[count - 1]) throw new Error('Deleted row ids must ascend');
  }
  const keys = new EntryBuffer();
  keys.endKey();
  keys.endValue();
  return splice(writer, root, { keys, starts: Uint32Array.of(0, count), rows });
}

/** Bit `i` says whether row `start + i` is deleted. There are no bits if none of the `count` rows is. */
export async function readDeleted(
  pages: PageReader,
  root: PageId,
  start: number,
  count: number,
): Promise<Uint8Array | undefined> {
  if (root === NO_PAGE) return undefined;
  const range = new BitRange(start, count);
  const cursor = new Cursor(pages, root);
  const end = rowIdKey(start + count);
  await cursor.seekFloor(rowIdKey(start));
  do {
    const { leaf } = cursor;
    for (
      let index = Math.max(0, cursor.index);
      index < leaf.count && entryStart(leaf, index) < start + count;
      index++
    ) {
      decodeEntry(leaf, index, range);
    }
  } while (!cursor.endsAfter(end) && (await cursor.nextLeaf()));
  return range.finish();
}
