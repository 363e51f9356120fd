import { expect, test } from 'vitest';
import { TestDatabase } from '../storage/test-database.ts';
import { openTab } from './open-tab.ts';

test('a query sees the commits of another tab whose announcements are lost', async () => {
  const database = new TestDatabase();
  const [reader, writer] = [await openTab(database), await openTab(database)];
  writer.tab.peers.announce = () => {};
  await writer.db.exec('CREATE TABLE t AS SELECT 1 AS n');
  expect(await reader.rows('FROM t')).toEqual([[1]]);

  await writer.db.exec('UPDATE t SET n = 2');
  expect(await reader.rows('FROM t')).toEqual([[2]]);

  // On the state that the reader knows, the first of these fails and the second does not.
  await writer.db.exec('CREATE TABLE u AS SELECT 3 AS n');
  expect(await reader.rows('FROM u')).toEqual([[3]]);
  await writer.db.exec('DROP TABLE t');
  await expect(reader.rows('FROM t')).rejects.toMatchObject({ code: '42P01' });
  await Promise.all([reader.db.close(), writer.db.close()]);
});
