import { CarawayError, open, sql } from '@caraway/client';
import { expect, vi } from 'vitest';
import { countRows, endless, test } from './fixture.ts';

const collect = async (batches) => {
  const all = [];
  for await (const { rows } of batches) all.push(rows);
  return all;
};

test('calls run in the order made, with the parameters they were given', async ({ db }) => {
  const params = [4];
  const calls = [db.query('INSERT INTO t VALUES (?)', params), db.query('SELECT max(n) AS n FROM t')];
  params[0] = 5;
  expect(await Promise.all(calls)).toMatchObject([{ rowCount: 1 }, { rows: [{ n: 4 }], rowCount: 1, warnings: [] }]);
});

test('an error has its code and its place in the script, which stops there', async ({ db }) => {
  const error = await db
    .exec('INSERT INTO t VALUES (4);\nSELECT nope FROM t;\nINSERT INTO t VALUES (5)')
    .catch((e) => e);
  expect(error).toBeInstanceOf(CarawayError);
  expect(error).toMatchObject({ code: '42703', position: { start: 33, end: 37, line: 2, column: 8 } });
  expect(await countRows(db)).toBe(4);
});

const values = [
  ['BOOLEAN', 'true', true],
  ['SMALLINT', '-7', -7],
  ['DOUBLE', '0.1', 0.1],
  ['VARCHAR', "'é😀'", 'é😀'],
  ['BLOB', "'a\\x00'", Uint8Array.of(97, 0)],
  ['BIGINT', '9007199254740991', 2 ** 53 - 1, 2n ** 53n - 1n],
  ['BIGINT', '-9007199254740993', -(2n ** 53n) - 1n],
  ['DECIMAL(9,2)', '-0.10', -0.1, '-0.10'],
  ['DECIMAL(38,2)', '100000000000000000000.00', 1e20, '100000000000000000000.00'],
  ['DATE', "'2026-03-08'", '2026-03-08'],
  ['TIME', "'02:30:00.25'", '02:30:00.25'],
  ['TIMESTAMP', "'2026-03-08 02:30:00.125'", new Date('2026-03-08T02:30:00.125Z'), '2026-03-08 02:30:00.125'],
  ['INTERVAL', "'14 months -1 day 03:00:00'", '1 year 2 months -1 day 03:00:00'],
  ['INTEGER', 'NULL', null],
];

test.for(['America/Los_Angeles', 'Asia/Kolkata'])(
  'values come out as documented and go back in, in %s',
  async (zone, { db }) => {
    vi.stubEnv('TZ', zone);
    for (const [type, literal, plain, exact = plain] of values) {
      await db.exec(`DROP TABLE IF EXISTS v; CREATE TABLE v (v ${type}); INSERT INTO v VALUES (${literal})`);
      await db.query('INSERT INTO v VALUES (?), (?)', [plain, exact]);
      expect((await db.query('SELECT v FROM v')).rows, type).toEqual(Array(3).fill({ v: plain }));
      expect((await db.query('SELECT v FROM v', [], { exact: true })).rows, type).toEqual(Array(3).fill({ v: exact }));
      const { rowCount } = await db.query(sql`SELECT v FROM v WHERE v = ${plain} AND v = ${exact}`);
      expect(rowCount, type).toBe(plain === null ? 0 : 3);
    }
    vi.unstubAllEnvs();
  },
);

test('maxRows drops rows with a warning', async ({ db }) => {
  const result = await db.query('SELECT n FROM t ORDER BY n', [], { maxRows: 2, rowMode: 'array' });
  expect(result).toMatchObject({ rows: [[1], [2]], warnings: [expect.any(String)] });
});

test('a prepared statement knows its types, and its batch is all or nothing', async ({ db }) => {
  const select = await db.prepare('SELECT n FROM t WHERE n > $1');
  expect(select).toMatchObject({
    parameters: [{ type: 'INTEGER' }],
    columns: [{ name: 'n', type: 'INTEGER', nullable: false }],
  });
  const insert = await db.prepare('INSERT INTO t VALUES (?)');
  await expect(insert.batch([[4], [null]])).rejects.toMatchObject({ code: '23502' });
  expect(await insert.batch([[5], [6]])).toEqual([1, 1]);
  expect((await collect(select.stream([3]))).flat()).toEqual([{ n: 5 }, { n: 6 }]);
  await select[Symbol.asyncDispose]();
  await expect(select.query([0])).rejects.toMatchObject({ code: '26000' });
});

test('a stream keeps its snapshot while its connection takes other calls', async ({ db }) => {
  const seen = [];
  for await (const { rows } of db.stream('SELECT n FROM t', [], { fetchSize: 2 })) {
    seen.push(rows.map(({ n }) => n));
    await db.query('INSERT INTO t VALUES (9)');
  }
  expect(seen).toEqual([[1, 2], [3]]);
  expect(await collect(db.stream('SELECT n FROM t WHERE n < 0'))).toEqual([[]]);
});

test('a stream does only the work that is read, and stops on its signal', async ({ db }) => {
  const controller = new AbortController();
  const text = 'SELECT i FROM range(1000000) a(i), range(1000000) b(j)';
  const batches = db.stream(text, [], { fetchSize: 10, signal: controller.signal })[Symbol.asyncIterator]();
  expect((await batches.next()).value.rowCount).toBe(10);
  controller.abort();
  await expect(batches.next()).rejects.toMatchObject({ code: '57014' });
});

test('a time limit stops running work, and a signal stops queued work', async ({ db }) => {
  const controller = new AbortController();
  const running = db.query(endless, [], { timeout: 100 }).catch((error) => error);
  const queued = db.query('INSERT INTO t VALUES (4)', [], { signal: controller.signal }).catch((error) => error);
  controller.abort('stale');
  expect(await Promise.race([running, queued])).toMatchObject({ code: '57014', cause: 'stale' });
  expect(await running).toMatchObject({ code: '57014', message: 'The statement timed out after 100 ms' });
  expect(await countRows(db)).toBe(3);
});

test('a transaction commits or rolls back, and takes in no outside call', async ({ db }) => {
  const failed = db.transaction(async (tx) => {
    await tx.query('INSERT INTO t VALUES (4)');
    throw new Error('no');
  });
  const outside = db.query('INSERT INTO t VALUES (5)');
  await expect(failed).rejects.toThrow('no');
  await outside;
  const other = await db.connect();
  const kept = await db.transaction(async (tx) => {
    await tx.query('INSERT INTO t VALUES (6)');
    expect([await countRows(tx), await countRows(other)]).toEqual([5, 4]);
    await expect(tx.transaction(async () => {})).rejects.toMatchObject({ code: '25001' });
    void tx.query('INSERT INTO t VALUES (7)');
    return tx;
  });
  expect((await other.query('SELECT n FROM t WHERE n > 3 ORDER BY n')).column('n').values).toEqual(
    Int32Array.of(5, 6, 7),
  );
  await expect(kept.query('SELECT 1')).rejects.toMatchObject({ code: '25P01' });
});

test('close finishes its own calls, and fails later ones and those of other connections', async ({ db }) => {
  const other = await db.connect();
  const abandoned = other.query(endless).catch((error) => error.code);
  const before = countRows(db);
  await Promise.all([db.close(), db.close()]);
  expect(await before).toBe(3);
  expect(await abandoned).toMatch(/08003|57014/);
  for (const call of [() => db.query('SELECT 1'), () => other.query('SELECT 1'), () => db.connect()]) {
    await expect(call()).rejects.toMatchObject({ code: '08003' });
  }
});

test('a name is refused in Node', async () => {
  await expect(open('shop')).rejects.toMatchObject({ code: '0A000', message: expect.stringContaining('IndexedDB') });
});

test('the advisor gives positions', async ({ db }) => {
  expect(await db.advisor.validate('SELECT n FROM t')).toEqual([]);
  expect(await db.advisor.validate('SELECT n\nFROM nope')).toMatchObject([
    { code: '42P01', position: { line: 2, column: 6 } },
  ]);
  expect(await db.advisor.qualifiedName('SELECT n FROM t', 7)).toEqual(['main', 't', 'n']);
  expect((await db.advisor.complete('SELECT t. FROM t', 9)).items).toContainEqual(
    expect.objectContaining({ label: 'n' }),
  );
});
