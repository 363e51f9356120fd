import { median } from '@caraway/testkit/statistics';
import type { Arena } from './arena.ts';

export interface Settings {
  /** A workload's folder. */
  readonly folder: string;
  readonly scale?: number;
  readonly only?: string;
  readonly runs: number;
  readonly memoryLimit?: number;
}

export type Section = (arena: Arena, settings: Settings) => Promise<void>;

/** Takes several measurements turn about, so that a busy moment of the machine falls on all alike, and gives medians. */
export async function medians(runs: number, ...measurements: ((run: number) => Promise<number>)[]): Promise<number[]> {
  const times = measurements.map((): number[] => []);
  for (let run = 0; run < runs; run++) {
    for (const [index, measure] of measurements.entries()) times[index].push(await measure(run));
  }
  return times.map(median);
}

/** SQL for an integer below `count` that looks random, given a row number `i`. Each `salt` gives another sequence. */
export function scattered(count: number, salt: number): string {
  return `CAST((i * (i + ${salt}) % 1000000007 * ${48_271 + 7919 * salt} + i) % 2147483647 % ${count} AS INTEGER)`;
}
