import type { PageId } from './page.ts';
import type { Transaction } from './store.ts';

const EXAMPLES = 5;

/**
 * Compares what is stored with `reached`, every page that the catalog leads to, and describes what is wrong.
 * The transaction must not have written: it is there to keep other writers out.
 */
export async function checkPages(transaction: Transaction, reached: readonly PageId[]): Promise<string[]> {
  const unreached = new Set(await transaction.livePages());
  const seen = new Set<PageId>();
  const shared: PageId[] = [];
  const lost: PageId[] = [];
  for (const id of reached) {
    if (seen.has(id)) shared.push(id);
    else if (!unreached.delete(id)) lost.push(id);
    seen.add(id);
  }
  return [
    ...describe('Leaked pages', [...unreached]),
    ...describe('Pages in use that are freed or missing', lost),
    ...describe('Pages with two owners', shared),
  ];
}

function describe(fault: string, ids: readonly PageId[]): string[] {
  return ids.length > 0 ? [`${fault}: ${ids.length}, such as ${ids.slice(0, EXAMPLES).join(', ')}`] : [];
}
