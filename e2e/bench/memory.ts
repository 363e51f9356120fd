import { readFileSync } from 'node:fs';
import type { Tab } from './tab.ts';

/**
 * Gives a function that reads the peak resident bytes of a tab's process, workers included, or nothing outside Linux.
 * Chromium does not say which process shows which tab, so the tab is kept busy for a moment to give itself away.
 */
export async function watchPeakMemory(tab: Tab): Promise<(() => number) | undefined> {
  const browser = tab.page.context().browser();
  if (!browser || process.platform !== 'linux') return undefined;
  const session = await browser.newBrowserCDPSession();
  const renderers = async () =>
    (await session.send('SystemInfo.getProcessInfo')).processInfo.filter(({ type }) => type === 'renderer');
  const before = new Map((await renderers()).map(({ id, cpuTime }) => [id, cpuTime]));
  await tab.call('spin', 1000);
  const work = ({ id, cpuTime }: { id: number; cpuTime: number }) => cpuTime - (before.get(id) ?? cpuTime);
  const [{ id }] = (await renderers()).sort((left, right) => work(right) - work(left));
  await session.detach();
  return () => 1024 * Number(readFileSync(`/proc/${id}/status`, 'utf8').match(/VmHWM:\s*(\d+)/)?.[1]);
}
