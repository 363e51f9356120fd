import { IconButton } from '@caraway/app-shared/icon.tsx';
import type { Value } from '@caraway/client';
import { useState } from 'react';
import { useBoard, useTileQuery } from '../board/context.ts';
import { type Order, pageRows, rowsQuery } from '../model/queries.ts';
import { findColumn } from '../model/source.ts';
import { DataTable } from './data-table.tsx';
import { NoRows, TileBody } from './tile-body.tsx';

/** The rows that pass the filters, sorted and a page at a time. */
export function Rows() {
  const { source, filters } = useBoard();
  const [chosen, setOrder] = useState<Order>();
  const order =
    chosen && findColumn(source, chosen.column) ? chosen : { column: source.columns[0].name, isDescending: false };
  // A page number holds only for the filters and the order that it was reached with.
  const [place, setPlace] = useState({ filters, chosen, page: 0 });
  const page = place.filters === filters && place.chosen === chosen ? place.page : 0;
  const query = useTileQuery<Value[]>(rowsQuery(source, filters, order, page), { exact: true, maxFieldSize: 500 });

  const sort = (column: string) => setOrder({ column, isDescending: column === order.column && !order.isDescending });
  const turn = (pages: number) => () => setPlace({ filters, chosen, page: page + pages });

  return (
    <TileBody query={query}>
      {({ columns, rows }) => (
        <>
          <DataTable columns={columns} rows={rows.slice(0, pageRows)} order={order} onSort={sort} />
          {rows.length === 0 && <NoRows />}
          {(page > 0 || rows.length > pageRows) && (
            <footer>
              Page {page + 1}
              <IconButton icon="left" label="Previous page" isUnavailable={page === 0} onClick={turn(-1)} />
              <IconButton icon="right" label="Next page" isUnavailable={rows.length <= pageRows} onClick={turn(1)} />
            </footer>
          )}
        </>
      )}
    </TileBody>
  );
}
