import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { launchProfile } from '@caraway/testkit/browser/chromium';
import { type StaticServer, serveFolders } from '@caraway/testkit/browser/server';
import { DuckDBInstance } from '@duckdb/node-api';
import { expect, type Page, test } from '@playwright/test';
import { build } from 'vite';
import { policy, root } from './package/install.ts';

const dataFile = (name) => join(root, 'node_modules/vega-datasets/data', name);
const csv = (name, text) => ({ name, mimeType: 'text/csv', buffer: Buffer.from(text) });

let folder: string;
let server: StaticServer;

test.beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), 'caraway-playground-'));
  await build({ root: join(root, 'apps/playground'), logLevel: 'warn', build: { outDir: join(folder, 'site') } });
  server = await serveFolders({ '/under/a/path/': join(folder, 'site') }, policy);
});

test.afterAll(async () => {
  await server.close();
  rmSync(folder, { recursive: true });
});

const visit = (page: Page) => page.goto(`${server.url}under/a/path/`);
const editor = (page: Page) => page.getByRole('textbox', { name: 'SQL' });

async function firstVisit(page: Page) {
  await visit(page);
  await expect(page.getByRole('status')).toContainText('20 rows');
}

async function run(page: Page, text: string) {
  await editor(page).fill(text);
  await page.getByRole('button', { name: 'Run', exact: true }).click();
}

const shownRows = (page: Page) =>
  page
    .locator('tbody tr')
    .evaluateAll((rows) => rows.map((row) => [...row.querySelectorAll('td')].map((cell) => cell.textContent)));

async function duckDbRows(table: string, file: string, query: string) {
  const connection = await (await DuckDBInstance.create()).connect();
  await connection.run(`CREATE TABLE ${table} AS FROM read_csv($1)`, [dataFile(file)]);
  const rows = (await connection.runAndReadAll(query)).getRows();
  connection.closeSync();
  return rows.map((row) => row.map((value) => String(value ?? 'NULL')));
}

test('the first visit answers a question about the sample, and credits it', async ({ page }) => {
  await firstVisit(page);
  expect(await shownRows(page)).toEqual(
    await duckDbRows('birdstrikes', 'birdstrikes.csv', await editor(page).innerText()),
  );
  await expect(page.getByRole('link', { name: 'FAA Wildlife Strike Database' })).toBeVisible();
  for (const [example, rows] of [
    ['Strikes by phase of flight', 7],
    ['Seattle’s wettest months', 12],
  ]) {
    await page.getByRole('button', { name: example }).click();
    await expect(page.getByRole('status')).toContainText(`${rows} rows`);
  }
});

test('a loaded file gives the same answers after the browser restarts', async () => {
  const query =
    'SELECT state, count(*) AS n, max(latitude) AS north FROM airports GROUP BY state ORDER BY n DESC, state LIMIT 8';
  const expected = await duckDbRows('airports', 'airports.csv', query);
  async function inBrowser(use) {
    const context = await launchProfile(join(folder, 'profile'));
    try {
      await use(await context.newPage());
    } finally {
      await context.close();
    }
  }

  await inBrowser(async (page) => {
    await firstVisit(page);
    await page.getByLabel('Add a file').setInputFiles(dataFile('airports.csv'));
    await expect(page.getByText('3,376 rows in airports')).toBeVisible();
    await run(page, query);
    await expect.poll(() => shownRows(page)).toEqual(expected);
  });
  await inBrowser(async (page) => {
    await visit(page);
    await expect(page.getByRole('button', { name: 'Preview airports' })).toBeVisible();
    await run(page, query);
    await expect.poll(() => shownRows(page)).toEqual(expected);
  });
});

test('a file dropped on the editor becomes a table, and its markup stays text', async ({ page }) => {
  await firstVisit(page);
  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(['<b>name</b>,n\n<img src=x>,1\n'], '<i>"odd".csv'));
    return transfer;
  });
  await editor(page).dispatchEvent('drop', { dataTransfer });
  await expect.poll(() => shownRows(page)).toEqual([['<img src=x>', '1']]);
  await expect(page.getByRole('columnheader', { name: '<b>name</b>' })).toBeVisible();
  await expect(page.getByText('<i>"odd".csv')).toBeVisible();
  await editor(page).press('ControlOrMeta+z');
  await expect(editor(page)).toContainText('FROM birdstrikes');
});

test('bad SQL and a bad file are shown with their place', async ({ page }) => {
  await firstVisit(page);
  await run(page, 'SELECT 1,\n  nope FROM birdstrikes');
  await expect(page.getByRole('alert')).toContainText(/line 2, column 3.*42703/);
  await expect(page.locator('.cm-lintRange-error')).toHaveText('nope');
  await page.getByLabel('Add a file').setInputFiles(csv('bad.csv', 'a,b\n1,2\n3,4\n5,6,7\n8,9\n'));
  await expect(page.getByLabel('Imports').getByRole('alert')).toContainText(/line 4/i);
  await expect(page.getByRole('button', { name: 'Preview bad' })).toHaveCount(0);
});

test('a long query can be cancelled, and a long result scrolled to its end', async ({ page }) => {
  await firstVisit(page);
  await run(
    page,
    'SELECT count(*) FROM birdstrikes a, birdstrikes b, birdstrikes c WHERE a."Cost Other" + b."Cost Other" <> c."Cost Other"',
  );
  await page.getByRole('button', { name: 'Cancel' }).click();
  await expect(page.getByRole('status')).toHaveText('Cancelled');
  await editor(page).fill('SELECT * FROM birdstrikes');
  await editor(page).press('ControlOrMeta+Enter');
  await expect(page.getByRole('status')).toContainText('10,000 rows');
  await page.getByRole('region', { name: 'Rows' }).press('End');
  await expect(page.getByRole('rowheader', { name: '10000' })).toBeInViewport();
  expect((await shownRows(page)).length).toBeLessThan(100);
});
