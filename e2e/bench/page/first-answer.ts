import { timed } from '@caraway/testkit/statistics';
import type { Contender } from './contender.ts';

/** Going to a page keeps the browser busy for a while, which is no part of either engine's time. */
const settlingMilliseconds = 1000;

async function measure(start: () => Promise<Contender>): Promise<Record<string, string>> {
  await new Promise((resolve) => setTimeout(resolve, settlingMilliseconds));
  const pageFiles = 1 + performance.getEntriesByType('resource').length;
  const { milliseconds, value } = await timed(async () => {
    const contender = await start();
    return { contender, answer: await contender.query('SELECT sum(n) FROM (VALUES (20), (22)) numbers (n)') };
  });
  const [[sum]] = value.answer().rows;
  await value.contender.close();
  if (sum !== '42') throw new Error(`20 + 22 is not ${sum}`);
  return { milliseconds: String(milliseconds), pageFiles: String(pageFiles) };
}

/** Times a start and a query in a browser that has no driver, and takes the outcome to the address `report`. */
export async function reportFirstAnswer(start: () => Promise<Contender>, report: string): Promise<void> {
  const outcome = await measure(start).catch((error) => ({ error: String(error) }));
  location.replace(`${report}?${new URLSearchParams(outcome)}`);
}
