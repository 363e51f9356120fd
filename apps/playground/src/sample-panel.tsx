import type { Database } from '@caraway/client';
import { useCallback, useEffect, useState } from 'react';
import { recall, remember } from './preferences.ts';
import { Problem } from './problem.tsx';
import { examples, loadSamples, samples } from './samples.ts';

type Loading = { kind: 'idle' | 'loading' } | { kind: 'failed'; error: unknown };

/** Loads the sample tables on the first visit, and offers queries on them. */
export function SamplePanel({ db, onExample }: { db: Database; onExample: (text: string) => void }) {
  const [loading, setLoading] = useState<Loading>({ kind: 'idle' });

  const load = useCallback(async () => {
    setLoading({ kind: 'loading' });
    try {
      await loadSamples(db);
      remember('sampled', 'yes');
      setLoading({ kind: 'idle' });
      // Someone who has begun to type, or has dropped a file, keeps their query.
      if (recall('text') === undefined) onExample(examples[0].text);
    } catch (error) {
      setLoading({ kind: 'failed', error });
    }
  }, [db, onExample]);

  useEffect(() => {
    if (!recall('sampled')) void load();
  }, [load]);

  return (
    <section aria-labelledby="examples">
      <h2 id="examples">Examples</h2>
      {loading.kind === 'failed' && <Problem title="The samples could not be loaded" error={loading.error} />}
      <ul>
        {examples.map(({ title, text }) => (
          <li key={title}>
            <button type="button" className="row" onClick={() => onExample(text)}>
              {title}
            </button>
          </li>
        ))}
      </ul>
      <p className="credit">
        Sample data:{' '}
        {samples.map(({ source }) => (
          <span key={source.name}>
            <a href={source.url}>{source.name}</a>,{' '}
          </span>
        ))}
        by way of <a href="https://github.com/vega/vega-datasets">vega-datasets</a>.{' '}
        <button type="button" className="link" onClick={load} disabled={loading.kind === 'loading'}>
          {loading.kind === 'loading' ? 'Loading…' : 'Load missing samples'}
        </button>
      </p>
    </section>
  );
}
