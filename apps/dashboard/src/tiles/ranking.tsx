import type { Value } from '@caraway/client';
import { type KeyboardEvent, useState } from 'react';
import { useBoard, useTileQuery } from '../board/context.ts';
import { toggled, valueKey, valueLabel } from '../model/filters.ts';
import { type Amount, amountText } from '../model/measure.ts';
import { rankedRows, rankingQuery } from '../model/queries.ts';
import type { SourceColumn } from '../model/source.ts';
import type { GroupedView } from '../model/tile.ts';
import { NoRows, TileBody } from './tile-body.tsx';

type Row = [group: Value, amount: Amount | string];

/** The largest groups as bars. Each is a button that adds its value to the filter or takes it out. */
export function Ranking({ view, column }: { view: GroupedView; column: SourceColumn }) {
  const { source, filters } = useBoard();
  // Exact, so that a decimal or a timestamp that is clicked finds its rows again.
  const query = useTileQuery<Row>(rankingQuery(source, filters, view.column, view.measure), { exact: true });
  return (
    <TileBody query={query}>
      {({ rows }) => (rows.length > 0 ? <Bars view={view} type={column.type} rows={rows} /> : <NoRows />)}
    </TileBody>
  );
}

function Bars({ view: { column, measure }, type, rows }: { view: GroupedView; type: string; rows: Row[] }) {
  const { filters, setFilter } = useBoard();
  const [focused, setFocused] = useState(0);
  const filter = filters.get(column);
  const chosen = filter?.kind === 'values' ? filter.values : [];
  const chosenKeys = new Set(chosen.map(valueKey));
  const longest = Math.max(...rows.map(([, amount]) => Math.abs(Number(amount))).filter(Number.isFinite)) || 1;

  return (
    <ol className="ranking" data-filtered={chosen.length > 0 || undefined}>
      {rows.map(([group, amount], index) => (
        <li key={valueKey(group)}>
          <button
            type="button"
            aria-pressed={chosenKeys.has(valueKey(group))}
            tabIndex={index === Math.min(focused, rows.length - 1) ? 0 : -1}
            onFocus={() => setFocused(index)}
            onKeyDown={moveFocus}
            onClick={() => setFilter(column, toggled(chosen, group))}
          >
            <span className={group === null || group === '' ? 'name null' : 'name'} title={valueLabel(group, type)}>
              {valueLabel(group, type)}
            </span>{' '}
            <span className="track">
              <span
                data-negative={Number(amount) < 0 || undefined}
                style={{ scale: `${Math.min(1, Math.abs(Number(amount)) / longest) || 0} 1` }}
              />
            </span>
            <span className="amount">{amountText(typeof amount === 'string' ? Number(amount) : amount, measure)}</span>
          </button>
        </li>
      ))}
      {rows.length === rankedRows && <li className="muted">The first {rankedRows} are shown</li>}
    </ol>
  );
}

/** The list is one stop for the Tab key, and the arrows move within it. */
function moveFocus(event: KeyboardEvent<HTMLElement>): void {
  if (event.key !== 'ArrowDown' && event.key !== 'ArrowUp') return;
  event.preventDefault();
  const item = event.currentTarget.parentElement;
  (event.key === 'ArrowDown' ? item?.nextElementSibling : item?.previousElementSibling)
    ?.querySelector('button')
    ?.focus();
}
