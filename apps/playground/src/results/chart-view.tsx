import { type ChartChoice, type ChartKind, seriesColors, suggestChart } from '@caraway/app-shared/charts/chart-data.ts';
import { isNumeric } from '@caraway/app-shared/format.ts';
import { Problem } from '@caraway/app-shared/problem.tsx';
import { useMemo, useState } from 'react';
import { Placeholder } from '../placeholder.tsx';
import type { Table } from '../query/session.ts';
import { useTask } from '../use-task.ts';

const mostRows = 5000;
const kinds: Record<ChartKind, string> = { bars: 'Bars', line: 'Line', dots: 'Dots' };

/** The plotting library is as large as the rest of the page, so it comes with the first chart. */
const loadCharts = () => import('@caraway/app-shared/charts/result-chart.tsx');

export function ChartView({ table }: { table: Table }) {
  const { columns } = table;
  const result = useMemo(() => ({ columns: table.columns, rows: table.rows.slice(0, mostRows) }), [table]);
  const [choice, setChoice] = useState(() => suggestChart(result));
  const { value: charts, error } = useTask(loadCharts);

  if (!choice || result.rows.length === 0) {
    return (
      <Placeholder title="Nothing to chart">A chart needs rows, a column of numbers and one other column.</Placeholder>
    );
  }
  if (error) return <Problem title="The charts could not be downloaded" error={error} />;
  const names = choice.y.map((y) => columns[y].name).join(', ');
  return (
    <div className="chart-view">
      <ChartControls table={table} choice={choice} onChange={setChoice} />
      <div className="chart" role="img" aria-label={`${kinds[choice.kind]} of ${names} by ${columns[choice.x].name}`}>
        {charts && <charts.ResultChart result={result} choice={choice} />}
      </div>
      {table.rows.length > mostRows && (
        <p className="warning">Only the first {mostRows.toLocaleString('en')} rows are drawn. Group them to see all.</p>
      )}
    </div>
  );
}

function ChartControls({
  table,
  choice,
  onChange,
}: {
  table: Table;
  choice: ChartChoice;
  onChange(choice: ChartChoice): void;
}) {
  const columns = table.columns.map((column, index) => ({ ...column, index }));
  function toggle(index: number) {
    const y = choice.y.includes(index) ? choice.y.filter((other) => other !== index) : [...choice.y, index];
    if (y.length > 0) onChange({ ...choice, y });
  }
  return (
    <div className="chart-controls">
      <select
        aria-label="Kind of chart"
        value={choice.kind}
        onChange={({ target }) => onChange({ ...choice, kind: target.value as ChartKind })}
      >
        {Object.entries(kinds).map(([kind, name]) => (
          <option key={kind} value={kind}>
            {name}
          </option>
        ))}
      </select>
      <label>
        <span className="muted">by</span>
        <select value={choice.x} onChange={({ target }) => onChange({ ...choice, x: target.selectedIndex })}>
          {columns.map(({ name, index }) => (
            <option key={index} value={index}>
              {name}
            </option>
          ))}
        </select>
      </label>
      {columns
        .filter(({ type, index }) => isNumeric(type) && (index !== choice.x || choice.y.includes(index)))
        .map(({ name, index }) => (
          <label key={index} style={{ accentColor: seriesColors[choice.y.indexOf(index) % seriesColors.length] }}>
            <input type="checkbox" checked={choice.y.includes(index)} onChange={() => toggle(index)} />
            {name}
          </label>
        ))}
    </div>
  );
}
