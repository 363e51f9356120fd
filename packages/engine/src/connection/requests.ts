import { DatabaseError } from '../errors.ts';
import type { Call, ConnectionId, RequestId } from '../protocol.ts';
import { Request } from './request.ts';

/** A stream or a watch: it outlives the call that opened it. */
export interface Lasting {
  close(): Promise<void>;
}

interface Entry {
  readonly connection: ConnectionId;
  readonly request: Request;
  running?: Promise<unknown>;
  lasting?: Lasting;
}

/** The requests that are running or can be resumed, so that they can be stopped. */
export class Requests {
  private readonly entries = new Map<RequestId, Entry>();

  /** Runs a call. It is forgotten afterwards, unless `work` hands something to `keep`. */
  start<Result>(
    call: Call,
    work: (request: Request, keep: (lasting: Lasting) => void) => Promise<Result>,
  ): Promise<Result> {
    const entry: Entry = { connection: call.connection, request: new Request() };
    this.entries.set(call.request, entry);
    const keep = (lasting: Lasting) => {
      entry.lasting = lasting;
    };
    return this.track(call.request, entry, () => work(entry.request, keep));
  }

  resume<Result>(id: RequestId, work: (lasting: Lasting) => Promise<Result>): Promise<Result> {
    const entry = this.entries.get(id);
    const lasting = entry?.lasting;
    if (!entry || !lasting) return Promise.reject(new DatabaseError('cancelled', 'The statement has ended'));
    return this.track(id, entry, () => work(lasting));
  }

  /** Ends a stream or a watch from within one of its own calls. */
  async finish(id: RequestId): Promise<void> {
    const lasting = this.entries.get(id)?.lasting;
    this.entries.delete(id);
    await lasting?.close();
  }

  /** Resolves once the request has let go of all that it held. */
  async stop(id: RequestId, reason?: DatabaseError): Promise<void> {
    const entry = this.entries.get(id);
    entry?.request.stop(reason);
    await Promise.allSettled([entry?.running]);
    await this.finish(id);
  }

  async stopAll(reason: DatabaseError, connection?: ConnectionId): Promise<void> {
    const chosen = [...this.entries].filter(([, entry]) => connection === undefined || entry.connection === connection);
    await Promise.all(chosen.map(([id]) => this.stop(id, reason)));
  }

  private async track<Result>(id: RequestId, entry: Entry, work: () => Promise<Result>): Promise<Result> {
    const running = work();
    entry.running = running;
    try {
      return await running;
    } catch (error) {
      throw isStackOverflow(error)
        ? new DatabaseError('tooComplex', 'The statement is too complex', { cause: error })
        : error;
    } finally {
      entry.running = undefined;
      if (!entry.lasting) this.entries.delete(id);
    }
  }
}

/** The parser bounds the depth of one statement, but views on views can be deeper. Firefox has its own error for it. */
function isStackOverflow(error: unknown): boolean {
  return (
    error instanceof Error && !(error instanceof DatabaseError) && /call stack|too much recursion/i.test(error.message)
  );
}
