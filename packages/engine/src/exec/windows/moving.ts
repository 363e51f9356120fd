/** The ways in which an accumulator follows a frame from row to row without going through the whole of it. */
import type { Accumulator, AggregateFunction } from '../../functions/function.ts';
import { callTypes } from '../../plan/expression.ts';
import type { WindowCall } from '../../plan/relation.ts';
import { valueKey } from '../../types/order.ts';
import type { Value } from '../../types/value.ts';
import { accumulatorsFor, byKeys } from '../aggregates/evaluated.ts';
import { type Span, StateTree, type Tuple } from './state-tree.ts';

/** By row: the operands, and then the call's own sort keys. A row that the aggregate skips has none. */
type Tuples = (Tuple | undefined)[];

interface FrameResults {
  /** Gives the aggregate of the rows in ascending spans, none of them empty. */
  resultOf(spans: readonly Span[]): Value;
  /** Whether the work depends on how far a frame is from the one before. */
  readonly follows: boolean;
}

/** Passes on only the first of equal tuples, and takes that one back when its last copy goes. */
function distinctOnly(inner: Accumulator, arity: number): Accumulator {
  const seen = new Map<unknown, { readonly first: Tuple; copies: number }>();
  const change = (values: Tuple, by: number): void => {
    const keys = values.slice(0, arity).map((value) => (value === null ? null : valueKey(value)));
    const key = arity === 1 ? keys[0] : JSON.stringify(keys.map((each) => each !== null && String(each)));
    const entry = seen.get(key) ?? { first: values, copies: 0 };
    if (entry.copies === 0) {
      seen.set(key, entry);
      inner.add(values);
    }
    entry.copies += by;
    if (entry.copies > 0) return;
    seen.delete(key);
    inner.remove?.(entry.first);
  };
  return {
    add: (values) => change(values, 1),
    remove: inner.remove && ((values) => change(values, -1)),
    result: () => inner.result(),
  };
}

/** Gives each tuple a slot of a tree, in the order of the call's sort keys. Any tuple can then be taken back. */
function slotted(create: () => Accumulator, tuples: Tuples, { operands, order }: WindowCall): Accumulator {
  const ranked = tuples.filter((tuple) => tuple !== undefined).sort(byKeys(order, operands.length));
  const slots = new Map(ranked.map((tuple, slot) => [tuple, slot]));
  const tree = new StateTree(create, new Array(ranked.length));
  return {
    add: (tuple) => tree.set(slots.get(tuple) as number, tuple.slice(0, operands.length)),
    remove: (tuple) => tree.set(slots.get(tuple) as number, undefined),
    result: () => tree.result(),
  };
}

/** The parts of ascending spans that other ascending spans do not cover. */
function subtract(spans: readonly Span[], holes: readonly Span[]): Span[] {
  const parts: Span[] = [];
  for (const span of spans) {
    let start = span[0];
    for (const hole of holes) {
      if (hole[0] >= span[1]) break;
      if (hole[0] > start) parts.push([start, hole[0]]);
      start = Math.max(start, hole[1]);
    }
    if (start < span[1]) parts.push([start, span[1]]);
  }
  return parts;
}

/** Follows a frame by the rows that enter and leave it, and starts over when the accumulator cannot. */
function following(create: () => Accumulator, tuples: Tuples): FrameResults['resultOf'] {
  let accumulator = create();
  let current: readonly Span[] = [];
  const ofNoRows = accumulator.result();
  let value = ofNoRows;
  const forEach = (spans: readonly Span[], use: (tuple: Tuple) => void): void => {
    for (const span of spans) {
      for (let row = span[0]; row < span[1]; row++) {
        const tuple = tuples[row];
        if (tuple) use(tuple);
      }
    }
  };
  return (spans) => {
    if (spans.length === 0) return ofNoRows;
    const leaving = subtract(current, spans);
    let entering: readonly Span[] = subtract(spans, current);
    if (leaving.length === 0 && entering.length === 0) return value;
    if (accumulator.remove) {
      forEach(leaving, (tuple) => accumulator.remove?.(tuple));
    } else if (leaving.length > 0 || entering[0][0] < (current.at(-1)?.[1] ?? 0)) {
      accumulator = create();
      entering = spans;
    }
    forEach(entering, (tuple) => accumulator.add(tuple));
    current = spans;
    value = accumulator.result();
    return value;
  };
}

export function frameResults(call: WindowCall, record: AggregateFunction, tuples: Tuples): FrameResults {
  const { frame, distinct, order, operands } = call;
  const follow = (create: () => Accumulator): FrameResults => ({
    resultOf: following(distinct ? () => distinctOnly(create(), operands.length) : create, tuples),
    follows: true,
  });
  const create = record.evaluate(callTypes(call));
  const { remove, merge } = create();
  const onlyGrows = frame.start.kind === 'unbounded' && frame.exclude === 'none' && !('offset' in frame.end);
  // Within a partition, such a frame never takes a row back nor puts one before another.
  const appends = onlyGrows && (order.length === 0 || frame.end.kind === 'unbounded');
  if (appends || !(remove || merge)) return follow(accumulatorsFor({ ...call, function: record }));
  if (remove) return follow(create);
  if (distinct || order.length > 0) return follow(() => slotted(create, tuples, call));
  const tree = new StateTree(create, tuples);
  return { resultOf: (spans) => tree.result(spans), follows: false };
}
