import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { positiveNumber, refuse } from '@caraway/testkit/commands/arguments';
import { describeError } from '@caraway/testkit/engines/engine';
import { ownWorkloadFolder } from '@caraway/testkit/workloads/workload';
import { Arena } from './arena.ts';
import { mebibyte, printFault } from './report.ts';
import type { Section, Settings } from './section.ts';
import { imports } from './sections/imports.ts';
import { operators, scaling, workload } from './sections/queries.ts';
import { startup } from './sections/startup.ts';
import { stopping } from './sections/stopping.ts';
import { bitmaps, writes } from './sections/warehouse.ts';

const sections: Record<string, Section> = { workload, operators, startup, scaling, bitmaps, writes, imports, stopping };

const { values, positionals } = parseArgs({
  options: {
    section: { type: 'string', default: 'workload' },
    scale: { type: 'string' },
    only: { type: 'string' },
    runs: { type: 'string' },
    'memory-limit': { type: 'string' },
  },
  allowPositionals: true,
});
const limit = positiveNumber(values['memory-limit'], '--memory-limit');
const settings: Settings = {
  folder: positionals[0] ?? ownWorkloadFolder,
  scale: positiveNumber(values.scale, '--scale'),
  only: values.only,
  runs: positiveNumber(values.runs, '--runs') ?? 5,
  memoryLimit: limit && limit * mebibyte,
};
const names = values.section === 'all' ? Object.keys(sections) : String(values.section).split(',');
if (!names.every((name) => name in sections)) refuse(`--section takes all, or some of ${Object.keys(sections)}`);

await Arena.run(async (arena) => {
  const machine = `${cpus().length} cores of ${cpus()[0].model}`;
  console.log(`Chromium ${arena.context.browser()?.version()} on ${machine}; medians of ${settings.runs} runs`);
  for (const name of names) {
    await sections[name](arena, settings).catch((error) => printFault(name, describeError(error)));
    await arena.closeTabs();
  }
});
