import { basename, join } from 'node:path';
import { runScenario } from '@caraway/testkit/concurrency/run';
import { parseScript } from '@caraway/testkit/concurrency/script';
import { findFiles, projectRoot, readText } from '@caraway/testkit/files';
import { expect, test } from '@playwright/test';
import { buildBlankSite, connectTab } from './library.ts';
import { siteOfFile } from './site.ts';

const site = siteOfFile(buildBlankSite);

for (const path of findFiles(join(projectRoot, 'packages/engine/test/concurrency'), /\.script$/)) {
  test(`${basename(path)} holds across tabs`, async ({ context }) => {
    const connect = async () => connectTab(await context.newPage(), site.url);
    expect(await runScenario(parseScript(readText(path)), connect)).toEqual([]);
  });
}
