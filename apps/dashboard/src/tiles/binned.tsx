import { PlotFigure, type Size } from '@caraway/app-shared/charts/plot-figure.tsx';
import { useCallback, useMemo } from 'react';
import { useBoard, useTileQuery } from '../board/context.ts';
import { type Bins, filterOf, numberBins, spanOf } from '../model/bins.ts';
import { type Amount, aggregates, amountText } from '../model/measure.ts';
import { binnedQuery, periodQuery, spreadQuery } from '../model/queries.ts';
import { isInteger, type SourceColumn, spoken } from '../model/source.ts';
import type { GroupedView } from '../model/tile.ts';
import { timeBins } from '../model/time-bins.ts';
import { binnedPlot, margins } from './binned-plot.ts';
import { Brush } from './brush.tsx';
import { NoRows, TileBody } from './tile-body.tsx';

interface ChartProps {
  view: GroupedView;
  column: SourceColumn;
}

export function Histogram({ view, column }: ChartProps) {
  const query = useTileQuery<number[]>(spreadQuery(useBoard().source, column));
  const bins = useMemo(() => {
    const [rows, min, max, mean, deviation] = query.result?.rows[0] ?? [];
    return rows > 0 && numberBins(column.name, isInteger(column), { rows, min, max, mean, deviation }, view);
  }, [query.result, column, view]);
  return bins ? (
    <Binned key={bins.step} view={view} column={column} bins={bins} />
  ) : (
    <TileBody query={query}>{NoRows}</TileBody>
  );
}

export function TimeSeries({ view, column }: ChartProps) {
  const query = useTileQuery<number[]>(periodQuery(useBoard().source, column));
  const bins = useMemo(() => {
    const [distinct, earliest, latest] = query.result?.rows[0] ?? [];
    return distinct > 0 && timeBins(column.name, column.type === 'DATE', { distinct, earliest, latest });
  }, [query.result, column]);
  return bins ? (
    <Binned key={bins.step} view={view} column={column} bins={bins} />
  ) : (
    <TileBody query={query}>{NoRows}</TileBody>
  );
}

type Row = [key: unknown, amount: Amount];

function Binned({ view, column, bins }: ChartProps & { bins: Bins }) {
  const { source, filters } = useBoard();
  const query = useTileQuery<Row>(binnedQuery(source, filters, column, bins, view.measure));
  return <TileBody query={query}>{({ rows }) => <BrushedChart view={view} bins={bins} rows={rows} />}</TileBody>;
}

function BrushedChart({ view: { kind, column, measure }, bins, rows }: { view: GroupedView; bins: Bins; rows: Row[] }) {
  const { filters, setFilter } = useBoard();
  const amounts = useMemo(() => {
    const found = new Map(rows.map(([key, amount]) => [bins.indexOf(key), amount]));
    return bins.edges
      .slice(1)
      .map((_, index) => found.get(index) ?? (aggregates[measure.aggregate].startsAtZero ? 0 : null));
  }, [rows, bins, measure]);
  const readings = useMemo(
    () => amounts.map((amount, index) => `${bins.label([index, index])}: ${amountText(amount, measure)}`),
    [amounts, bins, measure],
  );
  const options = useCallback(
    (size: Size) => binnedPlot(kind === 'series', bins, amounts, size),
    [kind, bins, amounts],
  );
  const filter = filters.get(column);

  if (rows.length === 0) return <NoRows />;
  return (
    <div className="chart">
      <PlotFigure options={options} />
      <Brush
        name={spoken(column)}
        bins={bins}
        readings={readings}
        inset={margins}
        span={filter?.kind === 'range' ? spanOf(bins, filter) : undefined}
        onChange={(span) => setFilter(column, span && filterOf(bins, span))}
      />
      <ol className="visually-hidden">
        {readings.map((reading) => (
          <li key={reading}>{reading}</li>
        ))}
      </ol>
    </div>
  );
}
