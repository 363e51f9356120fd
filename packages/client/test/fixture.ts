import { type Connection, type Database, open } from '@caraway/client';
import { test as base } from 'vitest';

/** Each test gets a database with a table `t` of the numbers 1 to 3. */
export const test = base.extend<{ db: Database }>({
  db: async ({ task: _task }, use) => {
    const db = await open();
    await db.exec('CREATE TABLE t (n INTEGER NOT NULL); INSERT INTO t VALUES (1), (2), (3)');
    await use(db);
    await db.close();
  },
});

export async function countRows(connection: Connection, table = 't'): Promise<number> {
  return (await connection.query<{ n: number }>(`SELECT count(*) AS n FROM ${table}`)).rows[0].n;
}

/** A cross join that would run for hours. */
export const endless = `SELECT count(*) FROM range(100000) a(i), range(100000) b(j), range(100000) c(k) WHERE (i + j) % 7 <> k`;
