import { copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { serveFolders } from '@caraway/testkit/browser/server';
import { projectRoot } from '@caraway/testkit/files';
import { expect, test } from '@playwright/test';
import { publint } from 'publint';
import puppeteer from 'puppeteer-core';
import { build, createServer } from 'vite';
import webpack from 'webpack';
import { policy } from '../site.ts';
import { installConsumer, packInto, run } from './install.ts';

const answer = '[{"city":"Oslo","paid":17}]';
const nodeAnswer = { rows: [{ answer: 42 }], named: '0A000', exports: Array(4).fill('function') };
const KiB = 1024;

let app: string;

test.beforeAll(async () => {
  app = await installConsumer(packInto);
});

test.afterAll(() => rmSync(app, { recursive: true }));

async function serving(folder, headers, use) {
  const server = await serveFolders({ '/': folder, '/caraway/': join(app, 'node_modules/caraway/dist') }, headers);
  try {
    await use(server);
  } finally {
    await server.close();
  }
}

async function expectOutput(page, folder, expected: string | RegExp = answer, headers = policy) {
  await serving(folder, headers, async ({ url }) => {
    await page.goto(url);
    await expect(page.locator('output')).toHaveText(expected);
  });
}

/** A folder with the consumer's page, and no script yet. */
function site(name) {
  const folder = join(app, name);
  mkdirSync(folder, { recursive: true });
  copyFileSync(join(app, 'index.html'), join(folder, 'index.html'));
  return folder;
}

function plainSite() {
  const folder = site('plain');
  writeFileSync(
    join(folder, 'main.js'),
    readFileSync(join(app, 'main.js'), 'utf8').replace("'caraway'", "'/caraway/index.js'"),
  );
  return folder;
}

async function viteBuild(folder) {
  await build({ root: folder, logLevel: 'warn' });
  return join(folder, 'dist');
}

test('every entry point loads in Node, where a database is in memory', async () => {
  expect(JSON.parse(await run(app, 'node', 'server.js'))).toEqual(nodeAnswer);
});

test('the browser entry point loads with no browser, as in server rendering', async () => {
  const script = "console.log(Object.keys(await import('caraway')).join())";
  const keys = await run(app, 'node', '--conditions=browser', '--input-type=module', '--eval', script);
  expect(keys.trim()).toBe('CarawayError,deleteDatabase,open,sql');
});

test('publint finds nothing', async () => {
  const { messages } = await publint({ pkgDir: join(app, 'node_modules/caraway'), pack: false, level: 'warning' });
  expect(messages).toEqual([]);
});

for (const [module, resolution] of [
  ['nodenext', 'nodenext'],
  ['esnext', 'bundler'],
]) {
  test(`a strict consumer type-checks with ${resolution} resolution`, async () => {
    const flags = `--noEmit --strict --exactOptionalPropertyTypes --target es2022 --module ${module} --moduleResolution ${resolution}`;
    expect(await run(app, join(projectRoot, 'node_modules/.bin/tsc'), ...flags.split(' '), 'types.ts')).toBe('');
  });
}

test('a plain module script', ({ page }) => expectOutput(page, plainSite()));

test('vite build, with Parquet left out of the first download', async ({ page }) => {
  const folder = await viteBuild(app);
  await expectOutput(page, folder);
  expect(readdirSync(join(folder, 'assets'))).toContainEqual(expect.stringMatching(/^parquet/));
});

test('vite dev', async ({ page }) => {
  const server = await createServer({ root: app, logLevel: 'warn', server: { port: 0, headers: policy } });
  try {
    await page.goto((await server.listen()).resolvedUrls.local[0]);
    await expect(page.locator('output')).toHaveText(answer);
  } finally {
    await server.close();
  }
});

test('webpack', async ({ page }) => {
  const path = site('webpack');
  const config = {
    mode: 'production',
    context: app,
    entry: './main.js',
    optimization: { minimize: false },
    performance: false,
  };
  const stats = await promisify(webpack)({ ...config, output: { path, publicPath: '/' } });
  expect([...stats.compilation.errors, ...stats.compilation.warnings]).toEqual([]);
  await expectOutput(page, path);
});

test('a policy that blocks WebAssembly or the worker is named', async ({ page }) => {
  const csp = (value) => ({ 'content-security-policy': value });
  await expectOutput(page, plainSite(), /^0A000 .*Add 'wasm-unsafe-eval'/, csp("script-src 'self'"));
  await expectOutput(page, plainSite(), /^08001 .*worker-src 'self'/, csp("worker-src 'none'"));
});

test('the client is within 10 KiB, and the download to the first answer within 250 KiB', async ({ page }) => {
  const folder = site('first');
  const script = `import { open } from '/caraway/index.js';
    const { rows } = await (await open('first')).query('SELECT 6 * 7 AS n');
    document.querySelector('output').textContent = rows[0].n;`;
  writeFileSync(join(folder, 'main.js'), script);
  await serving(folder, policy, async ({ url, served }) => {
    await page.goto(url);
    await expect(page.locator('output')).toHaveText('42');
    const files = served.filter((file) => !file.startsWith(folder));
    const sizes = Object.fromEntries(files.map((file) => [basename(file), gzipSync(readFileSync(file)).length]));
    console.info('Gzipped bytes:', sizes);
    expect(sizes['index.js']).toBeLessThanOrEqual(10 * KiB);
    expect(sizes).toHaveProperty(['worker-entry.js']);
    expect(Object.values(sizes).reduce((total, size) => total + size)).toBeLessThanOrEqual(250 * KiB);
  });
});

test('installed from a git URL, it works in Node and in a Vite app', async ({ page }) => {
  test.slow();
  const folder = await installConsumer(async () => `git+${pathToFileURL(resolve(projectRoot))}`);
  try {
    expect(JSON.parse(await run(folder, 'node', 'server.js'))).toEqual(nodeAnswer);
    await expectOutput(page, await viteBuild(folder));
  } finally {
    rmSync(folder, { recursive: true });
  }
});

// Playwright drives only its own build of Firefox, so a stock one is driven over WebDriver BiDi.
if (process.env.FIREFOX_PATH) {
  test('Firefox', async () => {
    const browser = await puppeteer.launch({ browser: 'firefox', executablePath: process.env.FIREFOX_PATH });
    try {
      await serving(plainSite(), policy, async ({ url }) => {
        const page = await browser.newPage();
        await page.goto(url);
        await expect.poll(() => page.$eval('output', (output) => output.textContent)).toBe(answer);
      });
    } finally {
      await browser.close();
    }
  });
}
