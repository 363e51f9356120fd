import type { Engine } from '@caraway/testkit/engines/engine';
import { timed } from '@caraway/testkit/statistics';
import { bareCommit } from './bare-commit.ts';
import { startCaraway } from './caraway.ts';
import type { Contender, LoadOptions, StartOptions } from './contender.ts';
import { startDuckDb } from './duckdb.ts';
import { reportFirstAnswer } from './first-answer.ts';
import { stopLatency } from './stop-latency.ts';

let contender: Contender;
let longestTask = 0;

new PerformanceObserver((list) => {
  for (const { duration } of list.getEntries()) longestTask = Math.max(longestTask, duration);
}).observe({ type: 'longtask' });

const start = (engine: string, options: StartOptions) => (engine === 'caraway' ? startCaraway(options) : startDuckDb());
const duration = async (work: () => Promise<unknown>) => (await timed(work)).milliseconds;

/** What the driver can ask of a tab. Times are taken here, in milliseconds, so that they leave the driver out. */
const controls = {
  start: (engine: Engine['name'], options: StartOptions) =>
    duration(async () => {
      contender = await start(engine, options);
    }),
  stop: () => contender.close(),
  execute: (script: string) => duration(() => contender.execute(script)),
  load(table: string, options: LoadOptions) {
    const file = document.querySelector('input')?.files?.[0];
    if (!file) throw new Error('No file is chosen');
    longestTask = 0;
    return duration(() => contender.load(table, file, options));
  },
  async query(text: string) {
    const { milliseconds, value } = await timed(() => contender.query(text));
    return { milliseconds, json: JSON.stringify(value()) };
  },
  /** The longest main-thread task since the last load began, or 0 if none took over 50 ms. */
  longestTask: async () => longestTask,
  /** What the browser says that the origin's storage takes. */
  storedBytes: async () => (await navigator.storage.estimate()).usage ?? 0,
  bareCommit,
  stopLatency,
  async spin(milliseconds: number) {
    for (const end = performance.now() + milliseconds; performance.now() < end; );
  },
};

export type Controls = typeof controls;
Object.assign(globalThis, { controls });

const { firstAnswer, report } = Object.fromEntries(new URLSearchParams(location.search));
if (firstAnswer) void reportFirstAnswer(() => start(firstAnswer, { name: 'bench' }), report);
