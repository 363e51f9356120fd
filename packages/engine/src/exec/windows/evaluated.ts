/** Aggregates over frames whose state is an accumulator in TypeScript, and DISTINCT ones. */
import type { AggregateFunction } from '../../functions/function.ts';
import type { WindowCall } from '../../plan/relation.ts';
import { BOUNDS_32 } from '../../types/bounds.ts';
import { BOOLEAN, INTEGER } from '../../types/type.ts';
import { type I32, i32 } from '../../wasm/index.ts';
import { evaluateOnHost } from '../kernels/host.ts';
import { anyOf, isTrue, type Operand, unless } from '../kernels/operand.ts';
import { framesOf } from './frames.ts';
import { frameResults } from './moving.ts';
import type { SortedRows, WindowValue } from './sorted-rows.ts';
import type { Span, Tuple } from './state-tree.ts';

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
      evaluateOnHost(kernel, [rowNumber(row), ...values], { type: BOOLEAN, nullable: true }, ([number, ...tuple]) => {
        tuples[number as number] = tuple;
        return null;
      });
    });
  });
  const resultOf = frameResults(call, record, tuples);
  const frames = await framesOf(sorted, call.frame);
  return (kernel, row) => {
    const edges = frames(kernel, row).flatMap(({ start, end }) => [rowNumber(start), rowNumber(end)]);
    return evaluateOnHost(kernel, edges, { type, nullable: true }, (values) => {
      const spans = Array.from(
        { length: values.length / 2 },
        (_, index) => values.slice(2 * index, 2 * index + 2) as unknown as Span,
      );
      return resultOf(spans.filter(([start, end]) => start < end));
    });
  };
}
