import type { Served } from '@caraway/engine/protocol';
import { type Endpoint, wrap } from 'comlink';
import type { WorkerLike } from './api.ts';
import { CarawayError, messageOf, sqlState } from './errors.ts';
import { Link } from './link.ts';

export interface Handshake {
  /** Gives the name of a Web Lock that the worker holds until it dies, where there are Web Locks. */
  hello(): Promise<string | undefined>;
}

const helloInterval = 100;
const helloTimeout = 30_000;

export function cannotStart(cause: unknown): CarawayError {
  return new CarawayError(sqlState.cannotStart, `The database worker did not start: ${messageOf(cause)}`, {
    cause,
    hint: "Serve Caraway's files from the page's own origin, and allow them in the Content-Security-Policy: script-src 'self' 'wasm-unsafe-eval', and worker-src 'self' if it is set.",
  });
}

function workerLost(reason: string): CarawayError {
  return new CarawayError(sqlState.workerLost, `The database worker stopped: ${reason}`, {
    hint: 'Open the database again. A named database keeps everything that was committed.',
  });
}

/** Waits until the worker answers, and from then on ends the link if the worker dies. */
export async function linkToWorker(worker: WorkerLike): Promise<Link> {
  const remote = wrap(worker as Endpoint) as unknown as Served & Handshake;
  const link = new Link(remote, () => (worker.terminate ? worker.terminate() : worker.close?.()));
  let failure: (reason: string) => CarawayError = cannotStart;
  const endOn = (type: string, reason: string) =>
    worker.addEventListener(type, (event) => link.end(failure((event as ErrorEvent).message || reason)));
  endOn('error', 'its script could not be loaded');
  endOn('messageerror', 'one of its messages could not be read');
  endOn('close', 'its port was closed');

  const lock = await greet(remote, link);
  failure = workerLost;
  // No event tells of a worker that was terminated or killed, but its locks are released.
  if (lock) void navigator.locks.request(lock, () => link.end(workerLost('it was terminated')));
  return link;
}

/** A call that arrives before the worker's entry has called `serve` is lost, so this one is repeated. */
async function greet(remote: Handshake, link: Link): Promise<string | undefined> {
  const silent = 'it does not answer. A custom entry must call serve() from caraway/worker';
  const deadline = setTimeout(() => link.end(cannotStart(silent)), helloTimeout);
  let repeat: ReturnType<typeof setInterval> | undefined;
  try {
    return await link.guard(
      () =>
        new Promise((resolve, reject) => {
          const hello = () => remote.hello().then(resolve, reject);
          repeat = setInterval(hello, helloInterval);
          void hello();
        }),
    );
  } finally {
    clearTimeout(deadline);
    clearInterval(repeat);
  }
}
