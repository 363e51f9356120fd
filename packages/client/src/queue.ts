import { CarawayError, sqlState } from './errors.ts';
import type { Interrupt } from './interrupt.ts';

interface Waiter {
  start(): void;
  fail(error: unknown): void;
}

/** How long calls wait behind a transaction callback that is doing nothing, as a writer waits for a lock. */
const stallTimeout = 30_000;

/** Runs a connection's calls one at a time, in the order made. */
export class Queue {
  readonly #waiting = new Set<Waiter>();
  #busy = false;
  #turns = 0;

  async run<T>(work: () => Promise<T>, interrupt?: Interrupt): Promise<T> {
    interrupt?.check();
    if (this.#busy) await this.#wait(interrupt);
    this.#busy = true;
    this.#turns++;
    try {
      interrupt?.check();
      return await work();
    } finally {
      this.#handOver();
    }
  }

  /**
   * A transaction callback that awaits a call on its outer connection would wait for itself for ever. So while `inner`,
   * the transaction's queue, stays idle, the calls that wait here are failed. Returns a function that ends the watch.
   */
  failWhenStalled(inner: Queue): () => void {
    let turns = inner.#turns;
    let suspects: Waiter[] = [];
    const timer = setInterval(() => {
      if (!inner.#busy && inner.#turns === turns) for (const waiter of suspects) waiter.fail(stalled());
      turns = inner.#turns;
      suspects = [...this.#waiting];
    }, stallTimeout / 2);
    return () => clearInterval(timer);
  }

  #wait(interrupt?: Interrupt): Promise<void> {
    return new Promise((start, reject) => {
      const waiter: Waiter = { start, fail: (error) => this.#waiting.delete(waiter) && reject(error) };
      this.#waiting.add(waiter);
      if (interrupt) interrupt.onStop = () => waiter.fail(interrupt.error);
    });
  }

  #handOver(): void {
    const [next] = this.#waiting;
    this.#busy = this.#waiting.delete(next);
    next?.start();
  }
}

function stalled(): CarawayError {
  return new CarawayError(sqlState.lockTimeout, 'The call waited too long for a transaction on its connection', {
    hint: 'Inside transaction(async (tx) => …), make calls on tx. For work outside it, use db.connect().',
  });
}
