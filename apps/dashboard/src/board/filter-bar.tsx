import { count, duration, numberText } from '@caraway/app-shared/format.ts';
import { Icon } from '@caraway/app-shared/icon.tsx';
import { useSyncExternalStore } from 'react';
import { filterLabel } from '../model/filters.ts';
import { rowCount } from '../model/measure.ts';
import { figureQuery } from '../model/queries.ts';
import { capitalized, findColumn, spoken } from '../model/source.ts';
import { useBoard, useTileQuery } from './context.ts';

/** The filters in force, each a button that removes it, and how many rows pass them. */
export function FilterBar() {
  const { source, filters, setFilter } = useBoard();
  const active = [...filters].filter(([column]) => findColumn(source, column));

  function clearAll(): void {
    for (const column of filters.keys()) setFilter(column, undefined);
  }

  return (
    <section className="filter-bar" aria-label="Filters">
      <div className="chips">
        {active.length === 0 && <p className="muted">Drag across a chart or click a bar to filter.</p>}
        {active.map(([column, filter]) => (
          <button
            key={column}
            type="button"
            className="chip"
            title="Remove this filter"
            onClick={() => setFilter(column, undefined)}
          >
            <span>
              {capitalized(spoken(column))} <strong>{filterLabel(filter, findColumn(source, column)?.type)}</strong>
            </span>
            <Icon name="close" />
          </button>
        ))}
        {active.length > 1 && (
          <button type="button" className="link" onClick={clearAll}>
            Clear all
          </button>
        )}
      </div>
      <Tally isFiltered={active.length > 0} />
    </section>
  );
}

function Tally({ isFiltered }: { isFiltered: boolean }) {
  const { source, filters, activity } = useBoard();
  const passing = useTileQuery<[number]>(figureQuery(source, filters, rowCount)).result?.rows[0][0];
  const total = useTileQuery<[number]>(figureQuery(source, new Map(), rowCount)).result?.rows[0][0];
  const milliseconds = useSyncExternalStore(activity.subscribe, activity.lastDuration);
  if (passing === undefined || total === undefined) return null;
  return (
    <p className="tally">
      <span role="status">
        {isFiltered && `${numberText(passing)} of `}
        {count(total, 'row')}
      </span>
      <span className="timing" title="The time that all the tiles took to update">
        {milliseconds === undefined ? '…' : duration(milliseconds)}
      </span>
    </p>
  );
}
