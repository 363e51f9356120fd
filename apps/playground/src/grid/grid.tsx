// biome-ignore-all lint/a11y/useSemanticElements: a table element cannot leave out the columns that are not in view

import { Dialog } from '@caraway/app-shared/dialog.tsx';
import { valueText } from '@caraway/app-shared/format.ts';
import { type KeyboardEvent, type MouseEvent, useId, useMemo, useRef, useState } from 'react';
import { Placeholder } from '../placeholder.tsx';
import type { Table } from '../query/session.ts';
import { useCopy } from './clipboard.ts';
import { Geometry, headerHeight, rowHeight } from './geometry.ts';
import { BodyRow, cellOf, HeaderRow } from './rows.tsx';
import { type Cell, moved, type Selection, selectedPart } from './selection.ts';
import { isSortable, nextOrder, type Order } from './sorting.ts';
import { useViewport } from './use-viewport.ts';

const origin: Cell = { row: 0, column: 0 };

interface GridProps {
  table: Table;
  /** How the rows have been sorted. */
  order?: Order;
  onOrder?(order: Order | undefined): void;
}

/** Draws only the rows and columns that are in view. Cells are selected and copied as in a spreadsheet. */
export function Grid({ table, order, onOrder }: GridProps) {
  const { rows } = table;
  const scroller = useRef<HTMLDivElement>(null);
  const focusId = useId();
  const copy = useCopy();
  const viewport = useViewport(scroller);
  const geometry = useMemo(() => new Geometry(table), [table]);
  const [selection, setSelection] = useState<Selection>({ anchor: origin, focus: origin });
  const [isInspecting, setInspecting] = useState(false);
  const { focus } = selection;
  const last = { row: rows.length - 1, column: table.columns.length - 1 };
  const { indexes, offset } = geometry.rowsIn(viewport);
  const layout = { columns: geometry.columnsIn(viewport), numberWidth: geometry.numberWidth };
  const isFocusDrawn = indexes.includes(focus.row) && layout.columns.some(({ index }) => index === focus.column);

  const select = (cell: Cell, isExtending: boolean) =>
    setSelection({ anchor: isExtending ? selection.anchor : cell, focus: cell });
  const sortBy = (column: number) => isSortable(table.columns[column]) && onOrder?.(nextOrder(order, column));

  function pressed(event: KeyboardEvent) {
    if (rows.length === 0) return;
    const withCommand = event.ctrlKey || event.metaKey;
    const next = moved(focus, event.key, withCommand, last, Math.floor((viewport.height - headerHeight) / rowHeight));
    if (next) {
      select(next, event.shiftKey);
      scroller.current?.scrollTo(geometry.reveal(next, viewport));
    } else if (withCommand && event.key === 'a') setSelection({ anchor: last, focus: origin });
    else if (withCommand && event.key === 'c') void copy(selectedPart(table, selection), { withNames: false });
    else if (!withCommand && event.key === 's') sortBy(focus.column);
    else if (event.key === 'Enter') setInspecting(true);
    else return;
    event.preventDefault();
  }

  function clicked(event: MouseEvent) {
    const cell = cellOf(event.target);
    if (event.button !== 0) return;
    if (isValue(cell)) select(cell, event.shiftKey);
    else if (cell.row >= 0) setSelection({ anchor: { ...last, row: cell.row }, focus: { ...origin, row: cell.row } });
    else if (cell.column >= 0) sortBy(cell.column);
  }

  function dragged(event: MouseEvent) {
    const cell = cellOf(event.target);
    if (event.buttons === 1 && isValue(cell)) select(cell, true);
  }

  return (
    <>
      <div
        ref={scroller}
        className="grid"
        role="grid"
        tabIndex={0}
        aria-label="Rows"
        aria-multiselectable
        aria-readonly
        aria-rowcount={rows.length + 1}
        aria-colcount={table.columns.length + 1}
        aria-activedescendant={isFocusDrawn ? focusId : undefined}
        onKeyDown={pressed}
        onMouseDown={clicked}
        onMouseMove={dragged}
        onDoubleClick={({ target }) => setInspecting(isValue(cellOf(target)))}
      >
        <div className="grid-canvas" style={{ width: geometry.width, height: geometry.height }}>
          <HeaderRow {...layout} order={order} canSort={onOrder !== undefined} />
          <div role="rowgroup" style={{ marginTop: offset }}>
            {indexes.map((row) => (
              <BodyRow key={row} {...layout} row={row} values={rows[row]} selection={selection} focusId={focusId} />
            ))}
          </div>
        </div>
      </div>
      {rows.length === 0 && <Placeholder title="No rows" />}
      {isInspecting && (
        <Dialog
          title={`${table.columns[focus.column].name}, row ${focus.row + 1}`}
          onClose={() => setInspecting(false)}
        >
          <textarea
            className="inspected"
            aria-label="Value"
            readOnly
            value={valueText(rows[focus.row][focus.column], table.columns[focus.column].type)}
          />
        </Dialog>
      )}
    </>
  );
}

const isValue = ({ row, column }: Cell) => row >= 0 && column >= 0;
