import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { type StaticServer, serveFolders } from '@caraway/testkit/browser/server';
import { runScenario } from '@caraway/testkit/concurrency/run';
import { parseScript } from '@caraway/testkit/concurrency/script';
import { tabSession } from '@caraway/testkit/concurrency/session';
import { findFiles, projectRoot, readText } from '@caraway/testkit/files';
import { expect, test } from '@playwright/test';
import { buildBrowserLibrary } from './library.ts';

let folder: string;
let server: StaticServer;

test.beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), 'caraway-tabs-'));
  await buildBrowserLibrary(folder);
  writeFileSync(join(folder, 'index.html'), '<!doctype html><title>Tab</title>');
  server = await serveFolders({ '/': folder });
});

test.afterAll(async () => {
  await server?.close();
  rmSync(folder, { recursive: true });
});

for (const path of findFiles(join(projectRoot, 'packages/engine/test/concurrency'), /\.script$/)) {
  test(`${basename(path)} holds across tabs`, async ({ context }) => {
    const connect = async () => {
      const page = await context.newPage();
      await page.goto(server.url);
      return tabSession(await page.evaluateHandle("import('/index.js').then(({ open }) => open('shared'))"));
    };
    expect(await runScenario(parseScript(readText(path)), connect)).toEqual([]);
  });
}
