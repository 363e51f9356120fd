import { findDifference } from '@caraway/testkit/compare/tables';
import { describeError } from '@caraway/testkit/engines/engine';
import { Random } from '@caraway/testkit/random';
import { geometricMean, median } from '@caraway/testkit/statistics';
import type { NamedQuery, Workload } from '@caraway/testkit/workloads/workload';
import { pair, printFault, printRow } from './report.ts';
import type { Tab } from './tab.ts';

/** The time of the tab under test, and of its rival. */
type Times = readonly [number, number];

async function runOnBoth(text: string, ours: Tab, rival: Tab): Promise<Times> {
  const actual = await ours.timedQuery(text);
  const expected = await rival.timedQuery(text);
  const difference = await findDifference(text, expected.answer, actual.answer, rival);
  if (difference) throw new Error(`wrong answer: ${difference}`);
  return [actual.milliseconds, expected.milliseconds];
}

function summarize(times: readonly Times[], average: (values: number[]) => number): Times {
  return [average(times.map(([ours]) => ours)), average(times.map(([, rival]) => rival))];
}

/**
 * Runs every query once as written, then each `runs` times with new constants, on two tabs turn about. Every answer
 * is compared. Prints a row per query: the medians and their ratio, then the same for the first run.
 */
export async function race(
  [ours, rival]: readonly Tab[],
  { queries, vary }: Pick<Workload, 'queries' | 'vary'>,
  runs: number,
): Promise<void> {
  const firsts = new Map<NamedQuery, Times>();
  const report = (query: NamedQuery) => (error: unknown) => printFault(query.name, describeError(error));
  for (const query of queries) {
    await runOnBoth(query.text, ours, rival).then((times) => firsts.set(query, times), report(query));
  }
  const repeat = async (query: NamedQuery) => {
    const random = new Random(1);
    const times: Times[] = [];
    while (times.length < runs) times.push(await runOnBoth(vary(query, random), ours, rival));
    return summarize(times, median);
  };
  const results: { usual: Times; first: Times }[] = [];
  for (const [query, first] of firsts) {
    const usual = await repeat(query).catch(report(query));
    if (!usual) continue;
    results.push({ usual, first });
    printRow(query.name, ...pair(...usual), ...pair(...first));
  }
  if (results.length < 2) return;
  const mean = (run: 'usual' | 'first') =>
    pair(
      ...summarize(
        results.map((result) => result[run]),
        geometricMean,
      ),
    );
  printRow(`geometric mean of ${results.length} of ${queries.length}`, ...mean('usual'), ...mean('first'));
}

export function raceColumns(ours: string, rival: string): string[] {
  return [ours, rival, 'ratio', 'first run', 'first run', 'ratio'];
}
