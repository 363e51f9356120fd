import { launchProfile } from '@caraway/testkit/browser/chromium';
import { dataFile } from '@caraway/testkit/files';
import { expect } from '@playwright/test';
import { button, dialog, dropFile } from './app-page.ts';
import {
  downloaded,
  duckDbRows,
  editor,
  expectRows,
  result,
  run,
  skipSamples,
  start,
  summary,
  tableEntry,
  test,
  textFile,
} from './playground-page.ts';
import { appPath, serveSite } from './site.ts';

const add = (page, files) => page.getByLabel('Add a file').setInputFiles(files);

test('a file is dropped, asked about, and asked again after a restart with the server stopped', async ({ site }) => {
  const query =
    'SELECT state, count(*) AS n, max(latitude) FROM airports GROUP BY state ORDER BY n DESC, state LIMIT 8';
  const expected = await duckDbRows(`CREATE VIEW airports AS FROM '${dataFile('airports.csv')}'; ${query}`);
  const server = await serveSite(site.folder);
  async function inBrowser(use) {
    const context = await launchProfile(site.scratch('profile'));
    try {
      const page = await context.newPage();
      await skipSamples(page);
      await page.goto(server.url + appPath);
      await use(page);
    } finally {
      await context.close();
    }
  }

  await inBrowser(async (page) => {
    await add(page, dataFile('airports.csv'));
    await expect(page.getByLabel('Table name')).toBeFocused();
    await page.keyboard.press('Enter');
    await expect(tableEntry(page, 'airports')).toContainText('3,376 rows');
    await expect(summary(page)).toContainText('1,000 rows');
    await run(page, query);
    await expectRows(page, expected);
    await page.evaluate(() => navigator.serviceWorker.ready.then(() => {}));
  }).finally(server.close);
  await inBrowser(async (page) => {
    await expect(tableEntry(page, 'airports')).toContainText('3,376 rows');
    await button(page, 'Run').click();
    await expectRows(page, expected);
  });
});

test('detected types can be corrected, and bad rows are left out only when asked', async ({ blank: page }) => {
  await add(page, textFile('orders.csv', 'id;day;paid\n1;01/02/2026;10,5\n2;03/04/2026;n/a\n3;05/06/2026;7,25\n'));
  await expect(dialog(page).getByRole('alert')).toContainText('“Date format”');
  await page.getByLabel('Date format').fill('DD/MM/YYYY');
  await expect(page.getByLabel('Type of id')).toHaveValue('BIGINT');
  await expect(page.getByLabel('Type of paid')).toHaveValue('VARCHAR');
  await page.getByLabel('Type of id').selectOption('VARCHAR');
  await page.getByLabel('Type of paid').selectOption('DECIMAL(18,2)');
  await expect(page.getByLabel('Rejected rows')).toContainText(/1 row cannot be read.*Line 3.*"paid"/);

  await button(page, 'Import').click();
  await expect(dialog(page).getByRole('alert')).toContainText(/Nothing was imported.*Line 3.*"paid"/);
  await expect(page.getByText('No tables yet')).toBeVisible();
  await page.getByLabel('Leave out bad rows').check();
  await button(page, 'Import').click();
  await expect(dialog(page)).toContainText(/Imported 2 rows into orders.*1 row left out/);
  expect((await downloaded(button(page, 'Download the whole list'))).text()).toMatch(/^line,reason\n3,.*n\/a/);
  await button(page, 'Done').click();
  await expectRows(page, [
    ['1', '2026-02-01', '10.50'],
    ['3', '2026-06-05', '7.25'],
  ]);
  await expect(page.getByRole('columnheader', { name: 'id VARCHAR' })).toBeVisible();

  await add(page, textFile('orders.csv', 'id\nx\ny\ny\n'));
  await expect(page.getByLabel('Table name')).toHaveValue('orders_2');
  await page.getByLabel('Table name').fill('Orders');
  await page.getByLabel('That table exists').selectOption('replace');
  await button(page, 'Import').click();
  await expect(page.getByRole('region', { name: 'Tables' })).toContainText('3 rows');
});

test('several files of different formats are taken in turn, and a workbook is refused', async ({
  blank: page,
  site,
}) => {
  const names = ['a.parquet', 'b.ndjson', 'c.tsv.gz'];
  const source = `'${dataFile('zipcodes.csv')}'`;
  const formats = ['FORMAT parquet', 'FORMAT json', "DELIMITER '\t'"];
  await duckDbRows(
    names.map((name, index) => `COPY (FROM ${source}) TO '${site.scratch(name)}' (${formats[index]});`).join(''),
  );
  await add(
    page,
    names.map((name) => site.scratch(name)),
  );
  for (const name of names) {
    await expect(dialog(page).getByRole('heading')).toHaveText(`Import ${name}`);
    await expect(dialog(page).getByRole('cell', { name: '00501' })).toBeVisible();
    await button(page, 'Import').click();
  }
  const totals = (table) => `SELECT count(*), min(zip_code), max(latitude) FROM ${table}`;
  await run(page, ['a', 'b', 'c'].map(totals).join(' UNION ALL '));
  await expectRows(page, Array(3).fill((await duckDbRows(totals(source)))[0]));

  await add(page, textFile('book.xlsx', 'PK\x03\x04xl/'));
  await expect(dialog(page).getByRole('alert')).toContainText('Excel workbook');
});

test('a large import shows its progress, and stopping it loads nothing', async ({ blank: page }) => {
  // The end of the file is kept from the database, so that the import cannot end before it is stopped.
  const [worker] = page.workers();
  await worker.evaluate(() => {
    const { stream } = Blob.prototype;
    const resumed = new Promise((resume) => Object.assign(self, { resume }));
    Blob.prototype.stream = function () {
      return stream.call(this).pipeThrough(new TransformStream({ flush: () => resumed }));
    };
  });
  await add(page, textFile('long.csv', `n,name\n${'1,a name of some length\n'.repeat(250_000)}`));
  await button(page, 'Import').click();
  await expect(dialog(page).getByRole('progressbar', { name: /^[1-9][\d,]+ rows read/ })).toBeVisible();
  await button(page, 'Stop').click();
  await worker.evaluate('resume()');
  await expect(dialog(page).getByRole('progressbar')).toHaveCount(0);
  await button(dialog(page), 'Cancel').click();
  await run(page, 'SHOW TABLES');
  await expect(result(page)).toContainText('No rows');
});

test('markup and quotes in a file’s name, columns and cells stay text', async ({ blank: page }) => {
  const [column, cell, table] = [`<b>"it's"</b>`, '<img src=x>', `main.<u>a"; b'</u>`];
  await dropFile(editor(page), '<i>"odd".csv', `"<b>""it's""</b>",__proto__\n<img src=x>,1\n`);
  await expect(dialog(page).getByRole('heading')).toHaveText('Import <i>"odd".csv');
  await expect(dialog(page).getByRole('cell', { name: cell })).toBeVisible();
  await page.getByLabel('Type of __proto__').selectOption('DECIMAL(18,2)');
  await page.getByLabel('Table name').fill(table);
  await button(page, 'Import').click();
  await expectRows(page, [[cell, '1.00']]);
  await expect(page.getByRole('columnheader', { name: column })).toBeVisible();
  await tableEntry(page, table).click();
  await page.getByRole('button', { name: column }).click();
  await expect(page.getByLabel('Commonest values')).toHaveText(`${cell}1`);
  await button(page, 'Chart').click();
  await expect(page.locator('.plot rect title')).toHaveText(`${cell}: 1`);
  await expect(page.locator('.workspace :is(img, b, u)')).toHaveCount(0);
});

test('a result too long to hold says so, and is exported whole', async ({ blank: page }) => {
  await start(page, 'SELECT true AS yes FROM range(2000001)');
  await expect(summary(page)).toContainText('First 2,000,000 rows', { timeout: 60_000 });
  await button(page, 'Export').click();
  const { text } = await downloaded(dialog(page).getByRole('button', { name: 'CSV' }));
  expect(text().length).toBe('yes\n'.length + 'true\n'.length * 2_000_001);
});

test('a backup brings the tables back, and a file that is not one changes nothing', async ({ blank: page }) => {
  const restore = async (file) => {
    await page.getByLabel('Restore').setInputFiles(file);
    await button(page, 'Replace everything').click();
  };
  await run(page, 'CREATE TABLE kept AS FROM range(1000) t(n)');
  const { path } = await downloaded(button(page, 'Back up'));
  await run(page, 'DROP TABLE kept; CREATE TABLE later (n INTEGER)');
  await restore(textFile('notes.txt', 'hello'));
  await expect(page.getByText('Nothing was changed')).toBeVisible();
  await expect(tableEntry(page, 'later')).toBeVisible();
  await restore(path);
  await expect(tableEntry(page, 'later')).toHaveCount(0);
  await run(page, 'SELECT count(*), sum(n) FROM kept');
  await expectRows(page, [['1000', '499500']]);
});

test('samples that fail to download are reported, and can be loaded later', async ({ page, site }) => {
  await page.route('**/*.arrow', (route) => route.fulfill({ status: 503 }), { times: 1 });
  await page.goto(site.url + appPath);
  await expect(page.getByRole('alert')).toContainText(/could not be loaded.*503/);
  await button(page, 'Load them').click();
  await expect(tableEntry(page, 'flight_delays')).toContainText('200,000 rows');
  await expect(page.getByRole('alert')).toHaveCount(0);
});
