import { dataFile } from '@caraway/testkit/files';
import { DuckDBInstance } from '@duckdb/node-api';
import { expect, type Page } from '@playwright/test';
import { binAmounts, figure, rankedRows, settled, tableRows } from './dashboard-page.ts';

const duckDb = await (await DuckDBInstance.create()).connect();
await duckDb.run(`
  CREATE TABLE airports AS FROM '${dataFile('airports.csv')}';
  CREATE TABLE weather AS FROM '${dataFile('seattle-weather.csv')}';
  CREATE VIEW flights AS
  SELECT date, hour(date) AS hour, origin, o.city AS origin_city, o.state AS origin_state, destination,
         d.city AS destination_city, d.state AS destination_state, distance, delay, delay < 15 AS on_time
  FROM '${dataFile('flights-3m.parquet')}' JOIN airports o ON o.iata = origin JOIN airports d ON d.iata = destination`);

export const oracle = async (query: string) =>
  (await duckDb.runAndReadAll(query)).getRows().map((row) => row.map(String));
const tally = "format('{:,}', count(*))";

/** A shown number is DuckDB's, to as many places as are shown. */
export function expectRounded(shown: string | null, exact: string) {
  const digits = String(shown).replace(/[,%]/g, '');
  expect(digits).toBe(Number(exact).toFixed(digits.split('.')[1]?.length ?? 0));
}

/** Compares the tiles with DuckDB. `filters` has a condition for each filtered column. */
export async function expectFlights(page: Page, filters: Record<string, string>) {
  const passing = (own?: string) => {
    const conditions = Object.entries(filters).flatMap(([column, condition]) => (column === own ? [] : [condition]));
    return `FROM flights WHERE ${['true', ...conditions].join(' AND ')}`;
  };
  const filledBins = async (name: string) =>
    (await binAmounts(page, name)).filter((amount) => amount !== '0').map((amount) => [amount]);
  await settled(page);

  const [figures] = await oracle(`SELECT count(*), 100 * avg(on_time::INT), avg(delay), avg(distance) ${passing()}`);
  for (const [index, name] of ['Flights', 'On time', 'Average delay', 'Average distance'].entries()) {
    expectRounded(await figure(page, name).textContent(), figures[index]);
  }
  for (const [name, column, key] of [
    ['Flights over time', 'date', 'date::DATE'],
    ['Delay in minutes', 'delay', 'floor(least(greatest(delay, -50), 149) / 5)'],
    ['Hour of departure', 'hour', 'hour'],
  ]) {
    expect(await filledBins(name)).toEqual(
      await oracle(`SELECT ${tally} ${passing(column)} GROUP BY ${key} ORDER BY ${key}`),
    );
  }
  for (const [name, column] of [
    ['From', 'origin_city'],
    ['To', 'destination_city'],
  ]) {
    expect(await rankedRows(page, name)).toEqual(
      await oracle(`SELECT ${column}, ${tally} ${passing(column)} GROUP BY 1 ORDER BY count(*) DESC, 1 LIMIT 50`),
    );
  }
  expect(await tableRows(page, 'Details')).toEqual(await oracle(`${passing()} ORDER BY ALL LIMIT 10`));
}
