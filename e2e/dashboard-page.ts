import { expect, type Page } from '@playwright/test';
import { cellsOf } from './app-page.ts';

export const tile = (page: Page, name: string) => page.locator('.tiles').getByRole('region', { name, exact: true });
export const titles = (page: Page) => page.locator('.tiles h3');
export const figure = (page: Page, name: string) => tile(page, name).locator('.figure strong');
export const bar = (page: Page, name: string, value: string) =>
  tile(page, name)
    .getByRole('button')
    .filter({ has: page.getByText(value, { exact: true }) });

/** Waits until every tile shows the answer to its latest query. */
export async function settled(page: Page): Promise<void> {
  await expect(titles(page).first()).toBeVisible({ timeout: 100_000 });
  await expect(page.locator('[aria-busy=true]')).toHaveCount(0, { timeout: 60_000 });
}

export const rankedRows = (page: Page, name: string) =>
  cellsOf(tile(page, name).locator('.ranking button'), '.name, .amount');
export const tableRows = (page: Page, name: string) => cellsOf(tile(page, name).locator('tbody tr'), 'td');

/** The amount in each bin of a chart, as a screen reader gets it. */
export async function binAmounts(page: Page, name: string): Promise<string[]> {
  const readings = await tile(page, name).locator('.chart li').allTextContents();
  return readings.map((reading) => reading.slice(reading.lastIndexOf(': ') + 2));
}

/** Drags from the middle of one of a chart's equal bins to that of another. */
export async function brush(page: Page, name: string, from: number, to: number, steps = 2): Promise<void> {
  const bins = await tile(page, name).locator('.chart li').count();
  const area = tile(page, name).locator('.brush');
  await area.scrollIntoViewIfNeeded();
  const { x, y, width } = (await area.boundingBox()) ?? { x: 0, y: 0, width: 0 };
  const middle = (bin: number) => x + (width * (bin + 0.5)) / bins;
  await page.mouse.move(middle(from), y + 20);
  await page.mouse.down();
  await page.mouse.move(middle(to), y + 20, { steps });
  await page.mouse.up();
}
