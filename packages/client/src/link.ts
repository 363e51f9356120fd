import type { Engine, Reply, RequestId, Served } from '@caraway/engine/protocol';
import { CarawayError, fromFailure, messageOf, sqlState } from './errors.ts';

/** The SDK's end of one engine. Comlink never settles a call whose worker has gone, so pending calls are kept here. */
export class Link {
  readonly #engine: Served;
  readonly #release: () => void;
  readonly #pending = new Set<(error: CarawayError) => void>();
  #ended?: CarawayError;
  #lastRequest = 0;

  constructor(engine: Served, release: () => void = () => {}) {
    this.#engine = engine;
    this.#release = release;
  }

  newRequest(): RequestId {
    return ++this.#lastRequest;
  }

  /** `text` is the SQL that an error's position refers to. */
  async call<Method extends keyof Engine>(
    method: Method,
    parameters: Parameters<Engine[Method]>,
    text?: string,
  ): Promise<Awaited<ReturnType<Engine[Method]>>> {
    const reply: Reply<Awaited<ReturnType<Engine[Method]>>> = await this.guard(() =>
      this.#engine[method](...parameters),
    );
    if (reply.ok) return reply.value;
    throw fromFailure(reply.failure, text);
  }

  /** Waits for something that only the engine can settle, or for the end of the link. */
  guard<T>(send: () => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.#ended) throw this.#ended;
      const answer = send();
      this.#pending.add(reject);
      answer.then(resolve, (cause) => reject(unsendable(cause))).finally(() => this.#pending.delete(reject));
    });
  }

  /** A link that has ended has nothing left to cancel, so this cannot fail. */
  cancel(request: RequestId): void {
    this.call('cancel', [request]).catch(() => {});
  }

  /** Rejects every pending and later call with `error`. */
  end(error: CarawayError): void {
    if (this.#ended) return;
    this.#ended = error;
    for (const reject of this.#pending) reject(error);
    this.#pending.clear();
    this.#release();
  }
}

function unsendable(cause: unknown): CarawayError {
  return new CarawayError(sqlState.invalidArgument, `The call could not be sent: ${messageOf(cause)}`, { cause });
}

export function closedError(what: string): CarawayError {
  return new CarawayError(sqlState.closed, `The ${what} is closed`);
}
