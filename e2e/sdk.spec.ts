import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@playwright/test';
import { buildBrowserLibrary } from './library.ts';
import { siteOfFile } from './site.ts';

const files = {
  'index.html': '<!doctype html><title>SDK</title><script type="module" src="main.js"></script>',
  'main.js': `import * as caraway from './index.js';
    Object.assign(window, caraway, {
      endless: 'SELECT count(*) FROM range(100000) a(i), range(100000) b(j), range(100000) c(k) WHERE (i + j) % 7 <> k',
      start: (file) => new Worker(file, { type: 'module' }),
      failure: (call) => call.then(() => 'no failure', ({ code, message }) => code + ' ' + message),
    });`,
  'late.js': `import { serve } from './worker.js';
    await new Promise((resolve) => setTimeout(resolve, 250));
    serve({ functions: [{ kind: 'scalar', name: 'twice', parameters: ['INTEGER'], returns: 'INTEGER', evaluate: (n) => n * 2 }] });`,
  'aggregate.js': `import { serve } from './worker.js';
    const longest = { initial: () => '', step: (best, text) => (text.length > best.length ? text : best), finish: (best) => best };
    serve({ functions: [{ kind: 'aggregate', name: 'longest', parameters: ['VARCHAR'], returns: 'VARCHAR', ...longest }] });`,
  'no-storage.js': `import { serve } from './worker.js';
    Object.defineProperty(self, 'indexedDB', { value: undefined });
    serve();`,
};

const site = siteOfFile(async (folder) => {
  // The custom workers import `worker.js`.
  await buildBrowserLibrary(folder, 'engine');
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
});

test.beforeEach(({ page }) => page.goto(site.url));

async function secondTab(page) {
  const tab = await page.context().newPage();
  await tab.goto(site.url);
  return tab;
}

test('a custom worker that starts late serves its functions', async ({ page }) => {
  const rows = await page.evaluate(async () => {
    const db = await open(undefined, { worker: start('late.js') });
    return (await db.query('SELECT twice(21) AS n')).rows;
  });
  expect(rows).toEqual([{ n: 42 }]);
});

test('a time limit stops a cross join and the work queued behind it, and the connection goes on', async ({ page }) => {
  const outcome = await page.evaluate(async () => {
    const db = await open();
    await db.exec('CREATE TABLE t AS SELECT 1 AS n');
    const running = failure(db.query(endless, [], { timeout: 1000 }));
    const queued = failure(db.query('DELETE FROM t', [], { timeout: 50 }));
    return [await Promise.race([running, queued]), await running, (await db.query('FROM t')).rows];
  });
  expect(outcome).toEqual([
    '57014 The statement timed out after 50 ms',
    '57014 The statement timed out after 1000 ms',
    [{ n: 1 }],
  ]);
});

test('a signal stops a cross join and the work queued behind it, and the connection goes on', async ({ page }) => {
  const outcome = await page.evaluate(async () => {
    const db = await open();
    const other = await db.connect();
    await db.exec('CREATE TABLE t AS SELECT 1 AS n');
    const [first, second] = [new AbortController(), new AbortController()];
    const running = failure(db.query(endless, [], { signal: first.signal }));
    const queued = failure(db.query('DELETE FROM t', [], { signal: second.signal }));
    // The connections take turns in the worker, so the join is well under way once a shorter one has finished.
    await other.query(endless.replaceAll('100000', '300'));
    second.abort();
    const whileRunning = await Promise.race([queued, running.then(() => 'the join ended')]);
    first.abort();
    return [whileRunning, await running, (await db.query('FROM t')).rows];
  });
  expect(outcome).toEqual([expect.stringMatching(/^57014 /), expect.stringMatching(/^57014 /), [{ n: 1 }]]);
});

test('a terminated worker fails running, queued and live calls, and loses no commit', async ({ page }) => {
  const outcome = await page.evaluate(async () => {
    const worker = start('worker-entry.js');
    const db = await open('shop', { worker });
    await db.exec('CREATE TABLE t (n INTEGER); INSERT INTO t VALUES (7)');
    const live = new Promise((_resolve, onError) =>
      db.live('SELECT n FROM t', [], () => worker.terminate(), { onError }),
    );
    const failures = await Promise.all([live, db.query(endless), db.query('SELECT 1')].map(failure));
    return { failures, rows: (await (await open('shop')).query('SELECT n FROM t')).rows };
  });
  expect(outcome).toEqual({
    failures: Array(3).fill('08006 The database worker stopped: it was terminated'),
    rows: [{ n: 7 }],
  });
});

test('a worker that cannot load, and a missing IndexedDB, are named', async ({ page }) => {
  const openWith = (file) => page.evaluate((file) => failure(open('shop', { worker: start(file) })), file);
  expect(await openWith('absent.js')).toMatch(/^08001 .*could not be loaded/);
  expect(await openWith('no-storage.js')).toMatch(/^(?!XX)\w{5} .*IndexedDB/);
});

test('a live query follows another tab, until that tab deletes the database', async ({ page }) => {
  await page.evaluate(async () => {
    window.db = await open('shop');
    window.seen = [];
    await db.exec('CREATE TABLE t (n INTEGER)');
    db.live('SELECT count(*) AS n FROM t', [], ({ rows }) => seen.push(rows[0].n), {
      onError: ({ message }) => seen.push(message),
    });
  });
  const seen = () => page.evaluate(() => seen);
  await expect.poll(seen).toEqual([0]);
  const tab = await secondTab(page);
  await tab.evaluate(async () => (await open('shop')).import('t', new Response('n\n1\n2\n')));
  await expect.poll(seen).toEqual([0, 2]);

  await page.evaluate(() => {
    window.pending = failure(db.query(endless));
  });
  await tab.evaluate(() => deleteDatabase('shop'));
  expect(await page.evaluate(() => pending)).toMatch(/deleted/);
  await expect.poll(seen).toEqual([0, 2, expect.stringMatching(/deleted/)]);
  expect(await page.evaluate(async () => failure((await open('shop')).query('SELECT * FROM t')))).toMatch(/^42P01/);
});

test('two workers that insert at once lose no row, and only one of them gets each key', async ({ page }) => {
  const outcome = await page.evaluate(async () => {
    const [first, second] = [await open('race'), await open('race')];
    await first.exec('CREATE TABLE t (id INTEGER PRIMARY KEY)');
    async function insertAll(db) {
      const codes = [];
      for (let id = 0; id < 40; id++)
        codes.push((await failure(db.query('INSERT INTO t VALUES (?)', [id]))).slice(0, 5));
      return codes;
    }
    const codes = (await Promise.all([insertAll(first), insertAll(second)])).flat();
    return {
      refused: codes.filter((code) => code === '23505').length,
      stored: (await second.query('SELECT count(*) AS n, count(DISTINCT id) AS ids FROM t')).rows,
      faults: (await first.query('CHECK DATABASE')).rows,
    };
  });
  expect(outcome).toEqual({ refused: 40, stored: [{ n: 40, ids: 40 }], faults: [] });
});

test('a user aggregate runs over a gzipped file, and a backup of it restores into another database', async ({
  page,
}) => {
  const outcome = await page.evaluate(async () => {
    const db = await open('shop', { worker: start('aggregate.js') });
    const file = new Blob(['land\tcity\nNO\tOslo\nNO\tTromsø\nPE\tLima\n']);
    await db.import('cities', file.stream().pipeThrough(new CompressionStream('gzip')));
    await db.exec('CREATE TABLE best AS SELECT land, longest(city) AS city FROM cities GROUP BY land');
    const copy = await open('copy');
    await copy.restore(await db.backup());
    const { storedBytes, usage, quota } = await copy.storage();
    const { rows } = await copy.query('FROM best ORDER BY land', [], { rowMode: 'array' });
    return { rows, isCounted: storedBytes > 0 && usage > 0 && quota > usage, persisted: await copy.persist() };
  });
  expect(outcome).toEqual({
    rows: [
      ['NO', 'Tromsø'],
      ['PE', 'Lima'],
    ],
    isCounted: true,
    persisted: expect.any(Boolean),
  });
});

for (const timezoneId of ['America/Los_Angeles', 'Asia/Kolkata']) {
  test.describe(() => {
    test.use({ timezoneId });
    test(`rows come back from every format of export, in ${timezoneId}`, async ({ page }) => {
      const rows = [
        { city: 'Málaga, "centro"', day: '2026-03-08', at: new Date('2026-03-08T02:30:00Z'), paid: 10.5 },
        { city: null, day: '2026-11-01', at: new Date('2026-11-01T01:30:00Z'), paid: null },
      ];
      const copies = await page.evaluate(async (rows) => {
        const db = await open();
        await db.import('sales', rows);
        const copies = [];
        for (const format of ['csv', 'json', 'ndjson', 'parquet', 'arrow']) {
          await db.import('copy', await db.export('FROM sales', { format }), { ifExists: 'replace' });
          copies.push((await db.query('FROM copy')).rows);
        }
        return copies;
      }, rows);
      expect(copies).toEqual(Array(5).fill(rows));
    });
  });
}
