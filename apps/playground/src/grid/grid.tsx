// biome-ignore-all lint/a11y/useSemanticElements: a table element cannot leave out its rows and columns that are not in view
// biome-ignore-all lint/a11y/useFocusableInteractive: the grid keeps the focus, and names its cell with aria-activedescendant
import { Dialog } from '@caraway/app-shared/dialog.tsx';
import { cellText } from '@caraway/app-shared/format.ts';
import { type KeyboardEvent, type MouseEvent, useId, useMemo, useRef, useState } from 'react';
import { Placeholder } from '../placeholder.tsx';
import type { Table } from '../query/session.ts';
import { tabSeparated } from './clipboard.ts';
import { Geometry, type GridColumn, headerHeight, rowHeight } from './geometry.ts';
import { type Cell, contains, moved, type Selection, selectedPart } from './selection.ts';
import { useViewport } from './use-viewport.ts';

/** More than a cell has room for. */
const shownCharacters = 300;
const origin: Cell = { row: 0, column: 0 };

/** Draws only the rows and columns that are in view. Cells are selected and copied as in a spreadsheet. */
export function Grid({ table }: { table: Table }) {
  const { rows, columns: allColumns } = table;
  const scroller = useRef<HTMLDivElement>(null);
  const focusId = useId();
  const viewport = useViewport(scroller);
  const geometry = useMemo(() => new Geometry(table), [table]);
  const [selection, setSelection] = useState<Selection>({ anchor: origin, focus: origin });
  const [isInspecting, setInspecting] = useState(false);
  const { focus } = selection;
  const last = { row: rows.length - 1, column: allColumns.length - 1 };
  const { indexes, offset } = geometry.rowsIn(viewport);
  const columns = geometry.columnsIn(viewport);
  const isFocusDrawn = indexes.includes(focus.row) && columns.some(({ index }) => index === focus.column);

  const select = (cell: Cell, isExtending: boolean) =>
    setSelection({ anchor: isExtending ? selection.anchor : cell, focus: cell });

  function pressed(event: KeyboardEvent) {
    if (rows.length === 0) return;
    const withCommand = event.ctrlKey || event.metaKey;
    const pageRows = Math.floor((viewport.height - headerHeight) / rowHeight);
    const next = moved(focus, event.key, withCommand, last, pageRows);
    if (next) {
      select(next, event.shiftKey);
      scroller.current?.scrollTo(geometry.reveal(next, viewport));
    } else if (withCommand && event.key === 'a') setSelection({ anchor: last, focus: origin });
    else if (withCommand && event.key === 'c')
      void navigator.clipboard.writeText(tabSeparated(selectedPart(table, selection), { withNames: false }));
    else if (event.key === 'Enter') setInspecting(true);
    else return;
    event.preventDefault();
  }

  function pointed(event: MouseEvent, isExtending: boolean) {
    const cell = cellUnder(event);
    if (cell && event.buttons === 1 && !(isExtending && cell.row === focus.row && cell.column === focus.column))
      select(cell, isExtending);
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
        aria-colcount={allColumns.length + 1}
        aria-activedescendant={isFocusDrawn ? focusId : undefined}
        onKeyDown={pressed}
        onMouseDown={(event) => pointed(event, event.shiftKey)}
        onMouseMove={(event) => pointed(event, true)}
        onDoubleClick={(event) => setInspecting(cellUnder(event) !== undefined)}
      >
        <div className="grid-canvas" style={{ width: geometry.width, height: geometry.height }}>
          <div className="grid-head" role="row" aria-rowindex={1} style={{ height: headerHeight }}>
            <div role="columnheader" className="row-number" aria-colindex={1} style={numberStyle(geometry, columns)}>
              <span className="visually-hidden">Row</span>
            </div>
            {columns.map((column) => (
              <div key={column.index} role="columnheader" title={column.name} {...placeOf(column)}>
                {column.name}
                <small>{column.type}</small>
              </div>
            ))}
          </div>
          <div role="rowgroup" style={{ marginTop: offset, lineHeight: `${rowHeight - 1}px` }}>
            {indexes.map((row) => (
              <div key={row} role="row" aria-rowindex={row + 2} style={{ height: rowHeight }}>
                <div role="rowheader" className="row-number" aria-colindex={1} style={numberStyle(geometry, columns)}>
                  {row + 1}
                </div>
                {columns.map((column) => {
                  const value = rows[row][column.index];
                  const isFocus = row === focus.row && column.index === focus.column;
                  return (
                    <div
                      key={column.index}
                      role="gridcell"
                      id={isFocus ? focusId : undefined}
                      aria-selected={contains(selection, { row, column: column.index })}
                      {...placeOf(column)}
                    >
                      {value === null ? <i>NULL</i> : cellText(value).slice(0, shownCharacters)}
                    </div>
                  );
                })}
              </div>
            ))}
          </div>
        </div>
      </div>
      {rows.length === 0 && <Placeholder title="No rows" />}
      {isInspecting && (
        <Dialog title={`${allColumns[focus.column].name}, row ${focus.row + 1}`} onClose={() => setInspecting(false)}>
          <textarea className="inspected" aria-label="Value" readOnly value={cellText(rows[focus.row][focus.column])} />
        </Dialog>
      )}
    </>
  );
}

const placeOf = ({ index, width, isNumeric }: GridColumn) => ({
  'aria-colindex': index + 2,
  className: isNumeric ? 'numeric' : undefined,
  style: { width },
});

/** The margin stands in for the columns that are scrolled away. */
const numberStyle = ({ numberWidth }: Geometry, drawn: readonly GridColumn[]) => ({
  width: numberWidth,
  marginRight: drawn.at(0)?.left,
});

/** Assistive technology counts from 1, and counts the header and the row numbers. */
function cellUnder({ target }: MouseEvent): Cell | undefined {
  const cell = (target as Element).closest('[role=gridcell]');
  if (!cell) return undefined;
  return {
    row: Number(cell.parentElement?.getAttribute('aria-rowindex')) - 2,
    column: Number(cell.getAttribute('aria-colindex')) - 2,
  };
}
