import type { Directory } from '../catalog/directory.ts';
import type { ResultSet } from '../protocol.ts';
import type { Context } from './context.ts';
import type { Command } from './parse.ts';
import type { Request } from './request.ts';
import { Session } from './session.ts';
import { runInContext } from './statements.ts';
import type { ReadSet } from './transaction.ts';

/** The least time between two results, which makes one run of a burst of commits even if the query is quick. */
const REST_MILLISECONDS = 30;

/** A live query: each `refresh` waits until a commit has changed something that the last run read. */
export class Watch {
  /** A session of its own, since a live query never sees the connection's uncommitted changes. */
  private readonly session: Session;
  private readonly unsubscribe: () => void;
  /** Absent before the first run, and after one that failed. */
  private last?: { readonly directory: Directory; readonly reads: ReadSet };
  private isDue = true;
  private rested?: Promise<void>;
  private wake?: () => void;

  constructor(
    { database, settings }: Session,
    private readonly request: Request,
    private readonly command: Command,
    private readonly maxRows?: number,
  ) {
    this.session = new Session(database, settings);
    this.unsubscribe = database.store.subscribe(() => {
      this.isDue = true;
      this.wake?.();
    });
  }

  async refresh(): Promise<ResultSet> {
    if (this.rested) await this.request.race(this.rested);
    for (;;) {
      if (!this.isDue) await this.request.race(new Promise<void>((resolve) => (this.wake = resolve)));
      this.isDue = false;
      const result = await this.session.read(this.request, (context) => this.runIfChanged(context));
      if (result) return result;
    }
  }

  async close(): Promise<void> {
    this.unsubscribe();
  }

  private async runIfChanged(context: Context): Promise<ResultSet | undefined> {
    const { database, directory, transaction } = context;
    if (this.last?.reads.isUnchanged(database, this.last.directory, directory)) return undefined;
    this.last = undefined;
    const result = await runInContext(context, this.command, this.maxRows);
    this.last = { directory, reads: transaction.reads };
    this.rested = new Promise((resolve) => setTimeout(resolve, REST_MILLISECONDS));
    return result;
  }
}
