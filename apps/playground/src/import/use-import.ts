import { withOwnConnection } from '@caraway/app-shared/loading.ts';
import type { Database, ImportOptions, ImportResult } from '@caraway/client';
import { useEffect, useRef, useState } from 'react';

export type ImportState =
  | { readonly kind: 'choosing'; readonly error?: unknown }
  | { readonly kind: 'loading'; readonly fraction: number; readonly rows: number }
  | { readonly kind: 'done'; readonly result: ImportResult };

interface Import {
  readonly state: ImportState;
  /** Gives undefined if nothing was loaded. */
  start(table: string, options: ImportOptions): Promise<ImportResult | undefined>;
  stop(): void;
}

/** The import is stopped if its component goes. */
export function useImport(db: Database, file: File): Import {
  const [state, setState] = useState<ImportState>({ kind: 'choosing' });
  const current = useRef<AbortController>(null);
  useEffect(() => () => current.current?.abort(), []);

  async function start(table: string, options: ImportOptions) {
    current.current = new AbortController();
    const { signal } = current.current;
    setState({ kind: 'loading', fraction: 0, rows: 0 });
    try {
      // With its schema, so that a dot in the name is never taken for the end of another.
      const result = await withOwnConnection(db, (connection) =>
        connection.import(`main.${table}`, file, {
          ...options,
          signal,
          onProgress: ({ bytes, rows }) =>
            setState((now) => (now.kind === 'loading' ? { ...now, fraction: bytes / (file.size || 1), rows } : now)),
        }),
      );
      setState({ kind: 'done', result });
      return result;
    } catch (error) {
      setState({ kind: 'choosing', error: signal.aborted ? undefined : error });
      return undefined;
    }
  }

  return { state, start, stop: () => current.current?.abort() };
}
