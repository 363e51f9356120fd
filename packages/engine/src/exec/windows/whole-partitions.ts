/** An aggregate whose frame is the whole partition is a grouping, whose results the rows look up. */
import type { AggregateFunction } from '../../functions/function.ts';
import { define } from '../../plan/builder.ts';
import { type Expression, reference } from '../../plan/expression.ts';
import type { AggregateCall, Frame, WindowCall } from '../../plan/relation.ts';
import { register } from '../kernels/kernel.ts';
import { rowsAt } from '../kernels/layout.ts';
import { rowAt } from '../kernels/tabulate.ts';
import { groupRows } from '../operators/aggregate.ts';
import { subpipeline } from '../stream.ts';
import { collect, RowStore } from '../tables/row-store.ts';
import { sortRows } from '../tables/sorter.ts';
import type { SortedRows, WindowValue } from './sorted-rows.ts';

export function isWholePartition({ orderKeys }: SortedRows, { unit, start, end, exclude }: Frame): boolean {
  const areAllPeers = orderKeys.length === 0 && unit !== 'rows';
  return (
    exclude === 'none' && [start, end].every(({ kind }) => kind === 'unbounded' || (kind === 'current' && areAllPeers))
  );
}

export async function partitionValue(
  sorted: SortedRows,
  call: WindowCall,
  record: AggregateFunction,
): Promise<WindowValue> {
  const { query } = sorted;
  const stored = (expression: Expression): Expression =>
    expression.kind === 'literal' ? expression : reference(sorted.columnOf(expression));
  const grouped: AggregateCall = {
    ...call,
    function: record,
    operands: call.operands.map(stored),
    filter: call.filter && stored(call.filter),
    order: call.order.map((key) => ({ ...key, expression: stored(key.expression) })),
  };
  const keys = sorted.partitionKeys.map(({ column }) => define(column.name, reference(column)));
  const grouping = subpipeline(query);
  const reading = subpipeline(grouping);
  const groups = await groupRows(grouping, reading, sorted.stream(), { keys, calls: [grouped] }, false);
  const results = await collect(grouping, groups, [call.column.id], new RowStore(query.arena));
  grouping.arena.release();
  // Groups come in the order of their first rows, which is that of the partitions.
  const { layout } = rowsAt(results.layout, register(await sortRows(query, results, [])));
  const partitions = await sorted.partitions();
  return (kernel, row) => rowAt(kernel, layout, partitions.runOf(kernel, row)).column(call.column.id);
}
