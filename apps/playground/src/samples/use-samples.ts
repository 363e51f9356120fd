import { withOwnConnection } from '@caraway/app-shared/loading.ts';
import type { Database } from '@caraway/client';
import { useCallback, useEffect, useEffectEvent, useState } from 'react';
import { Stored } from '../stored.ts';
import { loadSample, samples } from './samples.ts';

export interface Samples {
  readonly isLoading: boolean;
  readonly error?: unknown;
  load(): void;
}

/** So that a sample that was dropped does not come back by itself. */
const wereLoaded = new Stored('sampled', false, (value) => typeof value === 'boolean');

/** Loads the sample tables on the first visit, and then calls `onFirstLoad`. */
export function useSamples(db: Database, onFirstLoad: () => void): Samples {
  const [state, setState] = useState<Omit<Samples, 'load'>>({ isLoading: !wereLoaded.get() });
  const loaded = useEffectEvent(onFirstLoad);

  const load = useCallback(async () => {
    setState({ isLoading: true });
    try {
      await withOwnConnection(db, (connection) => Promise.all(samples.map((sample) => loadSample(connection, sample))));
      wereLoaded.set(true);
      setState({ isLoading: false });
    } catch (error) {
      setState({ isLoading: false, error });
    }
  }, [db]);

  useEffect(() => {
    if (!wereLoaded.get()) void load().then(() => wereLoaded.get() && loaded());
  }, [load]);

  return { ...state, load };
}
