import { CarawayError, type Column, type Connection, type Database, type Value } from '@caraway/client';
import { parseStatement, positionOf, type Span, type Statement } from '@caraway/sql';
import { splitScript } from '../editor/statements.ts';

export interface Table {
  readonly columns: Column[];
  readonly rows: Value[][];
}

/** What one statement gave. A write has no columns, unless it has RETURNING. */
export interface Answer extends Table {
  readonly text: string;
  readonly kind: Statement['kind'];
  readonly changed: number;
  readonly warnings: readonly string[];
  /** Whether the query has more rows than were fetched. */
  readonly isCut: boolean;
}

/** The statements that finished, and what stopped the rest. */
export interface Run {
  readonly answers: readonly Answer[];
  readonly milliseconds: number;
  readonly ending: { readonly kind: 'done' | 'cancelled' } | { readonly kind: 'failed'; readonly error: unknown };
}

/** What a connection remembers from one run to the next, and the user should be reminded of. */
export interface SessionStatus {
  readonly inTransaction: boolean;
  readonly label: string;
}

/** They keep a careless `SELECT *` from filling the page's memory. */
const mostRows = 2_000_000;
const mostCells = 24_000_000;

const asShown = { rowMode: 'array', exact: true } as const;

/** A query tab's own connection, so that its transaction and settings affect nothing else on the page. */
export class Session {
  status: SessionStatus = { inTransaction: false, label: '' };
  #connection?: Promise<Connection>;
  #lastRun: Promise<unknown> = Promise.resolve();

  constructor(private readonly db: Database) {}

  connection(): Promise<Connection> {
    this.#connection ??= this.db.connect();
    return this.#connection;
  }

  /** Rolls back what is open. */
  close(): void {
    this.#connection?.then((connection) => connection.close()).catch(() => {});
  }

  /** Runs the statements in a part of `text`, after any earlier run. An error's position is in the whole text. */
  run(text: string, part: Span, signal?: AbortSignal): Promise<Run> {
    const run = this.#lastRun.then(() => this.#runScript(text, part, signal));
    this.#lastRun = run;
    return run;
  }

  async #runScript(text: string, part: Span, signal?: AbortSignal): Promise<Run> {
    const script = text.slice(part.start, part.end);
    const answers: Answer[] = [];
    const began = performance.now();
    const finish = (ending: Run['ending']): Run => ({ answers, ending, milliseconds: performance.now() - began });
    let offset = 0;
    try {
      for (const { start, end } of splitScript(script)) {
        offset = part.start + start;
        answers.push(await this.#runStatement(script.slice(start, end), signal));
      }
      return finish({ kind: 'done' });
    } catch (error) {
      return finish(signal?.aborted ? { kind: 'cancelled' } : { kind: 'failed', error: placed(error, text, offset) });
    }
  }

  async #runStatement(text: string, signal?: AbortSignal): Promise<Answer> {
    const connection = await this.connection();
    const statement = parsed(text);
    if (statement?.kind === 'query') return fetchRows(connection, text, signal);
    const inTransaction = statement?.kind === 'transaction' ? statement.action === 'begin' : this.status.inTransaction;
    const { columns, rows, rowCount, warnings } = await connection
      .query<Value[]>(text, [], { ...asShown, signal })
      .catch((error) => {
        // A commit that fails has rolled back, unless it was cancelled before it began.
        if (!inTransaction && !signal?.aborted) this.status = { ...this.status, inTransaction };
        throw error;
      });
    const kind = statement?.kind ?? 'query';
    this.status = { inTransaction, label: kind === 'set' ? await labelOf(connection) : this.status.label };
    const changed = columns.length === 0 || isWrite(kind) ? rowCount : 0;
    return { text, kind, columns, rows, changed, warnings, isCut: false };
  }
}

export const isWrite = (kind: Statement['kind']) => ['insert', 'update', 'delete', 'merge'].includes(kind);

/** Bad SQL is left for the database to report. */
function parsed(text: string): Statement | undefined {
  try {
    return parseStatement(text);
  } catch {
    return undefined;
  }
}

async function labelOf(connection: Connection): Promise<string> {
  const { rows } = await connection.query<string[]>('SHOW label', [], asShown);
  return rows[0][0];
}

/** In batches, so that the page answers while a million rows arrive. */
async function fetchRows(connection: Connection, text: string, signal?: AbortSignal): Promise<Answer> {
  const answer = { text, kind: 'query', changed: 0, rows: [] as Value[][], warnings: [] as string[] } as const;
  let columns: Column[] = [];
  for await (const batch of connection.stream<Value[]>(text, [], { ...asShown, signal, fetchSize: 16_384 })) {
    columns = batch.columns;
    answer.warnings.push(...batch.warnings);
    const room = Math.min(mostRows, Math.floor(mostCells / columns.length)) - answer.rows.length;
    answer.rows.push(...batch.rows.slice(0, room));
    if (batch.rows.length > room) return { ...answer, columns, isCut: true };
  }
  return { ...answer, columns, isCut: false };
}

function placed(error: unknown, text: string, offset: number): unknown {
  if (!(error instanceof CarawayError && error.position)) return error;
  const position = positionOf(text, { start: offset + error.position.start, end: offset + error.position.end });
  return new CarawayError(error.code, error.message, { hint: error.hint, position });
}
