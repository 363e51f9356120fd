import { printHeading, printRow } from '../report.ts';
import { medians, type Section } from '../section.ts';

export const stopping: Section = async (arena, { runs }) => {
  const tab = await arena.startedTab('caraway');
  printHeading('To stop a cross join, ms', 'timeout', 'signal');
  for (const work of ['running', 'queued'] as const) {
    const latency = (cause: 'timeout' | 'signal') => () => tab.call('stopLatency', cause, work);
    printRow(work, ...(await medians(runs, latency('timeout'), latency('signal'))));
  }
};
