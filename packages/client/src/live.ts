import type { RequestId, ResultSet } from '@caraway/engine/protocol';
import type { LiveOptions } from './api.ts';
import { type CarawayError, notify, sqlState } from './errors.ts';
import type { Link } from './link.ts';

export interface Subscription {
  readonly link: Link;
  readonly options: LiveOptions;
  /** Registers the query with the engine, and gives its text. */
  watch(request: RequestId): Promise<string>;
  deliver(result: ResultSet): void;
  /** Whether the app has closed the connection, which ends its live queries without an error. */
  isClosed(): boolean;
}

/** The connection, the worker or the database is gone, so asking again would fail again at once. */
const isFinal = ({ code }: CarawayError) => /^(08|57P)/.test(code) || code === sqlState.cancelled;

/** Asks for the next result only when the last is delivered, so results never queue up behind a slow page. */
export function subscribe({ link, options, watch, deliver, isClosed }: Subscription): () => void {
  const { signal, onError = console.error } = options;
  const request = link.newRequest();
  let stopped = signal?.aborted ?? false;
  const isWanted = () => !stopped && !isClosed();
  const report = (error: CarawayError) => isWanted() && notify(onError, error);

  function stop(): void {
    stopped = true;
    signal?.removeEventListener('abort', stop);
    link.cancel(request);
  }

  async function follow(): Promise<void> {
    const text = await watch(request);
    while (isWanted()) {
      await link.call('refresh', [request], text).then(
        (result) => isWanted() && notify(deliver, result),
        (error) => (isFinal(error) ? Promise.reject(error) : report(error)),
      );
    }
  }

  signal?.addEventListener('abort', stop);
  void follow().catch(report).finally(stop);
  return stop;
}
