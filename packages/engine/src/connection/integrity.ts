import { storedIndex, type TableRecord } from '../catalog/records.ts';
import { DatabaseError } from '../errors.ts';
import { checkIndex } from '../storage/bitmap/index.ts';
import { treePages } from '../storage/btree/btree.ts';
import { liveBatches, liveRows, tablePages } from '../storage/cluster/index.ts';
import { checkPages } from '../storage/pages/audit.ts';
import { NO_PAGE, type PageId } from '../storage/pages/page.ts';
import type { Context } from './context.ts';
import { withIndexedTable } from './write/indexes.ts';

const PAGES_PER_READ = 32;

/** CHECK DATABASE: reads every page and row, compares each index with its table, and accounts for every stored page. */
export async function findProblems(context: Context): Promise<string[]> {
  const { database, directory, writer } = context;
  if (context.transaction.hasChanges) {
    throw new DatabaseError('activeTransaction', 'CHECK DATABASE cannot run in a transaction that has changes');
  }
  const problems: string[] = [];
  const reached: PageId[][] = [
    writer.catalog === NO_PAGE ? [] : [writer.catalog],
    database.directories.pagesOf(directory),
  ];
  database.tables.cache.clear();
  let isComplete = true;
  for (const table of directory.tables()) {
    try {
      const pages = await pagesOf(context, table);
      reached.push(pages);
      for (let start = 0; start < pages.length; start += PAGES_PER_READ) {
        await writer.read(pages.slice(start, start + PAGES_PER_READ));
        await context.request.pause();
      }
      for (const problem of await checkTable(context, table)) problems.push(`${table.name}: ${problem}`);
    } catch (error) {
      if (!(error instanceof DatabaseError && error.condition === 'corrupt')) throw error;
      problems.push(`${table.name}: ${error.message}`);
      isComplete = false;
    }
  }
  return isComplete ? problems.concat(await checkPages(writer, reached.flat())) : problems;
}

async function pagesOf({ pages }: Context, { storage, indexes }: TableRecord): Promise<PageId[]> {
  return (await Promise.all([tablePages(pages, storage), ...indexes.map(({ root }) => treePages(pages, root))])).flat();
}

function checkTable(context: Context, table: TableRecord): Promise<string[]> {
  return withIndexedTable(context, table, async (indexed) => {
    let found = 0;
    await context.withArena(async (arena) => {
      for await (const { batch } of liveBatches(
        arena,
        indexed.source,
        table.columns.map(({ id }) => id),
      )) {
        found += batch.count;
        await context.request.pause();
      }
    });
    const recorded = liveRows(table.storage);
    const problems = found === recorded ? [] : [`${found} rows are stored, but ${recorded} are recorded`];
    for (const index of table.indexes) {
      for (const problem of await checkIndex(context.pages, indexed, storedIndex(table, index))) {
        problems.push(`index ${index.name}: ${problem}`);
      }
    }
    return problems;
  });
}
