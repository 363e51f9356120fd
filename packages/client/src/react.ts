import { useEffect, useRef, useState } from 'react';
import type { Connection, DefaultRow, Params, QueryText, Result, ResultOptions } from './api.ts';
import type { CarawayError } from './errors.ts';

export interface LiveQuery<Row> {
  /** The latest result. While a changed query is loading, it is still the last one's. */
  result?: Result<Row>;
  error?: CarawayError;
  loading: boolean;
}

interface Outcome<Row> extends Omit<LiveQuery<Row>, 'loading'> {
  db: Connection;
  key: string;
}

/**
 * Renders again whenever a commit changes what the query reads. `db` may be undefined while it opens.
 * @example
 * const { result } = useLiveQuery(db, sql`SELECT count(*) AS n FROM sales WHERE year = ${year}`);
 */
export function useLiveQuery<Row = DefaultRow>(
  db: Connection | undefined,
  text: QueryText,
  params?: Params,
  options?: ResultOptions,
): LiveQuery<Row> {
  const [outcome, setOutcome] = useState<Outcome<Row>>();
  // Each render makes new arrays and fragments, so the subscription follows their contents.
  const query = useStable({ text, params, options });
  useEffect(() => {
    const { key, value } = query;
    return db?.live<Row>(value.text, value.params, (result) => setOutcome({ db, key, result }), {
      ...value.options,
      onError: (error) => setOutcome({ db, key, error }),
    });
  }, [db, query]);
  const isCurrent = outcome !== undefined && outcome.db === db && outcome.key === query.key;
  return { result: outcome?.result, error: isCurrent ? outcome.error : undefined, loading: !isCurrent };
}

function useStable<T>(value: T): { key: string; value: T } {
  const key = JSON.stringify(value, tagged);
  const stable = useRef({ key, value });
  if (stable.current.key !== key) stable.current = { key, value };
  return stable.current;
}

/** Keeps apart what JSON would confuse or refuse: a Date and its string, NaN and null, and bigints. */
function tagged(this: Record<string, unknown>, key: string, value: unknown): unknown {
  if (value instanceof ArrayBuffer) return new Uint8Array(value);
  return typeof value === 'object' ? value : `${typeof this[key]} ${String(value)}`;
}
