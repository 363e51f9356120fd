import { open } from '@caraway/client';
import { expect, test } from 'vitest';

const streamOf = (text) => new Blob([text]).stream();

test('a type widens at row 500,000 of a stream, within a small memory', async () => {
  await using db = await open(undefined, { memoryLimit: 32 * 2 ** 20 });
  const lines = Array.from({ length: 499_999 }, (_, row) => `${row},${row % 100}.50\n`);
  const { rowCount, columns } = await db.import('t', streamOf(`id,code\n${lines.join('')}0.5,007\n`));
  expect([rowCount, columns.map(({ type }) => type)]).toEqual([500_000, ['DOUBLE', 'VARCHAR']]);
  const { rows } = await db.query(
    "SELECT sum(id) AS ids, count(*) FILTER (code = '7.50') AS kept, min(code) AS least FROM t",
  );
  expect(rows).toEqual([{ ids: (499_998 * 499_999) / 2 + 0.5, kept: 5000, least: '0.50' }]);
}, 60_000);

test('a late bad row leaves the table as it was', async () => {
  await using db = await open();
  await db.exec("CREATE TABLE t (id INTEGER, name VARCHAR); INSERT INTO t VALUES (1, 'one')");
  const failed = db.import('t', streamOf(`id,name\n${'2,two\n'.repeat(200_000)}x,three\n`));
  await expect(failed).rejects.toMatchObject({
    code: '22P02',
    message: expect.stringContaining('Line 200002: in column "id"'),
  });
  expect((await db.query('SELECT * FROM t')).rows).toEqual([{ id: 1, name: 'one' }]);
}, 60_000);

test.each(['csv', 'json', 'ndjson', 'parquet', 'arrow'])(
  'a result comes back from %s with its types detected',
  async (format) => {
    await using db = await open();
    const query = `SELECT * FROM (VALUES (1, '00501', 0.25::DOUBLE, DATE '2024-02-29', TIMESTAMP '2024-03-10 02:30:00', true),
    (NULL, NULL, NULL, NULL, NULL, NULL), (-2, '', 1e300, DATE '1969-12-31', NULL, false)) v(a, b, c, d, e, f)`;
    await db.import('copy', await db.export(query, { format }));
    expect((await db.query('SELECT * FROM copy')).rows).toEqual((await db.query(query)).rows);
  },
);

test('bad values and broken constraints share one limit and one count', async () => {
  await using db = await open();
  await db.exec('CREATE TABLE t (n INTEGER CHECK (n > 0))');
  const file = new Blob(['n\n1\n-2\nx\n4\n']);
  await expect(db.import('t', file, { errorMax: 1 })).rejects.toThrow(/^Line 3: .*CHECK.*errorMax/);
  await expect(db.import('t', [{ n: 1 }, { n: 0 }])).rejects.toThrow(/^Row 2: .*CHECK/);
  expect(await db.import('t', file, { errorMax: 2 })).toMatchObject({
    rowCount: 2,
    rejected: [{ line: 3 }, { line: 4 }],
    warnings: ['2 rows were rejected'],
  });
  expect((await db.query('SELECT sum(n) AS n FROM t')).rows).toEqual([{ n: 5 }]);
});

test('an import of Parquet that is cancelled part of the way stores nothing', async () => {
  await using db = await open();
  await db.exec('CREATE TABLE t AS SELECT i FROM range(20000) r(i)');
  const controller = new AbortController();
  const options = { signal: controller.signal, onProgress: ({ rows }) => rows > 5000 && controller.abort() };
  const loading = db.import('t', await db.export('FROM t', { format: 'parquet' }), options);
  await expect(loading).rejects.toMatchObject({ code: '57014' });
  expect((await db.query('SELECT count(*) AS n FROM t')).rows).toEqual([{ n: 20_000 }]);
});

test('a backup is named when it is given to import', async () => {
  await using db = await open();
  await expect(db.import('t', await db.backup())).rejects.toThrow('The file is a Caraway backup');
});
