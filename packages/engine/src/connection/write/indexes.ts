/** Keeps a table's bitmap indexes in step with its clusters. */
import { type IndexRecord, keyColumns, storedIndex, type TableRecord } from '../../catalog/records.ts';
import { DatabaseError } from '../../errors.ts';
import { type IndexedTable, indexRows } from '../../storage/bitmap/index.ts';
import { dropTree } from '../../storage/btree/btree.ts';
import { deleteRows, fetchRows } from '../../storage/cluster/index.ts';
import { NO_PAGE } from '../../storage/pages/page.ts';
import { formatValue } from '../../types/format.ts';
import { rowsOf } from '../../vector/values.ts';
import type { Context } from '../context.ts';
import { Rejections } from './rejections.ts';

export async function withIndexedTable<Result>(
  { database, pages, request }: Context,
  { storage }: TableRecord,
  work: (table: IndexedTable) => Promise<Result>,
): Promise<Result> {
  const source = await database.tables.open(pages, storage);
  try {
    return await work({ heap: database.runtime.heap, source, deletions: storage.deletions, pause: request.pause });
  } finally {
    source.close();
  }
}

/** Adds the rows from `fromRow` on to the chosen indexes. A row that a unique index refuses is rejected and deleted. */
export async function extendIndexes(
  context: Context,
  table: TableRecord,
  chosen: readonly IndexRecord[],
  fromRow: number,
  rejections: Rejections,
): Promise<TableRecord> {
  if (chosen.length === 0 || fromRow === table.storage.rowCount) return table;
  return withIndexedTable(context, table, async (indexed) => {
    let { storage } = table;
    const roots = new Map<IndexRecord, number>();
    for (const index of chosen.toSorted((a, b) => Number(b.unique) - Number(a.unique))) {
      const current = { ...indexed, deletions: storage.deletions };
      const { root, rejected } = await indexRows(
        context.writer,
        current,
        storedIndex(table, index),
        fromRow,
        rejections.room,
      );
      roots.set(index, root);
      if (rejected.length === 0) continue;
      await rejectDuplicates(context, table, index, indexed, [...rejected], rejections);
      storage = await deleteRows(context.writer, storage, rejected);
    }
    return {
      ...table,
      storage,
      indexes: table.indexes.map((index) => ({ ...index, root: roots.get(index) ?? index.root })),
    };
  });
}

function rejectDuplicates(
  context: Context,
  table: TableRecord,
  index: IndexRecord,
  { source, heap }: IndexedTable,
  rowIds: readonly number[],
  rejections: Rejections,
): Promise<void> {
  const columns = keyColumns(table, index);
  const names = columns.map(({ name }) => name).join(', ');
  const rule = `${index.constraint ? `${index.constraint} constraint` : 'unique index'} "${index.name}"`;
  return context.withArena(async (arena) => {
    const keys = await fetchRows(
      arena,
      source,
      columns.map(({ id }) => id),
      rowIds,
    );
    for (const [row, key] of rowsOf(heap, keys).entries()) {
      const values = key.map((value, at) => formatValue(value, columns[at].type).slice(0, 100)).join(', ');
      rejections.add(
        rowIds[row],
        new DatabaseError('duplicateKey', `Duplicate key (${names}) = (${values}) violates the ${rule}`),
      );
    }
  });
}

/** Frees the pages of the chosen indexes, and leaves them empty. */
export async function clearIndexes(context: Context, table: TableRecord, chosen = table.indexes): Promise<TableRecord> {
  for (const { root } of chosen) await dropTree(context.writer, root);
  return {
    ...table,
    indexes: table.indexes.map((index) => (chosen.includes(index) ? { ...index, root: NO_PAGE } : index)),
  };
}

/** Builds the chosen indexes from nothing. Any duplicate in a unique one is an error. */
export async function rebuildIndexes(
  context: Context,
  table: TableRecord,
  chosen = table.indexes,
): Promise<TableRecord> {
  const cleared = await clearIndexes(context, table, chosen);
  const emptied = cleared.indexes.filter((_, position) => chosen.includes(table.indexes[position]));
  return extendIndexes(context, cleared, emptied, 0, new Rejections(0));
}

/** Reloads the live rows, which gives them new row ids. */
export async function rebuildTable(context: Context, table: TableRecord): Promise<TableRecord> {
  const storage = await context.database.tables.rebuild(context.writer, table.storage, context.request.pause);
  return rebuildIndexes(context, { ...table, storage });
}

export function indexesOn(table: TableRecord, columnIds: readonly number[]): IndexRecord[] {
  return table.indexes.filter(({ keys }) => keys.some(({ columnId }) => columnIds.includes(columnId)));
}
