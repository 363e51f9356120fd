import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type StaticServer, serveFolders } from '@caraway/testkit/browser/server';
import { expect, test } from '@playwright/test';
import { createBuilder } from 'vite';
import { library } from '../packages/client/build/library.ts';
import { policy } from './package/install.ts';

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
  'no-storage.js': `import { serve } from './worker.js';
    Object.defineProperty(self, 'indexedDB', { value: undefined });
    serve();`,
};

let folder: string;
let server: StaticServer;

test.beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), 'caraway-sdk-'));
  await (await createBuilder({ ...library(folder), configFile: false, logLevel: 'warn' })).buildApp();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  server = await serveFolders({ '/': folder }, policy);
});

test.afterAll(async () => {
  await server.close();
  rmSync(folder, { recursive: true });
});

test.beforeEach(({ page }) => page.goto(server.url));

async function secondTab(page) {
  const tab = await page.context().newPage();
  await tab.goto(server.url);
  return tab;
}

test('a custom worker that starts late serves its functions', async ({ page }) => {
  const rows = await page.evaluate(async () => {
    const db = await open(undefined, { worker: start('late.js') });
    return (await db.query('SELECT twice(21) AS n')).rows;
  });
  expect(rows).toEqual([{ n: 42 }]);
});

test('a time limit stops a cross join, and the connection goes on', async ({ page }) => {
  const outcome = await page.evaluate(async () => {
    const db = await open();
    return [await failure(db.query(endless, [], { timeout: 50 })), (await db.query('SELECT 1 AS n')).rows];
  });
  expect(outcome).toEqual(['57014 The statement timed out after 50 ms', [{ n: 1 }]]);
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
