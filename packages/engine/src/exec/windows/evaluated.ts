/** Aggregates over frames whose state is an accumulator in TypeScript, and DISTINCT ones. */
import type { AggregateFunction } from '../../functions/function.ts';
import type { WindowCall } from '../../plan/relation.ts';
import { BOUNDS_32 } from '../../types/bounds.ts';
import { INTEGER } from '../../types/type.ts';
import type { Value } from '../../types/value.ts';
import { type I32, i32 } from '../../wasm/index.ts';
import { callWithValues, evaluateOnHost } from '../kernels/host.ts';
import { anyOf, isTrue, type Operand, unless } from '../kernels/operand.ts';
import { calmerOrder, listFrames } from './frame-list.ts';
import { frameOffsets } from './frames.ts';
import { frameResults } from './moving.ts';
import type { SortedRows, WindowValue } from './sorted-rows.ts';
import type { Tuple } from './state-tree.ts';

const rowNumber = (value: I32): Operand => ({ type: INTEGER, scalar: { lane: 'i32', value, bounds: BOUNDS_32 } });

export async function evaluatedFrameValue(
  sorted: SortedRows,
  call: WindowCall,
  record: AggregateFunction,
): Promise<WindowValue> {
  const { operands, order, filter, type } = call;
  const tuples = new Array<Tuple | undefined>(sorted.count);
  await sorted.forEach((kernel, row) => {
    const values = [...operands, ...order.map(({ expression }) => expression)].map((input) =>
      sorted.value(kernel, input, row),
    );
    const nulls = record.nulls === 'skip' ? values.slice(0, operands.length).map(({ isNull }) => isNull) : [];
    unless(kernel.code, anyOf([...nulls, filter && i32.eqz(isTrue(sorted.value(kernel, filter, row)))]), () => {
      callWithValues(kernel, values, row, (tuple, number) => {
        tuples[number] = tuple;
        return 0;
      });
    });
  });
  const frames = await listFrames(sorted, call.frame);
  const { resultOf, follows } = frameResults(call, record, tuples);
  const valueAt = (row: number): Value => resultOf(frames(row).filter(([start, end]) => start < end));
  const visits = follows && frameOffsets(call.frame).length > 0 && calmerOrder(frames, sorted.count);
  const lookUp = visits ? await computeAll(sorted, visits, valueAt) : valueAt;
  return (kernel, row) =>
    evaluateOnHost(kernel, [rowNumber(row)], { type, nullable: true }, ([number]) => lookUp(number as number));
}

async function computeAll(
  { query }: SortedRows,
  visits: Uint32Array,
  valueAt: (row: number) => Value,
): Promise<(row: number) => Value> {
  const values = new Array<Value>(visits.length).fill(null);
  for (const row of visits) {
    values[row] = valueAt(row);
    const pause = query.scheduler.due();
    if (pause) await pause;
  }
  return (row) => values[row];
}
