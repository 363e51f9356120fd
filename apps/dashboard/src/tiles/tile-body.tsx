import { Problem } from '@caraway/app-shared/problem.tsx';
import type { Result } from '@caraway/client';
import type { LiveQuery } from '@caraway/client/react';
import type { ReactNode } from 'react';

interface TileBodyProps<Row> {
  query: LiveQuery<Row>;
  children(result: Result<Row>): ReactNode;
}

/** A query's error, a placeholder before its first answer, or its latest answer, which fades if a newer one is slow. */
export function TileBody<Row>({ query: { result, error, loading }, children }: TileBodyProps<Row>) {
  if (error) return <Problem title="The query failed" error={error} showsPlace={false} />;
  return (
    <div className={result ? 'tile-body' : 'tile-body placeholder'} aria-busy={loading}>
      {result && children(result)}
    </div>
  );
}

export const NoRows = () => <p className="no-rows">No rows to show</p>;
