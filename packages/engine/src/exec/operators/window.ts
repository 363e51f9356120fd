/** Window functions: the input is stored and sorted, and each call is then computed a batch at a time. */
import type { Expression } from '../../plan/expression.ts';
import type { SortKey, Window, WindowCall } from '../../plan/relation.ts';
import { inputsOfCall, outputIds, usesOnly } from '../../plan/traverse.ts';
import { allocateVector, BATCH_ROWS, type Vector } from '../../vector/vector.ts';
import { i32 } from '../../wasm/index.ts';
import { compiledAggregate } from '../aggregates/compiled.ts';
import { register } from '../kernels/kernel.ts';
import { Layout, vectorField } from '../kernels/layout.ts';
import { formatOf, passVector, storeElement } from '../kernels/operand.ts';
import { overflowCheck } from '../spill/budget.ts';
import { columnsOf, type Demand, mapBatches, type Query, type Stream, subpipeline } from '../stream.ts';
import { collect, nameExpressions, RowStore } from '../tables/row-store.ts';
import { SORT_BYTES_PER_ROW, sortRows } from '../tables/sorter.ts';
import { compiledFrameValue } from '../windows/compiled.ts';
import { evaluatedFrameValue } from '../windows/evaluated.ts';
import { frameOffsets } from '../windows/frames.ts';
import { NAVIGATION, navigationValue } from '../windows/navigation.ts';
import { rankingValue } from '../windows/ranking.ts';
import { SortedRows, type WindowValue } from '../windows/sorted-rows.ts';
import { isWholePartition, partitionValue } from '../windows/whole-partitions.ts';
import { nameSortKeys } from './sort.ts';

function valueOfCall(sorted: SortedRows, call: WindowCall): Promise<WindowValue> {
  const record = call.function;
  if (record.kind === 'window')
    return NAVIGATION.has(record.name) ? navigationValue(sorted, call) : rankingValue(sorted, call);
  const compiled = call.distinct || (record.ordered && call.order.length > 0) ? undefined : compiledAggregate(call);
  if (compiled) return compiledFrameValue(sorted, call, compiled);
  return (isWholePartition(sorted, call.frame) ? partitionValue : evaluatedFrameValue)(sorted, call, record);
}

export async function openWindow(query: Query, window: Window, demand: Demand, maySpill: boolean): Promise<Stream> {
  const calls = window.calls.filter(({ column }) => demand.columns.has(column.id));
  const carried = [...demand.columns].filter((id) => outputIds(window.input).has(id));
  const inputs: Expression[] = calls.flatMap((call) => [...inputsOfCall(call), ...frameOffsets(call.frame)]);
  const sortKeys: SortKey[] = [
    ...window.partition.map((expression) => ({ expression, descending: false, nullsFirst: false })),
    ...window.order,
  ];
  const partitionColumns = columnsOf(window.partition.filter(({ kind }) => kind === 'column'));

  const reading = subpipeline(query);
  const opened = await reading.open(window.input, {
    columns: columnsOf([...inputs, ...sortKeys.map(({ expression }) => expression)], carried),
    filters: demand.filters.filter(({ key }) => usesOnly(key, partitionColumns)),
    ordered: true,
  });
  const { stream, keys } = nameSortKeys(reading, opened, sortKeys);
  const named = nameExpressions(stream, inputs);
  const ids = [...keys.map(({ column }) => column), ...named.columns].map(({ id }) => id);
  const store = new RowStore(query.arena);
  const rows = await collect(
    reading,
    named.stream,
    [...ids, ...carried],
    store,
    overflowCheck(query, maySpill, [store], SORT_BYTES_PER_ROW),
  );
  reading.arena.release();

  const order = await sortRows(query, rows, keys);
  const columns = new Map(inputs.map((input, index) => [input, named.columns[index]]));
  const split = window.partition.length;
  const sorted = new SortedRows(query, rows, order, keys.slice(0, split), keys.slice(split), columns);
  const values: WindowValue[] = [];
  for (const call of calls) values.push(await valueOfCall(sorted, call));

  const kernel = sorted.kernel();
  const { code } = kernel;
  const first = register();
  const vectors: Vector[] = [];
  code.for(0, kernel.count, (index) => {
    const row = code.let(i32.add(kernel.read(first), index));
    sorted.row(kernel, row).each(values, (_, value) => {
      const operand = value(kernel, row);
      const vector = allocateVector(query.arena, formatOf(operand), BATCH_ROWS);
      storeElement(code, passVector(kernel, vector), index, operand);
      vectors.push(vector);
    });
  });
  const run = kernel.compile();
  const output = sorted.stream();
  const results = Layout.of(
    calls.map(({ column }) => column),
    vectors.map((vector) => vectorField(vector.format, vector)),
  );
  const compute = (count: number): number => {
    run(count);
    first.value += count;
    return count;
  };
  return { layout: output.layout.with(results), maxRows: output.maxRows, batches: mapBatches(output, compute) };
}
