// biome-ignore-all lint/a11y/useSemanticElements: a table element cannot leave out the columns that are not in view
// biome-ignore-all lint/a11y/useFocusableInteractive: the grid keeps the focus, and takes the keys for its cells

import { valueText } from '@caraway/app-shared/format.ts';
import type { Value } from '@caraway/client';
import { type GridColumn, headerHeight, rowHeight } from './geometry.ts';
import { type Cell, contains, type Selection } from './selection.ts';
import { isSortable, type Order } from './sorting.ts';

/** More than a cell has room for. */
const shownCharacters = 300;
const sortMarks = { ascending: ' ↑', descending: ' ↓' };

interface RowProps {
  /** Those that are in view. */
  columns: readonly GridColumn[];
  numberWidth: number;
}

export function HeaderRow({ columns, numberWidth, order, canSort }: RowProps & { order?: Order; canSort: boolean }) {
  return (
    <div className="grid-head" role="row" aria-rowindex={1} style={{ height: headerHeight }}>
      <div role="columnheader" {...numberPlace({ columns, numberWidth })}>
        <span className="visually-hidden">Row</span>
      </div>
      {columns.map((column) => {
        const direction = order?.column === column.index ? order.direction : undefined;
        const sort = canSort && isSortable(column) ? (direction ?? 'none') : undefined;
        return (
          <div key={column.index} role="columnheader" aria-sort={sort} title={column.name} {...columnPlace(column)}>
            {column.name}
            {direction && <span aria-hidden="true">{sortMarks[direction]}</span>}
            <small>{column.type}</small>
          </div>
        );
      })}
    </div>
  );
}

interface BodyRowProps extends RowProps {
  row: number;
  values: readonly Value[];
  selection: Selection;
  focusId: string;
}

export function BodyRow({ columns, numberWidth, row, values, selection, focusId }: BodyRowProps) {
  const { focus } = selection;
  return (
    <div role="row" aria-rowindex={row + 2} style={{ height: rowHeight, lineHeight: `${rowHeight - 1}px` }}>
      <div role="rowheader" {...numberPlace({ columns, numberWidth })}>
        {row + 1}
      </div>
      {columns.map((column) => (
        <div
          key={column.index}
          role="gridcell"
          id={row === focus.row && column.index === focus.column ? focusId : undefined}
          aria-selected={contains(selection, { row, column: column.index })}
          {...columnPlace(column)}
        >
          {values[column.index] === null ? (
            <i>NULL</i>
          ) : (
            valueText(values[column.index], column.type).slice(0, shownCharacters)
          )}
        </div>
      ))}
    </div>
  );
}

/** The cell that holds an element. The header is row -1, and the row numbers are column -1. */
export function cellOf(target: EventTarget): Cell {
  const cell = (target as Element).closest('[aria-colindex]');
  if (!cell) return { row: -1, column: -1 };
  return {
    row: Number(cell.parentElement?.getAttribute('aria-rowindex')) - 2,
    column: Number(cell.getAttribute('aria-colindex')) - 2,
  };
}

const columnPlace = ({ index, width, isNumeric }: GridColumn) => ({
  'aria-colindex': index + 2,
  className: isNumeric ? 'numeric' : undefined,
  style: { width },
});

/** The margin stands in for the columns that are scrolled away. */
const numberPlace = ({ columns, numberWidth }: RowProps) => ({
  'aria-colindex': 1,
  className: 'row-number',
  style: { width: numberWidth, marginRight: columns.at(0)?.left },
});
