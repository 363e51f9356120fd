import { useEffect, useState } from 'react';

export interface Task<T> {
  /** The latest value, which is an earlier task's while `isPending`. */
  readonly value?: T;
  readonly error?: unknown;
  readonly isPending: boolean;
}

/** Runs `work`, and aborts it when another function takes its place or the component goes. */
export function useTask<T>(work: (signal: AbortSignal) => Promise<T>): Task<T> {
  const [outcome, setOutcome] = useState<{ work: unknown; value?: T; error?: unknown }>();
  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    work(signal).then(
      (value) => signal.aborted || setOutcome({ work, value }),
      (error) => signal.aborted || setOutcome({ work, error }),
    );
    return () => controller.abort();
  }, [work]);
  const isPending = outcome?.work !== work;
  return { value: outcome?.value, error: isPending ? undefined : outcome?.error, isPending };
}
