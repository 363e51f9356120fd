import { readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import type { Engine } from '@caraway/testkit/engines/engine';
import type { Arena } from '../arena.ts';
import { pair, printHeading, printRow } from '../report.ts';
import { medians, type Section } from '../section.ts';

const settlingMilliseconds = 1000;

/** Goes from a page with nothing loaded to an answer, and says how long it took and which files it fetched. */
export async function firstAnswer(arena: Arena, engine: Engine['name']) {
  const tab = await arena.newTab(engine);
  // Opening and closing tabs keeps the browser busy for a while, which is no part of either engine's time.
  await setTimeout(settlingMilliseconds);
  const pageFiles = tab.server.served.length;
  const starting = await tab.start();
  const { milliseconds, answer } = await tab.timedQuery('SELECT sum(n) FROM (VALUES (20), (22)) numbers (n)');
  if (answer.rows[0][0] !== '42') throw new Error(`${engine} says that 20 + 22 is ${answer.rows[0][0]}`);
  await arena.closeTabs();
  return { milliseconds: starting + milliseconds, files: tab.server.served.slice(pageFiles) };
}

export function gzippedKibibytes(files: readonly string[]): number {
  return [...new Set(files)].reduce((sum, file) => sum + gzipSync(readFileSync(file)).length, 0) / 1024;
}

export const startup: Section = async (arena, { runs }) => {
  const time = (engine: Engine['name']) => async () => (await firstAnswer(arena, engine)).milliseconds;
  const size = async (engine: Engine['name']) => gzippedKibibytes((await firstAnswer(arena, engine)).files);
  printHeading('To the first answer', 'Caraway', 'DuckDB', 'ratio');
  printRow('download, KiB gzipped', ...pair(await size('caraway'), await size('duckdb')));
  const [ours, rival] = await medians(runs, time('caraway'), time('duckdb'));
  printRow('from nothing loaded, ms', ...pair(ours, rival));
};
