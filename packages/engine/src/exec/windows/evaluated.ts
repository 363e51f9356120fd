/** Aggregates over frames whose state is an accumulator in TypeScript, and DISTINCT ones. */
import type { Accumulator, AggregateFunction } from '../../functions/function.ts';
import type { WindowCall } from '../../plan/relation.ts';
import { BOUNDS_32 } from '../../types/bounds.ts';
import { valueKey } from '../../types/order.ts';
import { BOOLEAN, INTEGER } from '../../types/type.ts';
import type { Value } from '../../types/value.ts';
import { type I32, i32 } from '../../wasm/index.ts';
import { accumulatorsFor } from '../aggregates/evaluated.ts';
import { evaluateOnHost } from '../kernels/host.ts';
import { anyOf, isTrue, type Operand, unless } from '../kernels/operand.ts';
import { framesOf } from './frames.ts';
import type { SortedRows, WindowValue } from './sorted-rows.ts';

type Tuple = readonly Value[];
type Span = readonly [start: number, end: number];

/** Passes on only the first of equal tuples, and takes one back only when its last copy goes. */
function distinctOnly(inner: Accumulator, arity: number): Accumulator {
  const copies = new Map<unknown, number>();
  const change = (values: Tuple, by: number): number => {
    const keys = values.slice(0, arity).map((value) => (value === null ? null : valueKey(value)));
    const key = arity === 1 ? keys[0] : JSON.stringify(keys.map((each) => each !== null && String(each)));
    const count = (copies.get(key) ?? 0) + by;
    if (count === 0) copies.delete(key);
    else copies.set(key, count);
    return count;
  };
  return {
    add: (values) => void (change(values, 1) === 1 && inner.add(values)),
    remove: inner.remove && ((values) => void (change(values, -1) === 0 && inner.remove?.(values))),
    result: () => inner.result(),
  };
}

/** The parts of ascending spans that other ascending spans do not cover. */
function subtract(spans: readonly Span[], holes: readonly Span[]): Span[] {
  const cut = (rest: readonly Span[], [from, to]: Span): Span[] =>
    rest.flatMap(([start, end]): Span[] => [
      [start, Math.min(end, from)],
      [Math.max(start, to), end],
    ]);
  return holes.reduce(cut, [...spans]).filter(([start, end]) => start < end);
}

/** An accumulator that follows a frame by the rows that enter and leave it, and starts over when it cannot. */
class MovingAccumulator {
  private accumulator: Accumulator;
  private spans: readonly Span[] = [];
  private value: Value;

  constructor(
    private readonly create: () => Accumulator,
    /** By row. A row that the aggregate skips has none. */
    private readonly tuples: readonly (Tuple | undefined)[],
  ) {
    this.accumulator = create();
    this.value = this.accumulator.result();
  }

  moveTo(spans: readonly Span[]): Value {
    const leaving = subtract(this.spans, spans);
    let entering = subtract(spans, this.spans);
    if (leaving.length === 0 && entering.length === 0) return this.value;
    const appends = leaving.length === 0 && entering[0][0] >= (this.spans.at(-1)?.[1] ?? 0);
    if (this.accumulator.remove) {
      this.forEach(leaving, (tuple) => this.accumulator.remove?.(tuple));
    } else if (!appends) {
      this.accumulator = this.create();
      entering = [...spans];
    }
    this.forEach(entering, (tuple) => this.accumulator.add(tuple));
    this.spans = spans;
    this.value = this.accumulator.result();
    return this.value;
  }

  private forEach(spans: readonly Span[], use: (tuple: Tuple) => void): void {
    for (const [start, end] of spans) {
      for (let row = start; row < end; row++) {
        const tuple = this.tuples[row];
        if (tuple) use(tuple);
      }
    }
  }
}

const rowNumber = (value: I32): Operand => ({ type: INTEGER, scalar: { lane: 'i32', value, bounds: BOUNDS_32 } });

export async function evaluatedFrameValue(
  sorted: SortedRows,
  call: WindowCall,
  record: AggregateFunction,
): Promise<WindowValue> {
  const { operands, order, filter, distinct, type } = call;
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
  const create = accumulatorsFor({ ...call, function: record });
  const moving = new MovingAccumulator(distinct ? () => distinctOnly(create(), operands.length) : create, tuples);
  const frames = await framesOf(sorted, call.frame);
  return (kernel, row) => {
    const edges = frames(kernel, row).flatMap(({ start, end }) => [rowNumber(start), rowNumber(end)]);
    return evaluateOnHost(kernel, edges, { type, nullable: true }, (values) => {
      const spans = Array.from(
        { length: values.length / 2 },
        (_, index) => values.slice(2 * index, 2 * index + 2) as unknown as Span,
      );
      return moving.moveTo(spans.filter(([start, end]) => start < end));
    });
  };
}
