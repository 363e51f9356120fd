import { appendFileSync, copyFileSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { projectRoot } from '@caraway/testkit/files';
import { cachedFolder } from '@caraway/testkit/workloads/cache';
import { ownWorkloadFolder, readWorkload } from '@caraway/testkit/workloads/workload';
import { watchPeakMemory } from '../memory.ts';
import { mebibyte, printHeading, printRow } from '../report.ts';
import type { Section } from '../section.ts';

/** The scale 1 line items, with some of them a second time to make a gibibyte. */
async function largeCsv(): Promise<string> {
  const folder = await cachedFolder('large-csv', async (draft) => {
    const [{ path }] = (await readWorkload(ownWorkloadFolder, 1)).files.filter(({ table }) => table === 'lineitem');
    const bytes = readFileSync(path);
    const start = bytes.indexOf('\n') + 1;
    const end = bytes.indexOf('\n', start + 2 ** 30 - bytes.length) + 1;
    copyFileSync(path, join(draft, 'large.csv'));
    appendFileSync(join(draft, 'large.csv'), bytes.subarray(start, end));
  });
  return join(folder, 'large.csv');
}

/** Large files with every option left to detection, under a small memory limit. */
export const imports: Section = async (arena, { memoryLimit = 256 * mebibyte }) => {
  const files = {
    parquet: join(projectRoot, 'node_modules/vega-datasets/data/flights-3m.parquet'),
    csv: await largeCsv(),
  };
  printHeading(`Imports within ${memoryLimit / mebibyte} MiB`, 'rows', 'ms', 'long task', 'peak MiB');
  for (const [format, path] of Object.entries(files)) {
    const tab = await arena.startedTab('caraway', memoryLimit);
    const peak = await watchPeakMemory(tab);
    const milliseconds = await tab.load('imported', path);
    const { rows } = await tab.query('SELECT count(*) FROM imported');
    const longest = (await tab.call('longestTask')) || 'none';
    const label = `${(statSync(path).size / mebibyte).toFixed(0)} MiB of ${format}`;
    printRow(label, String(rows[0][0]), milliseconds, longest, peak ? peak() / mebibyte : '');
    await arena.closeTabs();
  }
};
