import { expect } from '@playwright/test';
import { examples } from '../apps/playground/src/samples/examples.ts';
import { button, expectAccessible } from './app-page.ts';
import {
  clipboard,
  downloaded,
  duckDbRows,
  editor,
  expectRows,
  expectSuccess,
  expectText,
  result,
  run,
  sampleViews,
  shownRows,
  start,
  summary,
  tableEntry,
  test,
  textFile,
  write,
} from './playground-page.ts';

const sales = `CREATE TABLE sales (city VARCHAR, paid DECIMAL(9,2));
INSERT INTO sales VALUES ('Oslo', 10.5), ('=1+1', -4), ('Lima', 9), (NULL, NULL);`;

test('the examples on the credited samples give DuckDB’s answers', async ({ sampled: page }) => {
  const choose = async (topic) => {
    await page
      .getByRole('region', { name: 'Examples' })
      .getByRole('button', { name: new RegExp(`${topic}$`) })
      .click();
    await expectSuccess(page);
  };
  const expectAnswer = async (script) => {
    const expected = await duckDbRows(sampleViews + script);
    await expect(summary(page)).toContainText(`${expected.length.toLocaleString('en')} rows`);
    await button(page, 'Table').click();
    await expect.poll(async () => (await shownRows(page)).slice(0, 8)).toEqual(expected.slice(0, 8));
    await button(page, 'Copy').click();
    await expect
      .poll(async () => (await clipboard(page)).split('\n').slice(1))
      .toEqual(expected.map((row) => row.join('\t')));
  };
  await expect(page.getByRole('link', { name: 'FAA Wildlife Strike Database' })).toBeVisible();

  for (const { topic, view, text } of examples.filter(({ topic }) => !['Labels', 'Grid'].includes(topic))) {
    await choose(topic);
    if (view === 'chart') await expect(result(page).locator('.plot path').first()).toBeVisible();
    if (view === 'plan') await expect(result(page).locator('.bitmap').first()).toBeVisible();
    await expectAnswer(text);
  }

  const days = (condition) =>
    `SELECT weather, count(*) FROM seattle_weather WHERE ${condition} GROUP BY 1 ORDER BY 2 DESC`;
  await choose('Labels');
  await expectAnswer(days('true'));
  await result(page).getByLabel('Result shown').selectOption('0');
  await expectAnswer(days("weather <> 'rain'"));
  await page.getByRole('region', { name: 'Labels' }).getByRole('button', { name: 'example_before' }).click();
  await expect(button(page, 'Back to now')).toBeVisible();
  await run(page, 'SELECT count(*) FROM example_days');
  await expectRows(page, [['1461']]);
  await button(page, 'Back to now').click();
  await expect(button(page, 'Back to now')).toHaveCount(0);
  await run(page, 'SELECT count(*) FROM example_days');
  await expectRows(page, [['820']]);
});

test('the schema browser counts and profiles as DuckDB does, and follows writes', async ({ sampled: page }) => {
  const profileOf = async (column) => {
    await page.getByRole('button', { name: new RegExp(`^${column} [A-Z]+$`) }).click();
    return page.getByRole('region', { name: `Profile of ${column}` });
  };
  const oracle = (query) => duckDbRows(`${sampleViews} SELECT ${query}`);
  await tableEntry(page, 'flight_delays').click();
  await expect(tableEntry(page, 'flight_delays')).toContainText('200,000 rows');
  await expect(page.getByText(/^3 columns · [\d.]+ [kM]B$/)).toBeVisible();
  await expect(page.getByLabel('Indexes of flight_delays').getByRole('listitem')).toHaveText([
    /on delay[\d.]+ kB/,
    /on distance[\d.]+ kB/,
  ]);

  await page.getByLabel('Find a table or column').fill('knots');
  await expect(tableEntry(page, 'seattle_weather')).toHaveCount(0);
  const knots = await profileOf('knots');
  const [[distinct, nulls]] = await oracle(
    "count(DISTINCT knots), format('{:,}', count(*) - count(knots)) FROM birdstrikes",
  );
  await expect(knots.locator('dd')).toHaveText([distinct, `${nulls} 28.4%`]);
  const bins = await oracle(`format('From {}: {:,} row', bin * 18, count(knots)) FROM range(20) AS bins(bin)
    LEFT JOIN birdstrikes ON knots // 18 = bin GROUP BY bin ORDER BY bin`);
  await expect
    .poll(() => knots.getByRole('img').evaluateAll((bars) => bars.map(({ title }) => title.replace(/s$/, ''))))
    .toEqual(bins.flat());

  await page.getByLabel('Find a table or column').fill('_date');
  await expect((await profileOf('flight_date')).locator('.extent span')).toHaveText(
    (await oracle('min(flight_date), max(flight_date) FROM birdstrikes'))[0],
  );
  await expect(page.getByRole('img', { name: /^From 1990-01-08: \d+ rows$/ })).toBeVisible();

  await page.getByLabel('Find a table or column').fill('phase');
  const phases = (await profileOf('phase')).getByRole('listitem');
  await run(page, "DELETE FROM birdstrikes WHERE phase = 'Approach'");
  const rest = "FROM birdstrikes WHERE phase <> 'Approach'";
  await expect(phases).toHaveText(
    (await oracle(`phase || format('{:,}', count(*)) ${rest} GROUP BY phase ORDER BY count(*) DESC`)).flat(),
  );
  await expect(tableEntry(page, 'birdstrikes')).toContainText(
    (await oracle(`format('{:,} rows', count(*)) ${rest}`))[0][0],
  );
});

test('the editor completes, underlines, describes and formats', async ({ blank: page }) => {
  await run(page, sales);
  // The text is checked again when the table appears, and a check closes the tooltip of an error.
  await expect(tableEntry(page, 'sales')).toBeVisible();
  await write(page, 'select p from sales');
  // One letter only, since the list takes no click between a further one and its answer.
  for (const key of ['Home', ...Array(8).fill('ArrowRight'), 'a']) await page.keyboard.press(key);
  const option = page.getByRole('option', { name: /paid.*DECIMAL\(9,2\)/ });
  await option.click();
  await expectText(page, 'select paid from sales');

  await page.keyboard.press('ControlOrMeta+i');
  await expect(page.locator('.hover-card')).toContainText('main.sales.paidDECIMAL(9,2)');
  await page.keyboard.type(', cty');
  await expect(page.locator('.cm-lintRange-error')).toHaveText('cty');
  await page.locator('.cm-lintRange-error').hover();
  await expect(page.locator('.cm-diagnostic')).toContainText('Did you mean "city"');

  await write(page, 'select   sum( paid )from sales -- all');
  await editor(page).hover({ position: { x: 94, y: 22 } });
  await expect(page.locator('.hover-card')).toContainText('sum(');
  await button(page, 'Format').click();
  await expectText(page, /^SELECT sum\(paid\)\sFROM sales -- all\n?$/);
  await write(page, 'select from where');
  await editor(page).press('ControlOrMeta+Shift+F');
  await expect(page.getByText('could not be formatted')).toBeVisible();
  await expectText(page, 'select from where');
});

test('it runs the statement at the cursor, the selection or all, and cancels', async ({ blank: page }) => {
  await write(page, "SELECT 'a;b';\nSELECT nope;\nSELECT 12");
  await button(page, 'Run statement').click();
  await expectRows(page, [['12']]);
  for (const key of ['ArrowLeft', 'Shift+Home']) await editor(page).press(key);
  await button(page, 'Run selection').click();
  await expectRows(page, [['1']]);
  for (const key of ['ControlOrMeta+Home', 'ControlOrMeta+Enter']) await editor(page).press(key);
  await expectRows(page, [['a;b']]);
  await button(page, 'Run all').click();
  await expect(result(page).getByRole('alert')).toContainText(/line 2, column 8.*42703/);
  await expect(summary(page)).toHaveText('Failed after 1 statement');

  await start(
    page,
    'SELECT count(*) FROM range(100000) a(i), range(100000) b(j), range(100000) c(k) WHERE (i + j) % 7 <> k',
  );
  await expect(result(page)).toContainText('Running for');
  await button(page, 'Cancel').click();
  await expect(summary(page)).toHaveText('Cancelled');

  await run(page, `${sales} BEGIN; DELETE FROM sales`);
  await expect(tableEntry(page, 'sales')).toContainText('4 rows');
  await button(page, 'Roll back').click();
  await expect(page.getByText('In a transaction')).toHaveCount(0);
  await run(page, 'SELECT count(*) FROM sales');
  await expectRows(page, [['4']]);
});

test('tabs and history survive a reload, and neither that nor a link runs anything', async ({ blank: page }) => {
  const script = "CREATE TABLE made AS SELECT 'a+b & c#%' AS größe";
  await run(page, 'SELECT 41 + 1');
  await write(page, '-- unsent');
  await button(page, 'New query').click();
  await expect(editor(page)).toBeFocused();
  await write(page, script);
  await button(page, 'Query 1').press('F2');
  await page.getByLabel('Tab name').fill('<b>Mine</b>');
  await page.keyboard.press('Enter');
  await expect(button(page, '<b>Mine</b>')).toBeFocused();

  await page.reload();
  await expect(editor(page)).toHaveText(script);
  await button(page, 'Share').click();
  await button(page, 'Copy link').click();
  await expect(page.getByText('Copied')).toBeVisible();
  const link = await clipboard(page);
  await page.keyboard.press('Escape');
  await button(page, 'Close <b>Mine</b>').click();
  await expect(editor(page)).toHaveText('-- unsent');
  await button(page, 'History').click();
  await expect(page.getByRole('dialog').getByRole('listitem')).toHaveText([/made.*closed tab/, /41 \+ 11 row/]);
  await page.getByLabel('Search the history').fill('41');
  await page.getByRole('dialog').getByRole('listitem').click();
  await expect(editor(page)).toHaveText('SELECT 41 + 1');

  const other = await page.context().newPage();
  await other.goto(link);
  await expect(editor(other)).toHaveText(script);
  await expect(result(other)).toContainText('has not run');
  await expect(button(page, 'Shared query')).toBeVisible();
  // A statement that had run already would fail now.
  await button(other, 'Run').click();
  await expect(summary(other)).toContainText('1 row changed');
  await expect(tableEntry(page, 'made')).toBeVisible();
});

test('the grid scrolls a million rows and a thousand columns', async ({ blank: page }) => {
  const grid = page.getByRole('grid');
  await start(page, examples.find(({ topic }) => topic === 'Grid').text);
  await expect(summary(page)).toContainText('1,000,000 rows', { timeout: 60_000 });
  await grid.press('ControlOrMeta+End');
  await expect(page.getByRole('gridcell', { name: '1000000000000' })).toBeInViewport({ ratio: 0.9 });
  await grid.evaluate((element) => element.scrollTo(0, (element.scrollHeight - element.clientHeight) / 2));
  await expect(page.getByRole('gridcell', { name: '250000000000' })).toBeInViewport();
  const rows = await shownRows(page);
  expect(rows).toEqual(
    await duckDbRows(`SELECT n, n * n, round(sqrt(n), 4) FROM generate_series(${rows[0][0]}, ${rows.at(-1)[0]}) t(n)`),
  );
  expect(rows.length).toBeLessThan(40);

  await run(page, `SELECT ${Array.from({ length: 1000 }, (_, index) => `${index} AS c${index}`)}`);
  await grid.press('End');
  await expect(page.getByRole('gridcell', { name: '999' })).toBeInViewport({ ratio: 0.9 });
  expect((await shownRows(page))[0].length).toBeLessThan(40);
});

test('what is shown is sorted, copied and exported, with formulas made harmless', async ({ blank: page }) => {
  const exported = async (format) => {
    await button(page, 'Export').click();
    return downloaded(page.getByRole('dialog').getByRole('button', { name: format }));
  };
  await run(page, `${sales} DELETE FROM sales RETURNING *`);
  await page.getByRole('columnheader', { name: 'paid' }).click();
  await page.getByRole('gridcell', { name: '=1+1' }).click();
  for (const key of ['Shift+ArrowDown', 'Shift+ArrowRight', 'ControlOrMeta+c']) await page.keyboard.press(key);
  await expect.poll(() => clipboard(page)).toBe("'=1+1\t-4.00\nLima\t9.00");
  await page.keyboard.press('Enter');
  await expect(page.getByLabel('Value')).toHaveValue('9.00');
  await page.keyboard.press('Escape');

  expect((await exported('CSV')).text()).toBe(`city,paid\n'=1+1,-4.00\nLima,9.00\nOslo,10.50\n,""\n`);
  const { name, path } = await exported('Parquet');
  expect(name).toBe('the_costliest_birds.parquet');
  expect(await duckDbRows(`FROM read_parquet('${path}')`)).toEqual(await shownRows(page));
});

test('a result becomes a chart and a measured plan in one click each', async ({ blank: page }) => {
  await run(
    page,
    `${sales} SELECT city, sum(paid) AS paid FROM sales GROUP BY city HAVING sum(paid) > 0 ORDER BY city`,
  );
  await button(page, 'Chart').click();
  await expect(page.locator('.plot rect title')).toHaveText(['Lima: 9', 'Oslo: 10.5']);
  await button(page, 'Plan').click();
  const plan = page.getByRole('region', { name: 'Plan' });
  const operator = (name) => plan.locator('li li > .plan-row').filter({ has: page.getByText(name, { exact: true }) });
  await expect(operator('Scan').locator('.actual')).toHaveText('Actual rows: 4');
  await expect(operator('Filter').locator('.actual')).toHaveText('Actual rows: 2');
  await expect(operator('Aggregate').locator('.time')).toHaveText(/^[\d.]+ m?s$/);

  await run(page, 'INSERT INTO sales FROM sales');
  await expect(plan).toContainText('A write is not run again');
  await button(page, 'Table').click();
  await run(page, 'SELECT count(*) FROM sales');
  await expectRows(page, [['8']]);
  await run(page, 'EXPLAIN FROM sales');
  await expect(plan).toContainText('Scan');
});

for (const [colorScheme, width] of [
  ['light', 1280],
  ['dark', 375],
]) {
  test(`each screen passes axe, ${colorScheme} at ${width} pixels`, async ({ blank: page }) => {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 760 });
    await start(page, `${sales} CREATE INDEX by_city ON sales (city); CREATE LABEL kept; BEGIN; SELECT nope`);
    await expect(result(page).getByRole('alert')).toBeVisible();
    await expectAccessible(page);
    await run(page, 'ROLLBACK; FROM sales; FROM sales');
    await page.getByRole('gridcell', { name: 'Lima' }).click();
    await expectAccessible(page);
    for (const [name, shown] of [
      ['Chart', '.plot svg'],
      ['Plan', '.plan'],
      ['History', '.history'],
    ]) {
      await button(page, name).click();
      await expect(page.locator(shown)).toBeVisible();
      await expectAccessible(page);
    }
    await page.keyboard.press('Escape');
    if (width < 720) await button(page, 'Data').click();
    await tableEntry(page, 'sales').press('Enter');
    await page.getByRole('button', { name: 'city VARCHAR' }).press('Enter');
    await expect(page.getByLabel('Commonest values')).toContainText('Lima');
    await expectAccessible(page);
    await page.getByLabel('Add a file').setInputFiles(textFile('bad.csv', 'a,b\n1,\n3,4\n5,6,7\n8,9\n'));
    await expect(page.getByLabel('Rejected rows')).toBeVisible();
    await expectAccessible(page);
  });
}

test('the Tab key leads from the editor to every control, and on to the rows', async ({ blank: page }) => {
  await run(page, 'SELECT 1');
  const stops = [
    ...['Run', 'Format', 'Cancel'].map((name) => button(page, name)),
    page.getByRole('separator'),
    ...['Table', 'Chart', 'Plan', 'Copy', 'Export'].map((name) => button(page, name)),
    page.getByRole('grid'),
  ];
  for (const stop of stops) {
    await page.keyboard.press('Tab');
    await expect(stop).toBeFocused();
  }
});
