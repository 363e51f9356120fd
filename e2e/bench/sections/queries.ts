import { plainSize } from '@caraway/testkit/files';
import { geometricMean } from '@caraway/testkit/statistics';
import { ownWorkloadFolder, readWorkload, selectQueries } from '@caraway/testkit/workloads/workload';
import { watchPeakMemory } from '../memory.ts';
import { race, raceColumns } from '../race.ts';
import { mebibyte, pair, printHeading, printRow } from '../report.ts';
import { medians, type Section, scattered } from '../section.ts';
import type { Tab } from '../tab.ts';

/** A workload from its files to its answers: load, queries, memory, storage, and the first query after a reopen. */
export const workload: Section = async (arena, { folder, scale, only, runs, memoryLimit }) => {
  const work = await readWorkload(folder, scale);
  const queries = selectQueries(work.queries, only);
  if (queries.length === 0) throw new Error(`No query in ${folder} is called ${only}`);
  const caraway = await arena.startedTab('caraway', memoryLimit);
  const duckDb = await arena.startedTab('duckdb');
  const [ourPeak, rivalPeak] = [await watchPeakMemory(caraway), await watchPeakMemory(duckDb)];

  printHeading(`${work.title}, ms`, ...raceColumns('Caraway', 'DuckDB'));
  printRow('load', ...pair(await caraway.loadWorkload(work), await duckDb.loadWorkload(work)));
  await race([caraway, duckDb], { ...work, queries }, runs);
  if (ourPeak && rivalPeak)
    printRow('peak memory of the tab, MiB', ...pair(ourPeak() / mebibyte, rivalPeak() / mebibyte));

  printHeading('Caraway alone');
  const stored = await caraway.call('storedBytes');
  const fileBytes = work.files.reduce((sum, { path }) => sum + plainSize(path), 0);
  printRow('stored MiB, and their share of the CSV', stored / mebibyte, `${((100 * stored) / fileBytes).toFixed(1)}%`);
  await printReopening(caraway, queries[0].name, queries[0].text, runs);
};

async function printReopening(tab: Tab, name: string, text: string, runs: number): Promise<void> {
  const reopen = async (database: string) => {
    await tab.call('stop');
    return tab.start(database);
  };
  await reopen('empty');
  const [empty, loaded, cold] = await medians(
    runs,
    () => reopen('empty'),
    () => reopen('bench'),
    async () => (await tab.timedQuery(text)).milliseconds,
  );
  printRow('opening it empty, and loaded, ms', ...pair(empty, loaded));
  printRow(`${name} after a reopen, ms`, cold);
}

/** The same load and queries on a tenth of the rows, and on all of them. */
export const scaling: Section = async (arena, { scale = 1, only, runs, memoryLimit }) => {
  const measure = async (size: number) => {
    const work = await readWorkload(ownWorkloadFolder, size);
    const tab = await arena.startedTab('caraway', memoryLimit);
    const load = await tab.loadWorkload(work);
    const queries = selectQueries(work.queries, only);
    const times = await medians(
      runs,
      ...queries.map(
        ({ text }) =>
          async () =>
            (await tab.timedQuery(text)).milliseconds,
      ),
    );
    await arena.closeTabs();
    return { load, mean: geometricMean(times) };
  };
  const [small, large] = [await measure(scale / 10), await measure(scale)];
  printHeading('Ten times the rows, ms', `scale ${scale / 10}`, `scale ${scale}`, 'ratio');
  printRow('load', ...pair(small.load, large.load));
  printRow('geometric mean of the queries', ...pair(small.mean, large.mean));
};

/** Each query has to do all of its work, but gives few rows, so that the time is the operator's. */
function operatorQueries(rows: number): Record<string, string> {
  const total = (call: string) => `SELECT sum(w % 1000), max(w) FROM (SELECT ${call} AS w FROM events)`;
  const groups = (key: string) =>
    `SELECT count(*), max(n), max(total) FROM (SELECT count(*) AS n, sum(amount) AS total FROM events GROUP BY ${key})`;
  return {
    'sort by number': `SELECT code, id FROM events ORDER BY code, id OFFSET ${rows - 10}`,
    'sort by text': `SELECT label, id FROM events ORDER BY label, id OFFSET ${rows - 10}`,
    'window rank': total('rank() OVER (PARTITION BY shop ORDER BY amount)'),
    'window running sum': total('sum(amount) OVER (PARTITION BY shop ORDER BY id)'),
    'window moving maximum': total('max(amount) OVER (ORDER BY id ROWS BETWEEN 100 PRECEDING AND CURRENT ROW)'),
    'count distinct numbers': 'SELECT count(DISTINCT code) FROM events',
    'count distinct text': 'SELECT count(DISTINCT label) FROM events',
    'count distinct by group': 'SELECT shop, count(DISTINCT amount) FROM events GROUP BY shop ORDER BY shop',
    'group by near-unique numbers': groups('code'),
    'group by near-unique text': groups('label'),
  };
}

export const operators: Section = async (arena, { scale = 1, only, runs, memoryLimit }) => {
  const rows = Math.round(5_000_000 * scale);
  const tabs = [await arena.startedTab('caraway', memoryLimit), await arena.startedTab('duckdb')];
  const create = `CREATE TABLE events AS
    SELECT CAST(i AS INTEGER) AS id, ${scattered(2 ** 30, 1)} AS code, ${scattered(1000, 2)} AS shop,
      ${scattered(100_000, 3)} AS amount, 'visitor-' || CAST(${scattered(rows * 20, 4)} AS VARCHAR) AS label
    FROM range(${rows}) numbers (i)`;
  for (const tab of tabs) await tab.call('execute', create);
  const queries = Object.entries(operatorQueries(rows)).map(([name, text]) => ({ name, text }));
  printHeading(`Operators on ${rows} rows, ms`, ...raceColumns('Caraway', 'DuckDB'));
  await race(tabs, { queries: selectQueries(queries, only), vary: ({ text }) => text }, runs);
};
