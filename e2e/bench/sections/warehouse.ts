import { type Random, range } from '@caraway/testkit/random';
import type { NamedQuery } from '@caraway/testkit/workloads/workload';
import { race, raceColumns } from '../race.ts';
import { pair, printHeading, printRow } from '../report.ts';
import { medians, type Section, scattered } from '../section.ts';

const selectiveQueries = [
  { name: 'two-column filter', text: 'SELECT count(*), sum(amount) FROM sales WHERE shop = 17 AND product = 42' },
  {
    name: 'star join',
    text: `SELECT count(*), sum(amount) FROM sales JOIN shops ON shops.id = shop JOIN products ON products.id = product
      WHERE town = 17 AND brand = 42`,
  },
];

function withOtherKeys({ text }: NamedQuery, random: Random): string {
  return text.replace(/(?<== )\d+/g, () => String(random.integer(0, 199)));
}

/** Two Caraway databases with the same rows, one with bitmap indexes. */
export const bitmaps: Section = async (arena, { scale = 1, runs, memoryLimit }) => {
  const rows = Math.round(10_000_000 * scale);
  const tabs = [await arena.startedTab('caraway', memoryLimit), await arena.startedTab('caraway', memoryLimit)];
  const create = `
    CREATE TABLE sales AS
      SELECT ${scattered(1000, 1)} AS shop, ${scattered(1000, 2)} AS product, ${scattered(100_000, 3)} AS amount
      FROM range(${rows}) numbers (i);
    CREATE TABLE shops (id INTEGER PRIMARY KEY, town INTEGER);
    INSERT INTO shops SELECT i, i % 200 FROM range(1000) numbers (i);
    CREATE TABLE products (id INTEGER PRIMARY KEY, brand INTEGER);
    INSERT INTO products SELECT i, i % 200 FROM range(1000) numbers (i)`;
  for (const tab of tabs) await tab.call('execute', create);
  await tabs[0].call('execute', 'CREATE INDEX by_shop ON sales (shop); CREATE INDEX by_product ON sales (product)');
  printHeading(`Selective queries on ${rows} rows, ms`, ...raceColumns('bitmaps', 'scan'));
  const timeOnEach = async (text: string) =>
    pair((await tabs[0].timedQuery(text)).milliseconds, (await tabs[1].timedQuery(text)).milliseconds);
  printRow('two-column filter, no column cached', ...(await timeOnEach(selectiveQueries[0].text.replace('17', '500'))));
  // A scan caches every page at once, and a search only those that it lands on. So both read all their pages first.
  await timeOnEach('SELECT sum(shop), sum(product), sum(amount) FROM sales');
  for (const key of range(0, 199)) {
    for (const { text } of selectiveQueries) await tabs[0].query(text.replace(/(?<== )\d+/g, String(key)));
  }
  await race(tabs, { queries: selectiveQueries, vary: withOtherKeys }, runs * 5);
};

export const writes: Section = async (arena, { scale = 1, runs, memoryLimit }) => {
  const rows = Math.round(1_000_000 * scale);
  const tab = await arena.startedTab('caraway', memoryLimit);
  const execute = (script: string) => tab.call('execute', script);
  printHeading(`Writes to ${rows} rows, ms`);

  await execute(`
    CREATE TABLE visits (id INTEGER PRIMARY KEY, shop INTEGER, amount INTEGER);
    INSERT INTO visits SELECT i, ${scattered(1000, 1)}, ${scattered(100_000, 2)} FROM range(${rows}) numbers (i);
    CREATE INDEX by_shop ON visits (shop)`);
  const [bare, insert] = await medians(
    runs * 20,
    () => tab.call('bareCommit'),
    (run) => execute(`INSERT INTO visits VALUES (${rows + run}, ${(run * 37) % 1000}, 1)`),
  );
  printRow('a bare commit, and one row into two indexes', ...pair(bare, insert));

  const columns = range(1, 16).map((salt) => `${scattered(100_000, salt)} AS c${salt}`);
  await execute(`CREATE TABLE wide AS SELECT ${columns} FROM range(${rows}) numbers (i)`);
  // Naming every column rules out column replacement, and leaves the same rows.
  const unchanged = range(2, 16).map((column) => `c${column} = c${column}`);
  const [replaced, rewritten] = await medians(
    runs,
    () => execute('UPDATE wide SET c1 = c1 + 1'),
    () => execute(`UPDATE wide SET c1 = c1 + 1, ${unchanged}`),
  );
  printRow('1 of 16 columns replaced, and row by row', ...pair(replaced, rewritten));
};
