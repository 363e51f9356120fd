import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Session, tabSession } from '@caraway/testkit/concurrency/session';
import { projectRoot } from '@caraway/testkit/files';
import type { Page } from '@playwright/test';
import { createBuilder } from 'vite';
import { library } from '../packages/client/build/library.ts';

/** Builds what a page needs of the package, `index.js` and its worker, from the source as it stands. */
export async function buildBrowserLibrary(folder: string, ...moreBundles: string[]): Promise<void> {
  const builder = await createBuilder({ ...library(folder), configFile: false, logLevel: 'error', root: projectRoot });
  for (const name of ['page', 'ownWorker', ...moreBundles]) await builder.build(builder.environments[name]);
}

/** A site of the library and a blank page. */
export async function buildBlankSite(folder: string): Promise<void> {
  await buildBrowserLibrary(folder);
  writeFileSync(join(folder, 'index.html'), '<!doctype html><title>Tab</title>');
}

/** Opens a database in a tab of such a site. */
export async function connectTab(page: Page, url: string): Promise<Session> {
  await page.goto(url);
  return tabSession(await page.evaluateHandle("import('/index.js').then(({ open }) => open('shop'))"));
}
