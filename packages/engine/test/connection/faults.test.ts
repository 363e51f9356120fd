import { expect, test } from 'vitest';
import { faults, TestDatabase } from '../storage/test-database.ts';
import { openTab } from './open-tab.ts';

const setUp = `
  CREATE TABLE t (id INTEGER PRIMARY KEY, n INTEGER, s VARCHAR);
  INSERT INTO t SELECT range, range % 7, 'text ' || range FROM range(400);
  DELETE FROM t WHERE id % 10 = 0`;

const state = `
  SELECT count(*), sum(id * n), max(s), (SELECT count(*) FROM system.indexes), (SELECT deleted_rows FROM system.tables)
  FROM t`;

const csv = `id,n,s\n${Array.from({ length: 300 }, (_, row) => `${2000 + row},${row},z${row}`).join('\n')}`;

const changes = {
  load: (db) => db.import('t', new Blob([csv])),
  merge: (db) =>
    db.query(`MERGE INTO t USING range(350, 500) r (id) ON t.id = r.id
      WHEN MATCHED THEN UPDATE SET n = 100 WHEN NOT MATCHED THEN INSERT VALUES (r.id, 1, 'new')`),
  replacement: (db) => db.query('UPDATE t SET n = n + 1'),
  index: (db) => db.query('CREATE INDEX i ON t (s, n)'),
  rebuild: (db) => db.query('ALTER TABLE t REBUILD'),
};

async function prepared() {
  const database = new TestDatabase();
  const { db, rows } = await openTab(database);
  await db.exec(setUp);
  const before = await rows(state);
  await db.close();
  return { database, before };
}

function copyOf({ disk }) {
  const copy = new TestDatabase();
  copy.disk.root = disk.root;
  for (const [id, page] of disk.pages) copy.disk.pages.set(id, page);
  for (const [version, list] of disk.garbage) copy.disk.garbage.set(version, list);
  return copy;
}

test.each(Object.keys(changes))(
  'a fault at any storage call of a %s leaves the old or the new state',
  async (name) => {
    const { database, before } = await prepared();
    const clean = await openTab(copyOf(database));
    const firstCall = clean.tab.calls;
    await changes[name](clean.db);
    const calls = clean.tab.calls - firstCall;
    const after = await clean.rows(state);
    await clean.db.close();
    expect(after).not.toEqual(before);

    const outcomes = new Set();
    for (const fault of faults) {
      for (let skipped = 0; skipped < calls; skipped++) {
        const { tab, db, rows } = await openTab(copyOf(database));
        tab.inject(fault, skipped);
        const code = await changes[name](db).then(
          () => 'done',
          (error) => error.code,
        );
        tab.heal();
        outcomes.add(code);
        const allowed = { done: [after], 53100: [before], 58030: [before, after] }[code];
        expect(allowed, `${fault} at call ${skipped}: ${code}`).toContainEqual(await rows(state));
        expect(await rows('CHECK DATABASE')).toEqual([]);
        await db.close();
      }
    }
    expect(outcomes).toEqual(new Set(['done', '53100', '58030']));
  },
  120_000,
);

test('a damaged or missing page gives XX001, never a wrong answer', async () => {
  const { database, before } = await prepared();
  const vacuumed = await openTab(database);
  await vacuumed.db.exec('VACUUM');
  await vacuumed.db.close();
  for (const [id, page] of database.disk.pages) {
    for (const damaged of [undefined, { ...page, bytes: page.bytes.map((byte, at) => (at === 0 ? byte ^ 1 : byte)) }]) {
      const copy = copyOf(database);
      if (damaged) copy.disk.pages.set(id, damaged);
      else copy.disk.pages.delete(id);
      const { db, rows } = await openTab(copy);
      expect([before, 'XX001']).toContainEqual(await rows(state).catch((error) => error.code));
      expect(await rows('CHECK DATABASE').catch((error) => error.code)).not.toEqual([]);
      await db.close();
    }
  }
}, 60_000);

test('100 cycles of load and drop return storage and memory to the baseline', async () => {
  const { db } = await openTab(new TestDatabase());
  const cycle = async () => {
    await db.import('t', new Blob([csv]));
    await db.exec('CREATE INDEX i ON t (s); DELETE FROM t WHERE n < 5; SELECT max(s) FROM t; DROP TABLE t; VACUUM');
    const { storedBytes, memoryBytes } = await db.storage();
    return { storedBytes, memoryBytes };
  };
  const baseline = await cycle();
  for (let round = 1; round < 99; round++) await cycle();
  expect(await cycle()).toEqual(baseline);
  await db.close();
}, 60_000);
