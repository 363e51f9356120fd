type Outcome<T> = { readonly source: AsyncGenerator<T> } & (
  | { readonly step: IteratorResult<T> }
  | { readonly error: unknown }
);

/**
 * Yields the next item of whichever source has one, running up to `width` sources at once. A source is asked for
 * another item only when its last has been used. Closing, or a failure, closes every source that was started.
 */
export async function* interleave<T>(sources: readonly AsyncGenerator<T>[], width: number): AsyncGenerator<T> {
  const running = new Set<AsyncGenerator<T>>();
  const ready: Outcome<T>[] = [];
  let wake: (() => void) | undefined;
  let started = 0;
  const report = (outcome: Outcome<T>): void => {
    ready.push(outcome);
    wake?.();
  };
  const advance = (source: AsyncGenerator<T>): void => {
    running.add(source);
    source.next().then(
      (step) => report({ source, step }),
      (error) => report({ source, error }),
    );
  };
  try {
    while (running.size > 0 || started < sources.length) {
      while (running.size < width && started < sources.length) advance(sources[started++]);
      if (ready.length === 0) await new Promise<void>((resolve) => (wake = resolve));
      const outcome = ready.shift() as Outcome<T>;
      if ('error' in outcome) throw outcome.error;
      if (outcome.step.done) {
        running.delete(outcome.source);
      } else {
        yield outcome.step.value;
        advance(outcome.source);
      }
    }
  } finally {
    await Promise.allSettled(Array.from(running, (source) => source.return(undefined)));
  }
}
