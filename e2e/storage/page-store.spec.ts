import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { launchProfile } from '@caraway/testkit/browser/chromium';
import { expect, test } from '@playwright/test';
import { build } from 'vite';
import { siteOfFile } from '../site.ts';

const mebibyte = 2 ** 20;

const site = siteOfFile(async (outDir) => {
  const lib = {
    entry: join(import.meta.dirname, 'harness.ts'),
    formats: ['es' as const],
    fileName: () => 'harness.js',
  };
  await build({ configFile: false, logLevel: 'error', publicDir: false, build: { outDir, lib } });
  writeFileSync(join(outDir, 'main.js'), "worker = new Worker('harness.js', { type: 'module' })");
  writeFileSync(join(outDir, 'index.html'), '<script src="main.js"></script>');
});

async function newTab(context) {
  const page = await context.newPage();
  await page.goto(site.url);
  const call = async (...message) => {
    const { value, error } = await page.evaluate(
      (data) =>
        new Promise((resolve) => {
          const { port1, port2 } = new MessageChannel();
          port1.onmessage = (event) => resolve(event.data);
          globalThis.worker.postMessage(data, [port2]);
        }),
      message,
    );
    if (error) throw new Error(error);
    return value;
  };
  return Object.assign(call, { page });
}

async function openTab(context) {
  const tab = await newTab(context);
  await tab('open');
  return tab;
}

test('tabs see and hear of each other’s commits, and a pinned reader keeps its pages', async ({ context }) => {
  const [one, two] = [await openTab(context), await openTab(context)];
  await one('commit', 2, 10);
  await two('pin');
  for (const round of [2, 3, 4]) {
    await one('commit', 2, 10);
    expect(await two('read')).toEqual([round, round]);
  }
  await expect.poll(() => two('events')).toEqual([1, 2, 3, 4]);
  await expect.poll(() => one('storedPages')).toBe(2);
  expect(await two('readPinned')).toEqual([1, 1]);
  await two('unpin');
  await expect.poll(() => one('storedPages')).toBe(1);
});

test('a frozen reader blocks no writer, and finds its pages when it wakes', async ({ context }) => {
  const [writer, reader] = [await openTab(context), await openTab(context)];
  await writer('commit', 2, 10);
  await reader('pin');
  const session = await context.newCDPSession(reader.page);
  await session.send('Page.setWebLifecycleState', { state: 'frozen' });
  for (const round of [2, 3]) expect(await writer('commit', 2, 10)).toBe(round);
  await expect.poll(() => writer('storedPages')).toBe(2);
  await session.send('Page.setWebLifecycleState', { state: 'active' });
  expect(await reader('readPinned')).toEqual([1, 1]);
});

test('a tab that closes in mid-load blocks no reader, frees its lock and leaves no pages', async ({ context }) => {
  const [one, two] = [await openTab(context), await openTab(context)];
  await one('commit', 1, 10);
  await one('leaveOpen', 6, mebibyte);
  expect(await two('read')).toEqual([1]);
  await expect(two('commit', 1, 10, 50)).rejects.toThrow('55P03');
  await expect.poll(() => two('storedPages')).toBeGreaterThan(1);
  await one.page.close();
  expect(await two('commit', 1, 10)).toBe(2);
  await expect.poll(() => two('storedPages')).toBe(1);
});

test('a dropped connection is reopened', async ({ context }) => {
  const tab = await openTab(context);
  await tab('commit', 1, 10);
  await tab('dropConnection');
  await tab('commit', 1, 10);
  expect(await tab('read')).toEqual([2]);
});

test('deleting the database closes it in other tabs', async ({ context }) => {
  const [one, two] = [await openTab(context), await newTab(context)];
  await one('commit', 1, 10);
  await one('leaveOpen', 1, 10);
  await two('remove');
  await expect(one('read')).rejects.toThrow('08003');
  expect(await one('events')).toEqual([1, '08003']);
  await two('open');
  expect(await two('read')).toEqual([]);
  expect(await two('commit', 1, 10)).toBe(1);
});

test('a database of a newer format is refused untouched', async ({ context }) => {
  const tab = await newTab(context);
  await tab.page.evaluate(
    () =>
      new Promise((resolve) => {
        const request = indexedDB.open('caraway:test', 99);
        request.onsuccess = () => resolve(request.result.close());
      }),
  );
  await expect(tab('open')).rejects.toThrow(/0A000.*newer version/);
  expect(await tab.page.evaluate(() => indexedDB.databases())).toEqual([{ name: 'caraway:test', version: 99 }]);
});

test('reclaiming that finds no space for the rest of a pack tries again, and loses no page', async ({ context }) => {
  const tab = await openTab(context);
  await tab('commit', 6, 5000);
  const pages = await tab('storedPages');
  await tab('refuseNextPage');
  await tab('replaceFirst', 5000);
  expect(await tab('storedPages')).toBe(pages);
  expect(await tab('events')).toContain('refused');
  expect(await tab('read')).toEqual([2, 1, 1, 1, 1, 1]);
});

test('a load beyond the quota is 53100 and leaves the old state', async () => {
  const context = await launchProfile(site.scratch('quota'));
  try {
    const tab = await newTab(context);
    const session = await context.newCDPSession(tab.page);
    await session.send('Storage.overrideQuotaForOrigin', {
      origin: new URL(site.url).origin,
      quotaSize: 8 * mebibyte,
    });
    await tab('open');
    await tab('commit', 2, 10);
    await expect(tab('commit', 30, mebibyte)).rejects.toThrow('53100');
    expect(await tab('read')).toEqual([1, 1]);
    await expect.poll(() => tab('storedPages')).toBe(1);
    expect(await tab('commit', 2, 10)).toBe(2);
  } finally {
    await context.close();
  }
});

test('killing the browser while two tabs write loses no acknowledged commit and shows no half of one', async () => {
  const rows = 5;
  let acknowledged = 0;
  for (const delay of [40, 170, 310, undefined]) {
    const context = await launchProfile(site.scratch('killed'));
    const tabs = [await openTab(context), await openTab(context)];
    const found = await tabs[0]('read');
    if (acknowledged > 0) {
      expect(found).toEqual(Array(rows).fill(found[0]));
      expect(found[0]).toBeGreaterThanOrEqual(acknowledged);
    }
    if (delay === undefined) return context.close();

    const session = await context.browser().newBrowserCDPSession();
    const { processInfo } = await session.send('SystemInfo.getProcessInfo');
    acknowledged = await tabs[0]('commit', rows, 10);
    const writers = Promise.allSettled(
      tabs.map(async (tab, index) => {
        for (;;) {
          const round = await tab('commit', rows, index === 0 ? 10 : 300_000);
          acknowledged = Math.max(acknowledged, round);
        }
      }),
    );
    await new Promise((resolve) => setTimeout(resolve, delay));
    process.kill(processInfo.find(({ type }) => type === 'browser').id, 'SIGKILL');
    for (const { reason } of await writers) expect(reason.message).toMatch(/closed|crashed/);
    await context.close();
  }
});
