import type { Database, Result, Value } from '@caraway/client';
import { useCallback, useRef, useState } from 'react';

export type Table = Result<Value[]>;

export type RunState =
  | { readonly kind: 'idle' | 'running' | 'cancelled' }
  | { readonly kind: 'done'; readonly results: Table[]; readonly milliseconds: number }
  | { readonly kind: 'failed'; readonly text: string; readonly error: unknown };

const maxRows = 100_000;

/** Runs scripts. The newest run wins: starting one cancels the one before. */
export function useRunner(db: Database): { state: RunState; run(text: string): void; cancel(): void } {
  const [state, setState] = useState<RunState>({ kind: 'idle' });
  const current = useRef<AbortController>(null);

  const run = useCallback(
    async (text: string) => {
      current.current?.abort();
      const controller = new AbortController();
      current.current = controller;
      setState({ kind: 'running' });
      const outcome = await execute(db, text, controller.signal);
      if (current.current === controller) setState(outcome);
    },
    [db],
  );

  return { state, run, cancel: () => current.current?.abort() };
}

async function execute(db: Database, text: string, signal: AbortSignal): Promise<RunState> {
  const start = performance.now();
  try {
    const results = await db.exec(text, { rowMode: 'array', exact: true, maxRows, signal });
    return { kind: 'done', results: results as unknown as Table[], milliseconds: performance.now() - start };
  } catch (error) {
    return signal.aborted ? { kind: 'cancelled' } : { kind: 'failed', text, error };
  }
}
