import { join } from 'node:path';
import { launchProfile } from '@caraway/testkit/browser/chromium';
import { dataFile, readText } from '@caraway/testkit/files';
import { type BrowserContext, expect, type Page, test } from '@playwright/test';
import { buildApp, button, dropFile, expectAccessible } from './app-page.ts';
import { expectFlights, expectRounded, oracle } from './dashboard-oracle.ts';
import { bar, binAmounts, brush, figure, rankedRows, settled, tableRows, tile, titles } from './dashboard-page.ts';
import { buildBrowserLibrary } from './library.ts';
import { appPath, serveSite, siteOfFile } from './site.ts';

const phone = { width: 375, height: 740 };
const sales = 'city,paid\nOslo,10\nLima,4\nOslo,7\n,1\n';
const salesTitles = ['Rows', 'Total paid', 'Distinct city', 'Paid', 'City', 'Details'];

const site = siteOfFile(async (folder) => {
  await buildApp('dashboard', join(folder, appPath, 'dashboard'));
  await buildBrowserLibrary(join(folder, 'library'));
});

const address = ({ url }: { url: string }, table?: string) =>
  `${url}${appPath}dashboard/${table ? `#${new URLSearchParams({ table })}` : ''}`;

/** Runs SQL in a tab that has nothing but the SDK. */
async function inAnotherTab(context: BrowserContext, script: string) {
  const tab = await context.newPage();
  await tab.goto(`${site.url}library/index.js`);
  const rows = await tab.evaluate(async (text) => {
    const db = await (await import(location.href)).open('caraway');
    return (await db.exec(text)).at(-1).rows;
  }, script);
  await tab.close();
  return rows;
}

async function openFile(page: Page, name: string, text: string) {
  await page.goto(address(site, 'none'));
  await dropFile(page.locator('main.page'), name, text);
  await settled(page);
}

test('the flights: cross-filtering, installing, and a restart with the server stopped', async () => {
  test.slow();
  const ownServer = await serveSite(site.folder);
  let browser = await launchProfile(site.scratch('profile'));
  let page = await browser.newPage();

  await test.step('the first visit loads them', async () => {
    await page.goto(address(ownServer));
    await expectFlights(page, {});
    await expect(tile(page, 'Hour of departure').locator('svg rect')).toHaveCount(24);
    await expect(page.getByRole('link', { name: 'U.S. Bureau of Transportation Statistics' })).toBeVisible();
  });

  await test.step('clicks and brushes filter every other tile', async () => {
    await bar(page, 'From', 'Chicago').click();
    await bar(page, 'From', 'Atlanta').click();
    await brush(page, 'Flights over time', 58, 31);
    await brush(page, 'Delay in minutes', 16, 39);
    await expect(page.locator('.chip')).toHaveText([/Chicago, Atlanta/, /Feb 1\s–\s28, 2001/, /30 or more/]);
    await expectFlights(page, {
      origin_city: "origin_city IN ('Chicago', 'Atlanta')",
      date: 'month(date) = 2',
      delay: 'delay >= 30',
    });
    await expectAccessible(page);
    await button(page, 'Clear all').click();
  });

  await test.step('a burst of changes ends on the newest', async () => {
    const end = tile(page, 'Hour of departure').getByRole('slider', { name: 'hour from' });
    for (let hour = 0; hour < 18; hour++) await end.press('ArrowRight');
    await expectFlights(page, { hour: 'hour >= 18' });
  });

  await test.step('the details sort and turn pages', async () => {
    for (const name of ['delay', 'delay', 'Next page']) await button(tile(page, 'Details'), name).click();
    await settled(page);
    const order = 'delay DESC, date, origin, destination';
    expect(await tableRows(page, 'Details')).toEqual(
      await oracle(`FROM flights WHERE hour >= 18 ORDER BY ${order} LIMIT 10 OFFSET 10`),
    );
  });

  await test.step('it can be installed', async () => {
    await expect(page.getByText('Works offline')).toBeVisible();
    const session = await browser.newCDPSession(page);
    expect(await session.send('Page.getInstallabilityErrors')).toEqual({ installabilityErrors: [] });
  });

  await test.step('it opens again with no server, and with its data and its layout', async () => {
    await button(page, 'Edit').click();
    await button(page, 'Remove Distance in miles').click();
    await expect(button(page, 'Undo')).toBeVisible();
    await browser.close();
    await ownServer.close();

    browser = await launchProfile(site.scratch('profile'));
    page = await browser.newPage();
    await page.setViewportSize(phone);
    await page.emulateMedia({ colorScheme: 'dark' });
    await page.goto(address(ownServer));
    await bar(page, 'To', 'Boston').click();
    await expectFlights(page, { destination_city: "destination_city = 'Boston'" });
    await expect(tile(page, 'Distance in miles')).toHaveCount(0);
    await expectAccessible(page);

    await page.getByLabel('Open a file').setInputFiles(dataFile('flights-200k.arrow'));
    await expect(figure(page, 'Rows')).toHaveText('200,000');
    await browser.close();
  });
});

test('a dropped file gets a dashboard that suits it, and that the keyboard can filter', async ({ page }) => {
  await openFile(page, 'seattle-weather.csv', readText(dataFile('seattle-weather.csv')));
  await expect(titles(page)).toHaveText([
    ...['Rows', 'Average precipitation', 'Average temp max', 'Average temp min', 'Average precipitation by date'],
    ...['Precipitation', 'Temp max', 'Temp min', 'Wind', 'Weather', 'Details'],
  ]);
  const weeks = await oracle(
    "SELECT avg(precipitation) FROM weather GROUP BY date_trunc('week', date) ORDER BY min(date)",
  );
  const shown = await binAmounts(page, 'Average precipitation by date');
  expect(shown).toHaveLength(weeks.length);
  for (const [week, [exact]] of weeks.entries())
    expect(Math.abs(Number(shown[week]) - Number(exact))).toBeLessThan(0.051);

  await page.getByRole('slider', { name: 'wind to' }).focus();
  for (const key of ['Home', 'PageUp', 'PageUp', 'ArrowRight', 'Tab', 'ArrowDown', 'Enter'])
    await page.keyboard.press(key);
  await expect(page.locator('.chip')).toHaveText(['Wind 0 to under 3', 'Weather sun']);
  const [[rows, warmest]] = await oracle(
    "SELECT count(*), avg(temp_max) FROM weather WHERE wind < 3 AND weather = 'sun'",
  );
  await settled(page);
  await expect(page.getByRole('status')).toHaveText(`${rows} of 1,461 rows`);
  expectRounded(await figure(page, 'Average temp max').textContent(), warmest);
  // Sunny days have no rain.
  const rain = tile(page, 'Average precipitation by date');
  await expect(rain.locator('svg rect[height="0"]').first()).toBeAttached();
  await expect(rain.locator('svg rect:not([height="0"])')).toHaveCount(0);

  await page.reload();
  await expect(page.locator('.chip')).toHaveText(['Wind 0 to under 3', 'Weather sun']);
  await expect(page.getByRole('status')).toHaveText(`${rows} of 1,461 rows`);
  await settled(page);
  await bar(page, 'Weather', 'sun').focus();
  for (const key of ['Space', 'Shift+Tab', 'Escape']) await page.keyboard.press(key);
  await expect(page.getByRole('status')).toHaveText('1,461 rows');
});

test('tiles are added, edited, moved and removed, and another tab sees the layout', async ({ page, context }) => {
  await openFile(page, 'sales.csv', sales);
  await expect(titles(page)).toHaveText(salesTitles);
  const dialog = page.getByRole('dialog');

  await button(page, 'Add tile').press('Enter');
  await dialog.getByLabel('Kind').selectOption('SQL query');
  await dialog.getByRole('textbox', { name: 'SQL' }).fill('DELETE FROM sales');
  await expect(dialog.getByRole('alert')).toContainText('only reads');
  await expectAccessible(page);
  await dialog
    .getByRole('textbox', { name: 'SQL' })
    .fill('WITH t AS (FROM filtered) SELECT city, max(paid) FROM t GROUP BY 1 ORDER BY 2;');
  await dialog.getByRole('textbox', { name: 'Title' }).fill('Best');
  await page.keyboard.press('Enter');
  await expect(button(page, 'Add tile')).toBeFocused();
  await expect(tile(page, 'Best').getByRole('listitem')).toHaveText(['NULL: 1', 'Lima: 4', 'Oslo: 10']);
  await bar(page, 'City', 'NULL').click();
  await expect(tile(page, 'Best').getByRole('listitem')).toHaveText(['NULL: 1']);
  await page.locator('.chip').click();

  await button(page, 'Edit').click();
  await button(page, 'Edit Total paid').click();
  await dialog.getByLabel('Measure').selectOption('Median');
  await button(dialog, 'Save').click();
  await expect(figure(page, 'Median paid')).toHaveText('5.5');

  await button(page, 'Move Rows later').press('Enter');
  await expect(titles(page).nth(1)).toHaveText('Rows');
  await page.keyboard.press('Enter');
  await expect(titles(page).nth(2)).toHaveText('Rows');
  await tile(page, 'City').dragTo(tile(page, 'Paid'));
  await expect(titles(page).nth(3)).toHaveText('City');
  await button(page, 'Remove Details').click();
  await button(page, 'Remove Paid').click();
  await expect(page.getByText('Removed “Paid”')).toBeVisible();
  await expect(button(page, 'Undo')).toBeFocused();
  await page.keyboard.press('Enter');
  const arranged = ['Median paid', 'Distinct city', 'Rows', 'City', 'Paid', 'Best'];
  await expect(titles(page)).toHaveText(arranged);

  const [{ tiles }] = await inAnotherTab(context, 'SELECT tiles FROM dashboard.layouts');
  expect(JSON.parse(tiles)).toHaveLength(arranged.length);
  const second = await context.newPage();
  await second.goto(page.url());
  await expect(titles(second)).toHaveText(arranged);
  await button(page, 'Reset layout').click();
  await expect(titles(second)).toHaveText(salesTitles);
});

test('tiles follow the writes of another tab', async ({ page, context }) => {
  await page.goto(address(site, 'none'));
  await inAnotherTab(context, 'CREATE SCHEMA shop; CREATE TABLE shop.sales (city VARCHAR, paid DECIMAL(9,2))');
  await page.getByLabel('Table', { exact: true }).selectOption('shop.sales');
  await expect(tile(page, 'Details')).toContainText('No rows to show');

  await inAnotherTab(context, "INSERT INTO shop.sales VALUES ('Oslo', 10.5), ('Lima', 4), ('Oslo', 7)");
  await bar(page, 'City', 'Oslo').click();
  await expect(figure(page, 'Total paid')).toHaveText('17.5');
  await inAnotherTab(
    context,
    "UPDATE shop.sales SET city = 'Oslo', paid = 400 WHERE paid = 4; INSERT INTO shop.sales VALUES ('Rome', 1)",
  );
  await expect(figure(page, 'Total paid')).toHaveText('417.5');
  await expect
    .poll(() => rankedRows(page, 'City'))
    .toEqual([
      ['Oslo', '3'],
      ['Rome', '1'],
    ]);
  await expect(tile(page, 'Paid').getByRole('listitem').last()).toHaveText('400 to under 450: 1');

  await button(page, 'Edit').click();
  await button(page, 'Remove Rows').click();
  await expect(button(page, 'Undo')).toBeVisible();
  await inAnotherTab(context, 'ALTER TABLE shop.sales DROP COLUMN city');
  await expect(tile(page, 'City').getByRole('alert')).toContainText('no longer in the table');
  await expect(figure(page, 'Total paid')).toHaveText('418.5');

  await inAnotherTab(context, "UPDATE dashboard.layouts SET tiles = '[{}]'");
  await expect(page.getByText('Tile 1 of the layout is not valid')).toBeVisible();
  await button(page, 'Reset layout').click();
  await expect(figure(page, 'Rows')).toHaveText('4');
  // As when a backup from before the first edit is restored.
  await button(page, 'Remove Rows').click();
  await expect(tile(page, 'Rows')).toHaveCount(0);
  await inAnotherTab(context, 'DROP SCHEMA dashboard CASCADE');
  await expect(figure(page, 'Rows')).toHaveText('4');
  await inAnotherTab(context, 'DROP TABLE shop.sales');
  await expect(page.getByText('There is no table named shop.sales')).toBeVisible();
});

test('a query that is no longer wanted is cancelled', async ({ page }) => {
  await openFile(page, 'sales.csv', sales);
  await bar(page, 'City', 'Lima').click();
  await button(page, 'Add tile').click();
  await page.getByLabel('Kind').selectOption('SQL query');
  // Quick for Lima's one row, and endless for more.
  await page.getByRole('textbox', { name: 'SQL' }).fill(`
    WITH RECURSIVE r(n) AS (SELECT count(*) FROM filtered UNION ALL SELECT n FROM r WHERE n > 1) SELECT sum(n) FROM r`);
  await button(page, 'Save').click();
  await expect(figure(page, 'Query')).toHaveText('1');

  await bar(page, 'City', 'Oslo').click();
  await expect(figure(page, 'Rows')).toHaveText('3');
  await expect(tile(page, 'Query').locator('[aria-busy=true]')).toHaveCount(1);
  await bar(page, 'City', 'Oslo').click();
  await settled(page);

  // A running query gives way by posting itself a message, so it takes turns with anything else that does.
  const posts = () =>
    page.workers()[0].evaluate(async () => {
      const { postMessage } = MessagePort.prototype;
      let calls = 0;
      MessagePort.prototype.postMessage = function (...message) {
        calls++;
        postMessage.apply(this, message);
      };
      const { port1, port2 } = new MessageChannel();
      for (let turn = 0; turn < 50; turn++) {
        postMessage.call(port2, turn);
        await new Promise((resolve) => (port1.onmessage = resolve));
      }
      MessagePort.prototype.postMessage = postMessage;
      return calls;
    });
  await expect.poll(posts).toBe(0);
  await bar(page, 'City', 'Oslo').click();
  await expect.poll(posts).toBeGreaterThan(10);
});

test('markup and quotes stay text', async ({ page, context }) => {
  const [name, amount, value] = [
    `<b>it's</b> "a"?`,
    `x"); DROP TABLE t; --`,
    `<img src=x onerror=alert(1)>' OR '1'='1`,
  ];
  const quoted = (text) => `"${text.replaceAll('"', '""')}"`;
  const file = `<i>"o'k".csv`;
  await openFile(page, file, `${quoted(name)},${quoted(amount)}\n${quoted(value)},1\n${quoted(value)},2\nNULL,4\n`);
  await expect(page.getByRole('list', { name: 'Imports' })).toContainText(file);
  await bar(page, name, value).click();
  await expect(figure(page, `Average ${amount}`)).toHaveText('1.5');
  await expect(page.locator('.chip')).toHaveText(`${name} ${value}`);
  await expect(page.getByRole('columnheader')).toHaveText([name, amount]);
  await expect
    .poll(() => tableRows(page, 'Details'))
    .toEqual([
      [value, '1'],
      [value, '2'],
    ]);

  await inAnotherTab(context, `ALTER TABLE i_o_k RENAME TO ${quoted(`${name}&#`)}`);
  await page.getByLabel('Table', { exact: true }).selectOption(`${name}&#`);
  await button(page, 'Add tile').click();
  await page.getByLabel('Kind').selectOption('SQL query');
  await button(page, 'Save').click();
  await expect(tile(page, 'Query').getByRole('listitem')).toHaveText([`${value}: 2`, 'NULL: 1']);
  await expect(page.locator('main').locator('img, b, i')).toHaveCount(0);
  await expect(page.getByRole('alert')).toHaveCount(0);
});

test.describe(() => {
  // Requests that pass through a service worker cannot be routed.
  test.use({ serviceWorkers: 'block', viewport: phone });

  test('a failed download and a bad file say what is wrong', async ({ page, context }) => {
    const held = [];
    await context.route('**/airports*.csv', (route) => void held.push(route));
    await page.goto(address(site));
    await expect(page.getByRole('progressbar', { name: 'Flights loaded' })).toBeVisible();
    await expectAccessible(page);
    await expect.poll(() => held.length).toBe(1);
    await held[0].fulfill({ status: 503 });
    await expect(page.getByRole('alert')).toContainText('the server answered 503');
    await dropFile(page.locator('main.page'), 'broken.json', '[{"a": 1}, {"a": ');
    await expect(page.getByRole('list', { name: 'Imports' })).toContainText('Nothing was loaded');
    await expectAccessible(page);

    await context.route('**/airports*.csv', (route) => route.fulfill({ status: 404 }));
    await button(page, 'Try again').click();
    await expect(page.getByText('the server answered 404')).toBeVisible();
    await expect(page.getByRole('link', { name: 'Playground' })).toHaveJSProperty('href', `${site.url}${appPath}`);
  });
});
