import { suggestChart } from '@caraway/app-shared/charts/chart-data.ts';
import { ResultChart } from '@caraway/app-shared/charts/result-chart.tsx';
import { cellText, numberText } from '@caraway/app-shared/format.ts';
import type { Result, Value } from '@caraway/client';
import { useMemo } from 'react';
import { useBoard, useTileQuery } from '../board/context.ts';
import { userQuery } from '../model/queries.ts';
import type { SqlView } from '../model/tile.ts';
import { DataTable } from './data-table.tsx';
import { NoRows, TileBody } from './tile-body.tsx';

const maxRows = 500;

export function SqlResult({ view: { text, display } }: { view: SqlView }) {
  const { source, filters } = useBoard();
  const query = useTileQuery<Value[]>(userQuery(source, filters, text), { exact: true, maxRows, maxFieldSize: 500 });
  return (
    <TileBody query={query}>
      {(result) => (
        <>
          {result.rows.length === 0 ? (
            <NoRows />
          ) : display === 'chart' ? (
            <Chart result={result} />
          ) : (
            <DataTable {...result} />
          )}
          {result.warnings.length > 0 && <footer>{result.warnings.join(' ')}</footer>}
        </>
      )}
    </TileBody>
  );
}

/** A single value is a headline figure, and a result with nothing to draw is a table. */
function Chart({ result }: { result: Result<Value[]> }) {
  const choice = useMemo(() => suggestChart(result), [result]);
  const { columns, rows } = result;
  if (rows.length === 1 && columns.length === 1) {
    const [[value]] = rows;
    return (
      <p className="figure">
        <strong>{typeof value === 'number' || typeof value === 'bigint' ? numberText(value) : cellText(value)}</strong>
      </p>
    );
  }
  if (!choice) return <DataTable {...result} />;
  return (
    <div className="chart">
      <ResultChart result={result} choice={choice} />
      <ol className="visually-hidden">
        {[...rows.entries()].map(([line, row]) => (
          <li key={line}>{`${cellText(row[choice.x])}: ${cellText(row[choice.y[0]])}`}</li>
        ))}
      </ol>
    </div>
  );
}
