/** Statements that start on the last state which their tab knows, before storage has said that it is the newest. */
import { expect, test } from 'vitest';
import { faults, TestDatabase } from '../storage/test-database.ts';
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

/** The first tab has made the last commit that it knows of, and hears of no other. */
async function deafTabs() {
  const database = new TestDatabase({ batch: 16_384, unstored: 65_536 });
  const [first, second] = [await openTab(database), await openTab(database)];
  second.tab.peers.announce = () => {};
  await second.db.exec('CREATE TABLE t (id INTEGER PRIMARY KEY, s VARCHAR)');
  await first.db.exec("INSERT INTO t VALUES (1, 'one')");
  const finish = async () => {
    first.tab.heal();
    const ids = await first.rows('SELECT id FROM t ORDER BY id');
    expect(await first.rows('CHECK DATABASE')).toEqual([]);
    await Promise.all([first.db.close(), second.db.close()]);
    return ids.flat();
  };
  return { first, second, finish };
}

test('an insert that follows its own tab’s commit makes one call to storage', async () => {
  const { first, finish } = await deafTabs();
  const before = first.tab.calls;
  await first.db.exec("INSERT INTO t VALUES (2, 'two')");
  expect(first.tab.calls - before).toBe(1);
  expect(await finish()).toEqual([1, 2]);
});

const unrepeating = "(SELECT string_agg(md5(range::VARCHAR), '') FROM range(1000))";

test.each([
  ['would commit', 'INSERT INTO t VALUES (2, NULL)', 'INSERT INTO t VALUES (3, NULL)', [1, 2, 3]],
  ['would store pages early', 'INSERT INTO t VALUES (2, NULL)', `INSERT INTO t VALUES (3, ${unrepeating})`, [1, 2, 3]],
  ['would fail', 'DELETE FROM t', 'INSERT INTO t VALUES (1, NULL)', [1]],
  ['would do nothing', 'DELETE FROM t', 'INSERT INTO t VALUES (1, NULL) ON CONFLICT DO NOTHING', [1]],
])('an insert that %s on an old state runs again on the newest', async (_, unheard, insert, ids) => {
  const { first, second, finish } = await deafTabs();
  await second.db.exec(`${unheard}; VACUUM`);
  expect((await first.db.query(insert)).rowCount).toBe(1);
  expect(await finish()).toEqual(ids);
});

test('an insert meets the key that an unheard commit took', async () => {
  const { first, second, finish } = await deafTabs();
  await second.db.exec('INSERT INTO t VALUES (2, NULL)');
  await expect(first.db.query('INSERT INTO t VALUES (2, NULL)')).rejects.toMatchObject({ code: '23505' });
  expect(await finish()).toEqual([1, 2]);
});

test('an insert waits for a writer that has not yet changed the root', async () => {
  const { first, second, finish } = await deafTabs();
  const lock = await second.tab.peers.tryLockWriter();
  await expect(first.db.exec('SET lock_timeout = 0; INSERT INTO t VALUES (2, NULL)')).rejects.toMatchObject({
    code: '55P03',
  });
  lock();
  expect(await finish()).toEqual([1]);
});

test.each(faults)('an insert is never applied twice after a fault: %s', async (fault) => {
  const { first, finish } = await deafTabs();
  first.tab.inject(fault);
  const code = await first.db.query('INSERT INTO t VALUES ((SELECT max(id) + 1 FROM t), NULL)').then(
    () => 'done',
    (error) => error.code,
  );
  const expected = {
    abort: ['done', 1, 2],
    lostReply: ['done', 1, 2],
    quota: ['53100', 1],
    outage: ['58030', 1],
    lateOutage: ['58030', 1, 2],
  };
  expect([code, ...(await finish())]).toEqual(expected[fault]);
});
