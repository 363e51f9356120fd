import type { Identifier } from '@caraway/sql';
import type { CatalogRecord } from '../../catalog/records.ts';
import { liveRows } from '../../storage/cluster/index.ts';
import type { Context } from '../context.ts';
import { clearIndexes } from '../write/indexes.ts';
import { findRecord } from './names.ts';

/** Frees the pages of a table that is leaving the catalog. A view has none. */
export async function freeRecord(context: Context, record: CatalogRecord): Promise<void> {
  if (record.kind !== 'table') return;
  await clearIndexes(context, record);
  await context.database.tables.drop(context.writer, record.storage);
}

/** Returns the number of rows removed. */
export async function truncate(context: Context, name: Identifier): Promise<number> {
  const table = await clearIndexes(context, findRecord(context, name, 'table'));
  context.put({ ...table, storage: await context.database.tables.truncate(context.writer, table.storage) });
  return liveRows(table.storage);
}
