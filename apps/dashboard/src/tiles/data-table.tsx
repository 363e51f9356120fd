import { isNumeric, valueText } from '@caraway/app-shared/format.ts';
import { Icon } from '@caraway/app-shared/icon.tsx';
import type { Column, Value } from '@caraway/client';
import type { Order } from '../model/queries.ts';

interface DataTableProps {
  columns: readonly Column[];
  rows: readonly Value[][];
  order?: Order;
  /** Makes the headings buttons. */
  onSort?(column: string): void;
}

const alignment = ({ type }: Column) => (isNumeric(type) ? 'numeric' : undefined);

/** Rows and columns have nothing but their places to tell them apart. */
const numbered = <Item,>(items: readonly Item[]) => [...items.entries()];

export function DataTable({ columns, rows, order, onSort }: DataTableProps) {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard can scroll only what it can focus
    <div className="data-table" tabIndex={0}>
      <table>
        <thead>
          <tr>
            {numbered(columns).map(([place, column]) => (
              <Heading
                key={place}
                column={column}
                order={order?.column === column.name ? order : undefined}
                onSort={onSort}
              />
            ))}
          </tr>
        </thead>
        <tbody>
          {numbered(rows).map(([line, row]) => (
            <tr key={line}>
              {numbered(row).map(([place, value]) => (
                <td key={place} className={alignment(columns[place])}>
                  {value === null ? <span className="null">NULL</span> : valueText(value, columns[place].type)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

function Heading({ column, order, onSort }: { column: Column } & Pick<DataTableProps, 'order' | 'onSort'>) {
  return (
    <th
      scope="col"
      className={alignment(column)}
      aria-sort={order && (order.isDescending ? 'descending' : 'ascending')}
    >
      {onSort ? (
        <button type="button" onClick={() => onSort(column.name)}>
          {column.name}
          {order && <Icon name={order.isDescending ? 'down' : 'up'} />}
        </button>
      ) : (
        column.name
      )}
    </th>
  );
}
