import { describeError, type Engine } from '../engines/engine.ts';

export interface SuiteOptions {
  readonly folder: string;
  /** Selects queries or files by name. */
  readonly filter?: string;
  /** Of a very large corpus, run one query in this many. */
  readonly every: number;
  /** Opens the engine under test. */
  readonly open: () => Promise<Engine>;
}

export interface Problem {
  readonly place: string;
  readonly reason: string;
  readonly sql?: string;
}

/** The count of a suite's cases, and what went wrong in them. */
export class Tally {
  total = 0;
  readonly failures: Problem[] = [];
  /** Cases that count neither way. */
  readonly setAside: Problem[] = [];

  /** Counts one case. `judge` says what is wrong, if anything is, or throws. */
  async check(place: string, judge: () => Promise<string | undefined>, sql?: string): Promise<void> {
    this.total++;
    const reason = await judge().then((difference) => difference && `wrong answer: ${difference}`, describeError);
    if (reason) this.failures.push({ place, reason, sql });
  }

  get share(): number {
    return this.total === 0 ? 0 : 1 - this.failures.length / this.total;
  }
}

export interface Suite {
  /** The share of its cases that must pass. */
  readonly threshold: number;
  /** Where its files are under the root, if not in a folder of its own name. */
  readonly folder?: string;
  run(options: SuiteOptions, tally: Tally): Promise<void>;
}
