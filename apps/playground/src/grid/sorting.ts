import type { Column, Value } from '@caraway/client';
import type { Table } from '../query/session.ts';

export interface Order {
  readonly column: number;
  readonly direction: 'ascending' | 'descending';
}

export const isSortable = ({ type }: Column) => type !== 'INTERVAL' && type !== 'BLOB';

/** Choosing a column again goes from ascending to descending, and then back to the query's own order. */
export function nextOrder(order: Order | undefined, column: number): Order | undefined {
  if (order?.column !== column) return { column, direction: 'ascending' };
  return order.direction === 'ascending' ? { column, direction: 'descending' } : undefined;
}

/** As ORDER BY would: NULL is last either way, and NaN follows the numbers. Equal rows keep their order. */
export function sorted({ columns, rows }: Table, order: Order | undefined): Value[][] {
  if (!order) return rows;
  const { column, direction } = order;
  // The decimals of a column have one scale, so their digits compare exactly.
  const isDecimal = columns[column].type.startsWith('DECIMAL');
  const keyed = rows.flatMap((row) => {
    const value = row[column];
    return value === null ? [] : [{ row, key: isDecimal ? BigInt(String(value).replace('.', '')) : value }];
  });
  const sign = direction === 'ascending' ? 1 : -1;
  keyed.sort(({ key: a }, { key: b }) => sign * (a < b ? -1 : a > b ? 1 : +Number.isNaN(a) - +Number.isNaN(b)));
  return keyed.map(({ row }) => row).concat(rows.filter((row) => row[column] === null));
}
