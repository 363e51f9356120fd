import { DatabaseError } from '../errors.ts';
import { Scheduler } from '../exec/scheduler.ts';

/** One call from the SDK, which can be stopped. A stream or a watch is one request for as long as it lasts. */
export class Request {
  private readonly controller = new AbortController();
  readonly signal = this.controller.signal;
  private readonly scheduler = new Scheduler(this.signal);

  /** For any long loop: gives way to other tasks now and then, and throws once the request is stopped. */
  readonly pause = (): Promise<void> | undefined => this.scheduler.due();

  stop(reason = new DatabaseError('cancelled', 'The statement was cancelled')): void {
    this.controller.abort(reason);
  }

  /** Waits for something that knows nothing of cancelling. */
  race<Result>(promise: Promise<Result>): Promise<Result> {
    const { signal } = this;
    return new Promise((resolve, reject) => {
      const abort = () => reject(signal.reason);
      if (signal.aborted) abort();
      signal.addEventListener('abort', abort);
      promise.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
    });
  }
}
