import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { serveFolders } from '@caraway/testkit/browser/server';
import { DuckDBInstance } from '@duckdb/node-api';
import { test as base, expect, type Locator, type Page } from '@playwright/test';
import { build } from 'vite';
import { policy, root } from './package/install.ts';

export const dataFile = (name: string) => join(root, 'node_modules/vega-datasets/data', name);
export const textFile = (name: string, text: string) => ({ name, mimeType: 'text/plain', buffer: Buffer.from(text) });

export async function serveSite(folder: string) {
  const server = await serveFolders({ '/under/a/path/': join(folder, 'site') }, policy);
  return { address: `${server.url}under/a/path/`, close: server.close };
}

/** `blank` is a page with an empty database, and `sampled` one on its first visit. An uncaught error fails the test. */
export const test = base.extend<{ blank: Page; sampled: Page }, { site: { folder: string; address: string } }>({
  permissions: ['clipboard-read', 'clipboard-write'],
  site: [
    async ({ browserName }, use) => {
      const folder = mkdtempSync(join(tmpdir(), `caraway-playground-${browserName}-`));
      await build({ root: join(root, 'apps/playground'), logLevel: 'error', build: { outDir: join(folder, 'site') } });
      const { address, close } = await serveSite(folder);
      await use({ folder, address });
      await close();
      rmSync(folder, { recursive: true });
    },
    { scope: 'worker' },
  ],
  async page({ page }, use) {
    const errors: string[] = [];
    page.on('pageerror', (error) => errors.push(error.message));
    await use(page);
    expect(errors).toEqual([]);
  },
  async blank({ page, site }, use) {
    await skipSamples(page);
    await page.goto(site.address);
    await expect(page.getByText('No tables yet')).toBeVisible();
    await use(page);
  },
  async sampled({ page, site }, use) {
    await page.goto(site.address);
    await expect(summary(page)).toContainText('20 rows', { timeout: 60_000 });
    await use(page);
  },
});

export const skipSamples = (page: Page) =>
  page.addInitScript(() => localStorage.setItem('caraway-playground:sampled', 'true'));

export const editor = (page: Page) => page.getByRole('textbox', { name: 'SQL' });
export const result = (page: Page) => page.getByRole('region', { name: 'Result' });
export const summary = (page: Page) => result(page).getByRole('status');
export const tableEntry = (page: Page, name: string) =>
  page.locator('.table-row > .entry').filter({ has: page.getByText(name, { exact: true }) });
export const clipboard = (page: Page) => page.evaluate(() => navigator.clipboard.readText());

export const editorText = async (page: Page) => (await editor(page).locator('.cm-line').allTextContents()).join('\n');

export async function start(page: Page, script: string): Promise<void> {
  await editor(page).fill(script);
  await editor(page).press('ControlOrMeta+Shift+Enter');
}

export async function run(page: Page, script: string): Promise<void> {
  await start(page, script);
  await expect(summary(page)).toHaveText(/\d m?s$/);
}

export const shownRows = (page: Page) =>
  result(page)
    .locator('[role=rowgroup] > [role=row]')
    .evaluateAll((rows) =>
      rows.map((row) => [...row.querySelectorAll('[role=gridcell]')].map((cell) => cell.textContent)),
    );

/** Clicks a button that saves a file. */
export async function downloaded(button: Locator) {
  const [download] = await Promise.all([button.page().waitForEvent('download'), button.click()]);
  const path = await download.path();
  return { name: download.suggestedFilename(), path, text: () => readFileSync(path, 'utf8') };
}

/** The rows of a script's last statement, as the grid writes them. */
export async function duckDbRows(script: string): Promise<string[][]> {
  const connection = await (await DuckDBInstance.create()).connect();
  const rows = (await connection.runAndReadAll(script)).getRows();
  connection.closeSync();
  return rows.map((row) => row.map((value) => String(value ?? 'NULL')));
}

/** DuckDB's own reading of the sample files. The flights are also published as JSON. */
export const sampleViews = `
  CREATE VIEW birdstrikes AS FROM read_csv('${dataFile('birdstrikes.csv')}', header = true) AS file(airport, aircraft,
    damage, flight_date, airline, state, phase, size, species, time_of_day, other_cost, repair_cost, cost, knots);
  CREATE VIEW seattle_weather AS FROM '${dataFile('seattle-weather.csv')}';
  CREATE VIEW flight_delays AS FROM '${dataFile('flights-200k.json')}' AS file(delay, distance, departure_hour);`;
