import { openDatabase } from '../../../client/src/database.ts';
import { createServed } from '../../../client/src/host/served.ts';
import { Link } from '../../../client/src/link.ts';
import type { TestDatabase } from '../storage/test-database.ts';

/** The SDK and an engine of its own on a shared test database, as one browser tab has. */
export async function openTab(database: TestDatabase, memoryLimit?: number) {
  const tab = await database.open();
  const db = await openDatabase(new Link(createServed({ openStore: async () => tab.store })), undefined, memoryLimit);
  const rows = async (text: string) => (await db.query(text, [], { rowMode: 'array', exact: true })).rows;
  return { tab, db, rows };
}
