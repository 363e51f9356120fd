/** What the tests of both apps do to a page. */
import { join } from 'node:path';
import AxeBuilder from '@axe-core/playwright';
import { projectRoot } from '@caraway/testkit/files';
import { expect, type Locator, type Page } from '@playwright/test';
import { build } from 'vite';

export const buildApp = (app: 'playground' | 'dashboard', outDir: string) =>
  build({ root: join(projectRoot, 'apps', app), logLevel: 'error', build: { outDir } });

export const button = (scope: Page | Locator, name: string) => scope.getByRole('button', { name, exact: true });
export const dialog = (page: Page) => page.getByRole('dialog');

/** The text of the `cells` in each of the `rows`, as they are now. */
export const cellsOf = (rows: Locator, cells: string) =>
  rows.evaluateAll(
    (all, selector) => all.map((row) => [...row.querySelectorAll(selector)].map((cell) => cell.textContent)),
    cells,
  );

export async function dropFile(target: Locator, name: string, text: string): Promise<void> {
  const dataTransfer = await target.page().evaluateHandle(
    (file) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([file.text], file.name));
      return transfer;
    },
    { name, text },
  );
  await target.dispatchEvent('drop', { dataTransfer });
}

/** No serious or critical finding of axe, and nothing wider than the window. */
export async function expectAccessible(page: Page): Promise<void> {
  // What is about to be replaced is faded, and so has too little contrast.
  await expect(page.locator('[aria-busy=true]')).toHaveCount(0);
  const { violations } = await new AxeBuilder({ page })
    .setLegacyMode()
    .options({ resultTypes: ['violations'] })
    .analyze();
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  expect(serious.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)).toEqual([]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth - window.innerWidth)).toBeLessThanOrEqual(0);
}
