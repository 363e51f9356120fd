const SLICE_MILLISECONDS = 20;

/** Lets queued messages in. A timer would do so too, but browsers delay timers by up to a second. */
function nextTask(): Promise<void> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(undefined);
  });
}

/** Cuts long work into slices, so that a cancel request and other connections get through. */
export class Scheduler {
  private deadline = performance.now() + SLICE_MILLISECONDS;

  constructor(private readonly signal: AbortSignal) {}

  /** Returns a promise to wait for when the slice is over. Throws the signal's reason once it has aborted. */
  due(): Promise<void> | undefined {
    this.signal.throwIfAborted();
    return performance.now() < this.deadline ? undefined : this.pause();
  }

  private async pause(): Promise<void> {
    await nextTask();
    this.deadline = performance.now() + SLICE_MILLISECONDS;
    this.signal.throwIfAborted();
  }
}
