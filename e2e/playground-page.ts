import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { dataFile } from '@caraway/testkit/files';
import { DuckDBInstance } from '@duckdb/node-api';
import { test as base, expect, type Locator, type Page } from '@playwright/test';
import { buildApp, cellsOf, dialog } from './app-page.ts';
import { appPath, openSite, type Site } from './site.ts';

export const textFile = (name: string, text: string) => ({ name, mimeType: 'text/plain', buffer: Buffer.from(text) });

/** `blank` is a page with an empty database, and `sampled` one on its first visit. An uncaught error fails the test. */
export const test = base.extend<{ blank: Page; sampled: Page }, { site: Site }>({
  permissions: ['clipboard-read', 'clipboard-write'],
  site: [
    async ({ browserName: _ }, use) => {
      const site = await openSite((folder) => buildApp('playground', join(folder, appPath)));
      await use(site);
      await site.close();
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
    await page.goto(site.url + appPath);
    await expect(page.getByText('No tables yet')).toBeVisible();
    await use(page);
  },
  async sampled({ page, site }, use) {
    await page.goto(site.url + appPath);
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

export const expectText = (page: Page, text: string | RegExp) =>
  expect
    .poll(async () => (await editor(page).locator('.cm-line').allTextContents()).join('\n'))
    .toEqual(typeof text === 'string' ? text : expect.stringMatching(text));

/**
 * Replaces the editor's text, as a user would. `fill` selects in the DOM, and the editor puts its own selection back
 * if it is updated before it hears of that, as it is when a run or a check ends. The old text would then stay.
 */
export async function write(page: Page, text: string): Promise<void> {
  // Keys do not wait for an element to be reachable, as clicks do.
  await expect(dialog(page)).toHaveCount(0);
  await editor(page).press('ControlOrMeta+a');
  await page.keyboard.insertText(text);
}

/** Cancels a run that is under way in the same tab. */
export async function start(page: Page, script: string): Promise<void> {
  await write(page, script);
  await editor(page).press('ControlOrMeta+Shift+Enter');
}

/** Waits for the end of a run, and shows its error if it had one. */
export async function expectSuccess(page: Page): Promise<void> {
  await expect(summary(page)).toHaveText(/\d m?s$|^Failed|^Cancelled/);
  expect(await summary(page).textContent(), await result(page).innerText()).toMatch(/\d m?s$/);
}

export async function run(page: Page, script: string): Promise<void> {
  await start(page, script);
  await expectSuccess(page);
}

export const shownRows = (page: Page) =>
  cellsOf(result(page).locator('[role=rowgroup] > [role=row]'), '[role=gridcell]');

export const expectRows = (page: Page, rows: string[][]) => expect.poll(() => shownRows(page)).toEqual(rows);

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
