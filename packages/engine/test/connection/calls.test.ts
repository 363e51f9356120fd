import type { Database } from '@caraway/client';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { TestDatabase } from '../storage/test-database.ts';
import { openTab } from './open-tab.ts';

let db: Database;
let other: Database;
let rows: (text: string) => Promise<unknown[]>;

beforeEach(async () => {
  const database = new TestDatabase();
  ({ db, rows } = await openTab(database));
  other = (await openTab(database)).db;
  await db.exec(
    'CREATE TABLE t (a INTEGER PRIMARY KEY, s VARCHAR); CREATE TABLE u (b INTEGER); INSERT INTO t VALUES (1, NULL)',
  );
});

afterEach(() => Promise.all([db.close(), other.close()]));

const fails = (promise, code) => expect(promise).rejects.toMatchObject({ code });

describe('a transaction that reads and then writes', () => {
  test('goes ahead if another tab changed only what it has not read', async () => {
    await db.exec('BEGIN; SELECT * FROM t');
    await other.exec('INSERT INTO u VALUES (5)');
    await db.exec('INSERT INTO t SELECT b, NULL FROM u; COMMIT');
    expect(await rows('SELECT a FROM t ORDER BY a')).toEqual([[1], [5]]);
  });

  test('is refused if what it read has changed, and keeps its snapshot but not the lock', async () => {
    await db.exec('BEGIN; SELECT * FROM t');
    await other.exec('DELETE FROM t');
    await fails(db.exec('INSERT INTO u VALUES (1)'), '40001');
    await other.exec('SET lock_timeout = 0; DROP TABLE t; VACUUM');
    expect(await rows('SELECT a FROM t')).toEqual([[1]]);
  });

  test('keeps other writers out from the start with BEGIN IMMEDIATE', async () => {
    await db.exec('BEGIN IMMEDIATE');
    await fails(other.exec('SET lock_timeout = 5; DELETE FROM t'), '55P03');
  });
});

describe('streams', () => {
  const many = "SELECT a, 'row ' || a AS s FROM t ORDER BY a";
  beforeEach(() => db.exec('INSERT INTO t SELECT range, NULL FROM range(2, 10001)'));

  test.each(['', 'BEGIN', 'BEGIN; DELETE FROM u'])('keep their snapshot after %j', async (start) => {
    await db.exec(start);
    const seen = [];
    for await (const batch of db.stream(many, [], { fetchSize: 3000 })) {
      if (seen.length === 0) await db.exec(`DROP TABLE t; ${start && 'COMMIT'}; VACUUM`);
      seen.push([batch.rows.length, batch.rows.at(-1).s]);
    }
    expect(seen).toEqual([3000, 6000, 9000, 10_000].map((last) => [last % 3000 || 3000, `row ${last}`]));
  });

  test('free their memory when left early', async () => {
    await db.query(many);
    const { memoryBytes } = await db.storage();
    for await (const _ of db.stream(many, [], { fetchSize: 1 })) break;
    await vi.waitFor(async () => expect((await db.storage()).memoryBytes).toBe(memoryBytes));
  });

  test('maxRows warns only if it cuts', async () => {
    expect(await db.query(many, [], { maxRows: 5000 })).toMatchObject({
      rowCount: 5000,
      warnings: [expect.any(String)],
    });
    expect(await db.query(many, [], { maxRows: 10_000 })).toMatchObject({ rowCount: 10_000, warnings: [] });
  });
});

test('a cancelled write leaves nothing', async () => {
  await fails(
    db.query('INSERT INTO u SELECT a.range % 7 FROM range(1000000) a, range(1000000) b', [], { timeout: 50 }),
    '57014',
  );
  expect(await rows('SELECT count(*) FROM u')).toEqual([[0n]]);
  expect(await rows('CHECK DATABASE')).toEqual([]);
});

test('a live query follows commits to what it reads, through a view and from another tab', async () => {
  await db.exec('CREATE VIEW v AS SELECT sum(a) AS total FROM t');
  const totals = [];
  const stop = db.live('FROM v', [], (result) => totals.push(result.rows[0].total));
  await vi.waitFor(() => expect(totals).toEqual([1]));
  await other.exec('INSERT INTO u VALUES (1)');
  await other.exec('INSERT INTO t VALUES (2, NULL)');
  await vi.waitFor(() => expect(totals).toEqual([1, 3]));
  await db.exec('CREATE OR REPLACE VIEW v AS SELECT -1 AS total');
  await vi.waitFor(() => expect(totals).toEqual([1, 3, -1]));
  stop();
});

test('a prepared statement knows its types, and a batch is all or nothing', async () => {
  const insert = await db.prepare('INSERT INTO t VALUES (?, ?) RETURNING a, s');
  expect(insert.parameters.map(({ type }) => type)).toEqual(['INTEGER', 'VARCHAR']);
  expect(insert.columns.map(({ name }) => name)).toEqual(['a', 's']);
  await fails(
    insert.batch([
      [2, 'b'],
      [2, 'c'],
    ]),
    '23505',
  );
  expect(
    await insert.batch([
      [2, 'b'],
      [3, null],
    ]),
  ).toEqual([1, 1]);
  const update = await db.prepare('UPDATE t SET a = a + ? WHERE a > ?');
  await fails(
    update.batch([
      [10, 2],
      [-1, 1],
    ]),
    '23505',
  );
  expect(
    await update.batch([
      [10, 2],
      [10, 1],
    ]),
  ).toEqual([1, 2]);
  expect(await rows('SELECT a FROM t ORDER BY a')).toEqual([[1], [12], [23]]);
  expect((await db.prepare('FROM t')).columns.map(({ nullable }) => nullable)).toEqual([false, true]);
  await fails(db.query('SELECT ?', [1, 2]), '42P02');
});

test('each set of a batch is cast on its own', async () => {
  const insert = await db.prepare('INSERT INTO t VALUES ($1 * 2, $2), ($1 * 2 + 1, DEFAULT)');
  expect(
    await insert.batch([
      [1, 2.5],
      [2, true],
      [3, 7],
    ]),
  ).toEqual([2, 2, 2]);
  expect(await rows('SELECT s FROM t WHERE a % 2 = 0 ORDER BY a')).toEqual([['2.5'], ['true'], ['7']]);
  await fails(insert.batch([[10], [11, 'a', 'b']]), '42P02');
});

test('a plan is used again only with the same data, settings and parameters', async () => {
  const ask = async (value) => (await db.query('SELECT count(*) / ? AS n FROM t', [value])).rows[0].n;
  expect([await ask(2), await ask(2), await ask(4)]).toEqual([0.5, 0.5, 0.25]);
  await other.exec('INSERT INTO t VALUES (2, NULL)');
  expect(await ask(4)).toBe(0.5);
  await db.exec('SET integer_division = true');
  expect(await ask(4)).toBe(0);
  await db.exec('BEGIN');
  await ask(4);
  await other.exec('DELETE FROM t');
  await fails(db.exec('DELETE FROM u'), '40001');
});

describe('import', () => {
  const file = new Blob(['a,s\n2,"two\nlines"\n1,taken\n3,fine\n']);

  test('names the line that breaks a constraint, and leaves the table as it was', async () => {
    await expect(db.import('t', file)).rejects.toMatchObject({
      code: '23505',
      message: expect.stringContaining('Line 4'),
    });
    expect(await rows('SELECT a FROM t')).toEqual([[1]]);
    expect(await db.import('t', file, { errorMax: 1 })).toMatchObject({ rowCount: 2, rejected: [{ line: 4 }] });
  });

  test('fills the columns that the file lacks, or replaces the table', async () => {
    await db.exec(
      'CREATE TABLE w (id INTEGER GENERATED ALWAYS AS IDENTITY, s VARCHAR, n INTEGER DEFAULT 2 + 2, d DATE)',
    );
    for (const s of ['x', 'y']) await db.import('w', [{ s }]);
    expect(await rows('FROM w ORDER BY id')).toEqual([
      [1, 'x', 4, null],
      [2, 'y', 4, null],
    ]);
    await fails(db.import('w', file, { ifExists: 'error' }), '42P07');
    await db.import('w', [{ only: true }], { ifExists: 'replace' });
    expect(await rows('FROM w')).toEqual([[true]]);
    expect(await rows('CHECK DATABASE')).toEqual([]);
  });
});

describe('backup', () => {
  const everyType = `SELECT range % 2 = 0 AS b, range AS n, nullif('é' || range, 'é3') AS s, range / 3 AS x, range::DECIMAL(30,2) AS d,
    DATE '2026-03-01' + range::INTEGER AS day, to_days(range::INTEGER) AS gap, 'x'::BLOB AS bytes FROM range(5000)`;

  test('restores schemas, rows, constraints and views in place of what was there', async () => {
    await db.exec(
      `CREATE SCHEMA s; CREATE TABLE s.every AS ${everyType}; CREATE VIEW v AS FROM s.every; DELETE FROM s.every WHERE n = 7`,
    );
    const expected = await rows('FROM v ORDER BY n');
    const backup = await db.backup();
    await db.exec('DROP SCHEMA s CASCADE; CREATE TABLE later (a INTEGER)');
    await other.restore(backup);
    expect(await rows('FROM v ORDER BY n')).toEqual(expected);
    await fails(db.query('FROM later'), '42P01');
    await fails(db.query('INSERT INTO t VALUES (1, NULL)'), '23505');
    expect(await rows('CHECK DATABASE')).toEqual([]);
  });

  test('a damaged file changes nothing', async () => {
    const bytes = new Uint8Array(await (await db.backup()).arrayBuffer());
    await db.exec('DELETE FROM t');
    const flipped = bytes.map((byte, at) => (at === bytes.length - 20 ? byte ^ 4 : byte));
    for (const damaged of [flipped, bytes.subarray(0, -9), 'a,b\n1,2', ''])
      await fails(db.restore(new Blob([damaged])), '22P04');
    expect(await rows('FROM t')).toEqual([]);
  });
});
