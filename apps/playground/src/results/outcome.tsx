import { count, duration } from '../format.ts';
import { Problem } from '../problem.tsx';
import { Grid } from './grid.tsx';
import type { RunState, Table } from './use-runner.ts';

export function Outcome({ state }: { state: RunState }) {
  return (
    <section className="outcome" aria-label="Result" aria-busy={state.kind === 'running'}>
      <p className="summary" role="status">
        {summary(state)}
      </p>
      {state.kind === 'idle' && <p className="empty">Run a query, or drop a CSV file anywhere on this page.</p>}
      {state.kind === 'failed' && <Problem title="Error" error={state.error} />}
      {state.kind === 'done' && <Results results={state.results} />}
    </section>
  );
}

function summary(state: RunState): string {
  if (state.kind === 'running') return 'Running…';
  if (state.kind === 'cancelled') return 'Cancelled';
  if (state.kind !== 'done') return '';
  const { results, milliseconds } = state;
  const table = lastTable(results);
  const changed = results.reduce((total, { columns, rowCount }) => total + (columns.length > 0 ? 0 : rowCount), 0);
  return [
    results.length !== 1 && count(results.length, 'statement'),
    changed > 0 && `${count(changed, 'row')} changed`,
    table && count(table.rows.length, 'row'),
    duration(milliseconds),
  ]
    .filter(Boolean)
    .join(' · ');
}

const lastTable = (results: Table[]) => results.findLast(({ columns }) => columns.length > 0);

function Results({ results }: { results: Table[] }) {
  const table = lastTable(results);
  return (
    <>
      {[...new Set(results.flatMap(({ warnings }) => warnings))].map((warning) => (
        <p key={warning} className="warning">
          {warning}
        </p>
      ))}
      {table ? <Grid table={table} /> : <p className="empty">Done.</p>}
    </>
  );
}
