import type { Column, Value } from '@caraway/client';
import { useVirtualizer } from '@tanstack/react-virtual';
import { useMemo, useRef } from 'react';
import { cellText, isNumeric } from '../format.ts';
import type { Table } from './use-runner.ts';

const rowHeight = 28;
const sampledRows = 200;
const widestColumn = 48;
const cellPadding = 4;

interface GridColumn extends Column {
  readonly index: number;
  /** In characters. It is fixed, so that columns keep still while rows come and go. */
  readonly width: number;
  readonly className?: string;
}

/** A table that renders only the rows in view. */
export function Grid({ table }: { table: Table }) {
  const { rows } = table;
  const scroller = useRef<HTMLElement>(null);
  const columns = useMemo(() => layOut(table), [table]);
  const virtualizer = useVirtualizer({
    count: rows.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => rowHeight,
    overscan: 20,
  });
  const visible = virtualizer.getVirtualItems();
  const numberWidth = String(rows.length).length + cellPadding;
  const style = {
    paddingTop: visible[0]?.start ?? 0,
    paddingBottom: virtualizer.getTotalSize() - (visible.at(-1)?.end ?? 0),
  };

  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls must be reachable by keyboard
    <section className="grid" ref={scroller} tabIndex={0} aria-label="Rows">
      <table
        aria-rowcount={rows.length + 1}
        style={{ ...style, width: `${columns.reduce((total, { width }) => total + width, numberWidth)}ch` }}
      >
        <thead>
          <tr aria-rowindex={1}>
            <th scope="col" aria-label="Row" style={{ width: `${numberWidth}ch` }} />
            {columns.map(({ index, name, type, width, className }) => (
              <th key={index} scope="col" className={className} title={name} style={{ width: `${width}ch` }}>
                {name}
                <small>{type}</small>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {visible.map(({ index }) => (
            <tr key={index} aria-rowindex={index + 2} style={{ height: rowHeight }}>
              <th scope="row">{index + 1}</th>
              {columns.map((column) => (
                <Cell key={column.index} column={column} value={rows[index][column.index]} />
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {rows.length === 0 && <p className="empty">No rows.</p>}
    </section>
  );
}

function Cell({ column, value }: { column: GridColumn; value: Value }) {
  const text = cellText(value);
  return (
    <td className={column.className} title={text.length > column.width - cellPadding ? text : undefined}>
      {value === null ? <i className="muted">{text}</i> : text}
    </td>
  );
}

function layOut({ columns, rows }: Table): GridColumn[] {
  const step = Math.ceil(rows.length / sampledRows);
  const sample = rows.filter((_row, index) => index % step === 0 || index === rows.length - 1);
  return columns.map((column, index) => {
    const lengths = sample.map((row) => cellText(row[index]).length);
    const width = Math.min(Math.max(column.name.length, column.type.length, ...lengths), widestColumn) + cellPadding;
    return { ...column, index, width, className: isNumeric(column.type) ? 'numeric' : undefined };
  });
}
