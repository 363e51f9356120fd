import type { Database } from '@caraway/client';
import type { Span } from '@caraway/sql';
import { useEffect, useRef, useState } from 'react';
import { remember } from '../tabs/history.ts';
import { type Run, Session, type SessionStatus } from './session.ts';
import { summarize } from './summary.ts';

export type RunState = { readonly kind: 'idle' | 'running' } | { readonly kind: 'finished'; readonly run: Run };

interface Runner {
  readonly session: Session;
  readonly status: SessionStatus;
  readonly state: RunState;
  /** Cancels the run before it. */
  run(text: string, part: Span): Promise<Run>;
  cancel(): void;
}

export function useRunner(db: Database): Runner {
  const [session] = useState(() => new Session(db));
  const [state, setState] = useState<RunState>({ kind: 'idle' });
  const current = useRef<AbortController>(null);

  useEffect(
    () => () => {
      current.current?.abort();
      session.close();
    },
    [session],
  );

  async function run(text: string, part: Span): Promise<Run> {
    current.current?.abort();
    const controller = new AbortController();
    current.current = controller;
    setState({ kind: 'running' });
    const outcome = await session.run(text, part, controller.signal);
    remember(text.slice(part.start, part.end), summarize(outcome), outcome.ending.kind === 'failed');
    if (current.current === controller) setState({ kind: 'finished', run: outcome });
    return outcome;
  }

  return { session, status: session.status, state, run, cancel: () => current.current?.abort() };
}
