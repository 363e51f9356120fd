import type { Sort, SortKey } from '../../plan/relation.ts';
import { isVolatile } from '../../plan/traverse.ts';
import { toInteger, typeBounds } from '../../types/bounds.ts';
import { readValue } from '../../vector/values.ts';
import { BATCH_ROWS } from '../../vector/vector.ts';
import { type Run, register } from '../kernels/kernel.ts';
import { type RowField, rowsAt } from '../kernels/layout.ts';
import { decode, type Operand } from '../kernels/operand.ts';
import type { Row } from '../kernels/row.ts';
import { compileSelect } from '../kernels/selection.ts';
import { rowAt } from '../kernels/tabulate.ts';
import { Threshold } from '../kernels/threshold.ts';
import { isOverBudget } from '../spill/budget.ts';
import { mergeRuns } from '../spill/merge.ts';
import { RowCodec, Spool } from '../spill/spool.ts';
import { columnsOf, type Demand, drain, type Query, type Stream, subpipeline } from '../stream.ts';
import { compileAppend, nameExpressions, RowStore, type StoredRows } from '../tables/row-store.ts';
import { notAfter, type SortColumn } from '../tables/sort-keys.ts';
import { SORT_BYTES_PER_ROW, sortRows } from '../tables/sorter.ts';
import { take } from './limit.ts';
import { materialize } from './project.ts';

/** A sort with a limit lets at least this many rows more than it wants gather before it cuts them back. */
const CUT_BACK_ROWS = 2048;

/** Reads the first `count` rows of an array of row addresses. */
export function orderedStream({ scheduler }: Query, rows: StoredRows, order: number, count: number): Stream {
  const positions = register();
  async function* batches(): AsyncGenerator<number> {
    for (let start = 0; start < count; start += BATCH_ROWS) {
      positions.value = order + start * 4;
      yield Math.min(BATCH_ROWS, count - start);
      await scheduler.due();
    }
  }
  return { ...rowsAt(rows.layout, positions), maxRows: count, batches: batches() };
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
 * Returns what appends a batch when only the first `limit` rows are wanted. Whenever the store has twice that many it
 * is cut back, and the first key of the last row kept then turns most later rows away unstored, in the scan if it can.
 */
function appendFirst(
  query: Query,
  input: Stream,
  rows: StoredRows,
  append: Run,
  keys: readonly SortColumn[],
  limit: number,
  threshold: Threshold,
): (count: number) => Promise<void> | undefined {
  const { store, layout } = rows;
  const [key] = keys;
  const boundary = register();
  const screen = compileSelect(query, input, (row) => {
    const { kernel } = row;
    const read = (from: Row): Operand => decode(kernel, from.column(key.column.id));
    const last = kernel.code.hoist(() =>
      read(rowAt(kernel, layout, kernel.count).at(store.source, kernel.read(boundary))),
    );
    return notAfter(kernel.code, key, read(row), last);
  });
  const screened = compileAppend(
    query,
    { ...input, layout: screen.selection.layout },
    layout.bindings.keys(),
    store,
    layout,
  );
  const cutBack = async (): Promise<void> => {
    boundary.value = await keepFirst(query, rows, keys, limit);
    const { format, offset, nullOffset } = layout.get(key.column.id) as RowField;
    const last = readValue(
      query.arena.heap,
      { format, values: boundary.value + offset, nulls: boundary.value + nullOffset },
      0,
    );
    if (last !== null && typeBounds(format.type)) threshold.narrow(toInteger(last));
  };
  return (count) => {
    // A store that has spilled no longer holds the boundary row.
    if (store.count < limit) boundary.value = 0;
    if (boundary.value) screened.append(screen.run(count));
    else append(count);
    return store.count >= limit + Math.max(limit, CUT_BACK_ROWS) ? cutBack() : undefined;
  };
}

/** Sorts the rows of a store and moves them to temporary pages. */
async function spillRun(query: Query, rows: StoredRows, keys: readonly SortColumn[]): Promise<Spool> {
  const sorting = subpipeline(query);
  const run = new Spool(query, new RowCodec(query, rows));
  await run.write(await sortRows(sorting, rows, keys), rows.store.count);
  await run.flush();
  sorting.arena.release();
  rows.store.detach().release();
  return run;
}

export async function openSort(query: Query, sort: Sort, demand: Demand): Promise<Stream> {
  const { limit = Number.POSITIVE_INFINITY } = sort;
  const reading = subpipeline(query);
  const first = sort.keys.at(0);
  const threshold = new Threshold(reading.arena, first?.descending ?? false);
  const input = await reading.open(sort.input, {
    columns: columnsOf(
      sort.keys.map(({ expression }) => expression),
      demand.columns,
    ),
    filters:
      sort.limit === undefined
        ? demand.filters
        : first?.expression.kind === 'column' && typeBounds(first.expression.type)
          ? [{ key: first.expression, keys: threshold }]
          : [],
    ordered: false,
  });
  const { stream, keys } = nameSortKeys(reading, input, sort.keys);
  const ids = [...keys.map(({ column }) => column.id), ...demand.columns];
  const store = new RowStore(query.arena);
  const { layout, append } = compileAppend(reading, stream, ids, store);
  const rows = { store, layout };
  const screens = keys.length > 0 && limit > 0 && input.maxRows > 2 * limit + BATCH_ROWS;
  const add = screens ? appendFirst(reading, stream, rows, append, keys, limit, threshold) : append;
  const runs: Spool[] = [];
  for await (const count of stream.batches) {
    await add(count);
    if (isOverBudget(query, [store], SORT_BYTES_PER_ROW)) runs.push(await spillRun(query, rows, keys));
  }
  reading.arena.release();
  if (runs.length === 0)
    return orderedStream(query, rows, await sortRows(query, rows, keys), Math.min(store.count, limit));
  runs.push(await spillRun(query, rows, keys));
  return take(mergeRuns(query, rows, keys, runs), limit);
}
