import { DatabaseError } from '../../errors.ts';
import type { Peers, Unlock } from './peers.ts';
import type { LockOptions } from './store.ts';

/** `setTimeout` fires at once for anything longer. */
const MAX_TIMEOUT = 2 ** 31 - 1;

/** One store's waits for the writer's lock, which a time limit, a signal or the store's closing can end. */
export class WriterLock {
  private readonly waits = new Set<AbortController>();
  private closed?: DatabaseError;

  constructor(private readonly peers: Peers) {}

  async take({ timeout = Infinity, signal }: LockOptions): Promise<Unlock> {
    if (this.closed) throw this.closed;
    if (signal?.aborted) throw cancellation(signal.reason);
    // Even a free lock takes a moment to get, which must not count against a short timeout.
    const free = await this.peers.tryLockWriter();
    if (free) return free;

    const wait = new AbortController();
    const cancel = () => wait.abort(cancellation(signal?.reason));
    const timer = timeout <= MAX_TIMEOUT ? setTimeout(() => wait.abort(lockTimeout(timeout)), timeout) : undefined;
    if (this.closed) wait.abort(this.closed);
    if (signal?.aborted) cancel();
    signal?.addEventListener('abort', cancel);
    this.waits.add(wait);
    try {
      return await this.peers.lockWriter(wait.signal);
    } catch (error) {
      throw wait.signal.reason ?? error;
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener('abort', cancel);
      this.waits.delete(wait);
    }
  }

  /** Makes every wait, and every later one, fail with `reason`. */
  close(reason: DatabaseError): void {
    this.closed ??= reason;
    for (const wait of this.waits) wait.abort(reason);
  }
}

function cancellation(reason: unknown): DatabaseError {
  if (reason instanceof DatabaseError) return reason;
  return new DatabaseError('cancelled', 'The statement was cancelled while it waited for another writer');
}

function lockTimeout(timeout: number): DatabaseError {
  return new DatabaseError('lockTimeout', `Another connection is still writing after ${timeout} ms`, {
    hint: 'End its transaction, or raise lock_timeout.',
  });
}
