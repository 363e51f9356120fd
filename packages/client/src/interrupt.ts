import type { StopOptions } from './api.ts';
import { CarawayError, invalidArgument, sqlState } from './errors.ts';

/** A longer delay overflows a timer, which then fires at once. */
const longestDelay = 2 ** 31 - 1;

/** A call's signal and time limit, as one event. */
export class Interrupt {
  /** Set once the call has been told to stop. */
  error?: CarawayError;
  /** Stops whatever the call is doing at present: waiting for its turn, or running. */
  onStop?: () => void;
  readonly #signal?: AbortSignal;
  readonly #timer?: ReturnType<typeof setTimeout>;

  constructor({ signal, timeout = 0 }: StopOptions = {}) {
    if (!(timeout >= 0)) throw invalidArgument('timeout must be a number of milliseconds that is not negative');
    this.#signal = signal;
    if (signal?.aborted) this.#onAbort();
    signal?.addEventListener('abort', this.#onAbort);
    if (timeout > 0 && timeout <= longestDelay) {
      this.#timer = setTimeout(() => this.#stop(`The statement timed out after ${timeout} ms`), timeout);
    }
  }

  check(): void {
    if (this.error) throw this.error;
  }

  /** The engine knows that it was cancelled, but not why. */
  explain(error: unknown): unknown {
    return error instanceof CarawayError && error.code === sqlState.cancelled ? (this.error ?? error) : error;
  }

  release(): void {
    clearTimeout(this.#timer);
    this.#signal?.removeEventListener('abort', this.#onAbort);
  }

  readonly #onAbort = () => this.#stop('The statement was cancelled', this.#signal?.reason);

  #stop(message: string, cause?: unknown): void {
    this.error ??= new CarawayError(sqlState.cancelled, message, { cause });
    this.onStop?.();
  }
}
