/** Counts the queries under way, and times each burst of them from the latest change to the last answer. */
export class Activity {
  private running = 0;
  private started = 0;
  private milliseconds: number | undefined;
  private readonly listeners = new Set<() => void>();

  /** Gives the function to call when the query has answered or is no longer wanted. */
  begin(): () => void {
    if (this.running++ === 0) this.restart();
    this.publish(undefined);
    return () => {
      if (--this.running === 0) this.publish(performance.now() - this.started);
    };
  }

  /** Starts the clock again, for a change that replaces the queries under way. */
  restart(): void {
    this.started = performance.now();
  }

  readonly subscribe = (listener: () => void): (() => void) => {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  };

  /** Undefined while queries are under way. */
  readonly lastDuration = (): number | undefined => this.milliseconds;

  private publish(milliseconds: number | undefined): void {
    this.milliseconds = milliseconds;
    for (const listener of this.listeners) listener();
  }
}
