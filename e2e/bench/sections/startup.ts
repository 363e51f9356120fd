import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import type { Engine } from '@caraway/testkit/engines/engine';
import type { Arena } from '../arena.ts';
import type { BareBrowser } from '../bare-browser.ts';
import { pair, printHeading, printRow } from '../report.ts';
import { medians, type Section } from '../section.ts';

/** Goes from a page with nothing loaded to an answer, and says how long it took and which files it fetched. */
async function firstAnswer(arena: Arena, browser: BareBrowser, engine: Engine['name']) {
  const server = await arena.serveSite();
  try {
    const report = await browser.visit(new URL(`?firstAnswer=${engine}`, server.url));
    if (report.has('error')) throw new Error(`${engine}: ${report.get('error')}`);
    return {
      milliseconds: Number(report.get('milliseconds')),
      files: server.served.slice(Number(report.get('pageFiles'))),
    };
  } finally {
    await server.close();
  }
}

function gzippedKibibytes(files: readonly string[]): number {
  return [...new Set(files)].reduce((sum, file) => sum + gzipSync(readFileSync(file)).length, 0) / 1024;
}

export const startup: Section = (arena, { runs }) =>
  arena.withBareBrowser(async (browser) => {
    const time = (engine: Engine['name']) => async () => (await firstAnswer(arena, browser, engine)).milliseconds;
    const size = async (engine: Engine['name']) => gzippedKibibytes((await firstAnswer(arena, browser, engine)).files);
    printHeading('To the first answer', 'Caraway', 'DuckDB', 'ratio');
    printRow('download, KiB gzipped', ...pair(await size('caraway'), await size('duckdb')));
    const [ours, rival] = await medians(runs, time('caraway'), time('duckdb'));
    printRow('from nothing loaded, ms', ...pair(ours, rival));
  });
