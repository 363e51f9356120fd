import type { Sort, SortKey } from '../../plan/relation.ts';
import { isVolatile } from '../../plan/traverse.ts';
import { BATCH_ROWS } from '../../vector/vector.ts';
import { register } from '../kernels/kernel.ts';
import type { Source } from '../kernels/layout.ts';
import { decode, type Operand } from '../kernels/operand.ts';
import type { Row } from '../kernels/row.ts';
import { compileSelect } from '../kernels/selection.ts';
import { rowAt } from '../kernels/tabulate.ts';
import { columnsOf, type Demand, drain, type Query, type Stream, subpipeline } from '../stream.ts';
import { collect, compileAppend, nameExpressions, RowStore, type StoredRows } from '../tables/row-store.ts';
import { notAfter, type SortColumn } from '../tables/sort-keys.ts';
import { sortRows } from '../tables/sorter.ts';
import { materialize } from './project.ts';

/** Reads the first `count` rows of an array of row addresses. */
export function orderedStream(
  { scheduler }: Query,
  rows: StoredRows,
  order: number,
  count: number,
): Stream & { readonly source: Source } {
  const positions = register();
  const source: Source = { positions, optional: false };
  async function* batches(): AsyncGenerator<number> {
    for (let start = 0; start < count; start += BATCH_ROWS) {
      positions.value = order + start * 4;
      yield Math.min(BATCH_ROWS, count - start);
      await scheduler.due();
    }
  }
  return { layout: rows.layout.mapSources(() => source), maxRows: count, batches: batches(), source };
}

/** Gives each sort key a column. */
export function nameSortKeys(
  query: Query,
  input: Stream,
  keys: readonly SortKey[],
): { stream: Stream; keys: SortColumn[] } {
  const { stream, columns } = nameExpressions(
    input,
    keys.map(({ expression }) => expression),
  );
  const volatile = columns.filter((_, index) => isVolatile(keys[index].expression)).map(({ id }) => id);
  return {
    stream: materialize(query, stream, volatile),
    keys: keys.map((key, index) => ({ ...key, column: columns[index] })),
  };
}

/** Drops all but the first `limit` rows of a store. Returns the address of the last that stays. */
async function keepFirst(query: Query, rows: StoredRows, keys: readonly SortColumn[], limit: number): Promise<number> {
  const { store, layout } = rows;
  const copying = subpipeline(query);
  const sorted = orderedStream(copying, rows, await sortRows(copying, rows, keys), limit);
  const { append } = compileAppend(copying, sorted, layout.bindings.keys(), store, layout);
  const old = store.detach();
  await drain(sorted, append);
  old.release();
  copying.arena.release();
  return store.lastRow;
}

/**
 * Collects the rows that may be among the first `limit`. Whenever it has twice that many it cuts them back, and the
 * first key of the last one kept then turns most later rows away unstored.
 */
async function collectFirst(
  query: Query,
  input: Stream,
  ids: readonly number[],
  store: RowStore,
  keys: readonly SortColumn[],
  limit: number,
): Promise<StoredRows> {
  const [key] = keys;
  const boundary = register();
  const { layout, append } = compileAppend(query, input, ids, store);
  const rows = { store, layout };
  const screen = compileSelect(query, input, (row) => {
    const { kernel } = row;
    const read = (from: Row): Operand => decode(kernel, from.column(key.column.id));
    const last = kernel.code.hoist(() =>
      read(rowAt(kernel, layout, kernel.count).at(store.source, kernel.read(boundary))),
    );
    return notAfter(kernel.code, key, read(row), last);
  });
  const appendScreened = compileAppend(query, { ...input, layout: screen.selection.layout }, ids, store, layout).append;
  for await (const count of input.batches) {
    if (boundary.value) appendScreened(screen.run(count));
    else append(count);
    if (store.count >= limit + Math.max(limit, BATCH_ROWS / 4))
      boundary.value = await keepFirst(query, rows, keys, limit);
  }
  return rows;
}

export async function openSort(query: Query, sort: Sort, demand: Demand): Promise<Stream> {
  const { limit = Number.POSITIVE_INFINITY } = sort;
  const reading = subpipeline(query);
  const input = await reading.open(sort.input, {
    columns: columnsOf(
      sort.keys.map(({ expression }) => expression),
      demand.columns,
    ),
    filters: sort.limit === undefined ? demand.filters : [],
    ordered: false,
  });
  const { stream, keys } = nameSortKeys(reading, input, sort.keys);
  const ids = [...keys.map(({ column }) => column.id), ...demand.columns];
  const store = new RowStore(query.arena);
  const screens = keys.length > 0 && limit > 0 && input.maxRows > 2 * limit + BATCH_ROWS;
  const rows = await (screens
    ? collectFirst(reading, stream, ids, store, keys, limit)
    : collect(reading, stream, ids, store));
  reading.arena.release();
  return orderedStream(query, rows, await sortRows(query, rows, keys), Math.min(store.count, limit));
}
