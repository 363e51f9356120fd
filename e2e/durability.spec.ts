import { launchProfile } from '@caraway/testkit/browser/chromium';
import { Random } from '@caraway/testkit/random';
import { expect, test } from '@playwright/test';
import { buildBlankSite, connectTab } from './library.ts';
import { siteOfFile } from './site.ts';

const KILLS = 4;
/** The second tab's orders are large enough to store pages ahead of their commit. */
const LINES_PER_ORDER = [1, 70_000];

const site = siteOfFile(buildBlankSite);
const openTab = async (context) => connectTab(await context.newPage(), site.url);

/** One transaction over three tables, two of them indexed. */
async function placeOrder(tab, id, lines) {
  await tab.query('BEGIN IMMEDIATE');
  await tab.query(`INSERT INTO orders VALUES (${id}, ${lines})`);
  await tab.query(`INSERT INTO lines SELECT ${id}, random(), random(), random(), random() FROM range(${lines})`);
  await tab.query(`UPDATE totals SET lines = lines + ${lines}`);
  await tab.query('COMMIT');
}

async function expectWhole(tab, acknowledged) {
  const rows = async (text) => (await tab.query(text)).rows;
  const orders = await rows('SELECT id, lines FROM orders ORDER BY id');
  expect(orders.map(([id]) => Number(id))).toEqual(expect.arrayContaining(acknowledged));
  expect(await rows('SELECT order_id, count(*) FROM lines GROUP BY 1 ORDER BY 1')).toEqual(orders);
  expect(await rows('SELECT lines FROM totals')).toEqual(await rows('SELECT sum(lines) FROM orders'));
  expect(await rows('CHECK DATABASE')).toEqual([]);
}

test('killing the browser while two tabs run transactions loses none that was acknowledged, and halves none', async () => {
  test.slow();
  const random = new Random(1);
  const acknowledged: number[] = [];
  let lastId = 0;
  for (let kills = 0; ; kills++) {
    const context = await launchProfile(site.scratch('profile'));
    const tabs = [await openTab(context), await openTab(context)];
    if (kills > 0) await expectWhole(tabs[0], acknowledged);
    else {
      await tabs[0].query('CREATE TABLE orders (id INTEGER PRIMARY KEY, lines INTEGER)');
      await tabs[0].query('CREATE TABLE lines (order_id INTEGER, a DOUBLE, b DOUBLE, c DOUBLE, d DOUBLE)');
      await tabs[0].query('CREATE INDEX by_order ON lines (order_id)');
      await tabs[0].query('CREATE TABLE totals AS SELECT 0 AS lines');
    }
    if (kills === KILLS) return context.close();

    const session = await context.browser().newBrowserCDPSession();
    const { processInfo } = await session.send('SystemInfo.getProcessInfo');
    const write = async (index) => {
      const id = ++lastId;
      await placeOrder(tabs[index], id, LINES_PER_ORDER[index]);
      acknowledged.push(id);
    };
    await Promise.all([write(0), write(1)]);
    const writers = Promise.allSettled(
      tabs.map(async (_, index) => {
        for (;;) await write(index);
      }),
    );
    await new Promise((resolve) => setTimeout(resolve, random.integer(10, 400)));
    process.kill(processInfo.find(({ type }) => type === 'browser').id, 'SIGKILL');
    for (const { reason } of await writers) expect(reason.message).toMatch(/closed|crashed/);
    await context.close();
  }
});
