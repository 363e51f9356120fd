import { sql } from '@caraway/client';
import { type AggregateName, aggregates, type Measure, rowCount } from '../model/measure.ts';
import type { Source } from '../model/source.ts';
import { groupsBy, type View } from '../model/tile.ts';

export const kindLabels: Record<View['kind'], string> = {
  figure: 'Headline figure',
  series: 'Time series',
  histogram: 'Histogram',
  ranking: 'Ranked bars',
  rows: 'Detail table',
  sql: 'SQL query',
};

/** The view of another kind that keeps the most of `view`. Undefined when the table has no column for that kind. */
export function viewOfKind(kind: View['kind'], source: Source, view?: View): View | undefined {
  const measure = view && 'measure' in view ? view.measure : rowCount;
  switch (kind) {
    case 'figure':
      return { kind, measure };
    case 'series':
    case 'histogram':
    case 'ranking': {
      const column = keptColumn(
        source.columns.filter(groupsBy[kind]),
        view && 'column' in view ? view.column : undefined,
      );
      return column === undefined ? undefined : { kind, column, measure };
    }
    case 'rows':
      return { kind };
    case 'sql': {
      const group = sql.identifier(firstCategory(source)).text;
      return {
        kind,
        display: 'chart',
        text: `SELECT ${group}, count(*) AS n\nFROM filtered\nGROUP BY 1\nORDER BY 2 DESC\nLIMIT 10`,
      };
    }
  }
}

/** Undefined when the table has no column that the aggregate takes. */
export function measureWith(aggregate: AggregateName, source: Source, measure: Measure): Measure | undefined {
  const { accepts } = aggregates[aggregate];
  if (!accepts) return { aggregate };
  const column = keptColumn(source.columns.filter(accepts), measure.column);
  return column === undefined ? undefined : { aggregate, column };
}

export const firstCategory = ({ columns }: Source) =>
  (columns.find(({ type }) => type === 'VARCHAR') ?? columns[0]).name;

function keptColumn(columns: Source['columns'], name: string | undefined): string | undefined {
  return (columns.find((column) => column.name === name) ?? columns.at(0))?.name;
}
