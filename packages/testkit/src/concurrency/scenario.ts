import type { Row } from '../engines/engine.ts';

/** What a command must give. With neither, it only has to succeed. */
export interface Expectation {
  readonly rows?: readonly Row[];
  /** A SQLSTATE, or 'any'. */
  readonly error?: string;
}

export type Command =
  | ({ readonly kind: 'sql'; readonly sql: string; readonly timeout?: number } & Expectation)
  | ({ readonly kind: 'fetch' } & Expectation)
  | { readonly kind: 'prepare'; readonly sql: string }
  | { readonly kind: 'close' }
  | { readonly kind: 'sync' }
  | { readonly kind: 'sleep'; readonly milliseconds: number };

/** Threads that run at once, each on a connection of its own, after the setup and before the cleanup. */
export interface Scenario {
  readonly setup: readonly Command[];
  readonly threads: ReadonlyMap<string, readonly Command[]>;
  readonly cleanup: readonly Command[];
}

export const sync: Command = { kind: 'sync' };

export function statement(sql: string, options: Expectation & { timeout?: number } = {}): Command {
  return { kind: 'sql', sql, ...options };
}

export const begin = statement('BEGIN');
export const commit = statement('COMMIT');
export const rollback = statement('ROLLBACK');
export const explain = (sql: string) => statement(`EXPLAIN ${sql}`);

/** Builds a scenario in code. Commands of one order run at once, and all finish before any of a higher order begins. */
export class CommandGenerator {
  private readonly entries: { thread: string; order: number; command: Command }[] = [];

  constructor(
    private readonly setup: readonly Command[] = [],
    private readonly cleanup: readonly Command[] = [],
  ) {}

  add(thread: string, order: number, ...commands: Command[]): this {
    for (const command of commands) this.entries.push({ thread, order, command });
    return this;
  }

  build(): Scenario {
    const orders = [...new Set(this.entries.map(({ order }) => order))].sort((left, right) => left - right);
    const commandsOf = (name: string) =>
      orders.flatMap((step) => {
        const own = this.entries.filter(({ thread, order }) => thread === name && order === step);
        return [sync, ...own.map(({ command }) => command)];
      });
    const names = new Set(this.entries.map(({ thread }) => thread));
    const threads = new Map([...names].map((name) => [name, commandsOf(name)]));
    return { setup: this.setup, threads, cleanup: this.cleanup };
  }
}
