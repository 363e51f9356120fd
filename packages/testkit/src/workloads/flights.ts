import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { openDuckDb } from '../engines/duckdb.ts';
import { quoteText, withEngine } from '../engines/engine.ts';
import { dataFile } from '../files.ts';
import type { Random } from '../random.ts';
import { cachedFolder } from './cache.ts';

/** The 3 million flights and the airports of vega-datasets, as CSV, since DuckDB-WASM downloads its Parquet reader. */
export function flightsFolder(): Promise<string> {
  return cachedFolder('flights', async (folder) => {
    const source = quoteText(dataFile('flights-3m.parquet'));
    const copy = `COPY (SELECT date, delay, distance, origin, destination FROM ${source})`;
    await withEngine(openDuckDb, (duckDb) => duckDb.execute(`${copy} TO ${quoteText(join(folder, 'flights.csv'))}`));
    copyFileSync(dataFile('airports.csv'), join(folder, 'airports.csv'));
  });
}

const busyAirports = 'ATL BOS CLT DEN DFW DTW EWR IAH JFK LAS LAX MCO MSP ORD PHL PHX SAN SEA SFO STL'.split(' ');
const busyStates = 'AZ CA CO FL IL NV NY TX WA'.split(' ');
const dayLength = 86_400_000;

/** Moves a dashboard's brushes: bounds shift a little, places change, and dates slide together. */
export function varyFlightsQuery(text: string, random: Random): string {
  const days = random.integer(-45, 45);
  const shift = (date: string) => new Date(Date.parse(date) + days * dayLength).toISOString().slice(0, 10);
  const nudge = (bound: number) => bound + Math.round((random.fraction() - 0.5) * Math.max(10, Math.abs(bound) * 0.4));
  return text
    .replace(/(?<=(?:BETWEEN|AND|[<>]=?) )-?\d+\b/gi, (bound) => String(nudge(Number(bound))))
    .replace(/(?<=')[A-Z]{3}(?=')/g, () => random.pick(busyAirports))
    .replace(/(?<=')[A-Z]{2}(?=')/g, () => random.pick(busyStates))
    .replace(/(?<=')\d{4}-\d\d-\d\d/g, shift);
}
