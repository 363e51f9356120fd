/** Aggregates whose state is an accumulator in TypeScript. The group's row holds its number. */
import type { Accumulator } from '../../functions/function.ts';
import { callTypes } from '../../plan/expression.ts';
import type { AggregateCall, SortKey } from '../../plan/relation.ts';
import { BOUNDS_32 } from '../../types/bounds.ts';
import { comparator } from '../../types/order.ts';
import { INTEGER } from '../../types/type.ts';
import type { Value } from '../../types/value.ts';
import { asI32, type IntegerScalar } from '../../vector/scalar.ts';
import { plainFormat } from '../../vector/vector.ts';
import { callWithValues, evaluateOnHost } from '../kernels/host.ts';
import type { Formula } from '../kernels/layout.ts';
import type { Row } from '../kernels/row.ts';
import type { State, StateShape } from './state.ts';

/** Compares rows whose last values are those of the keys. */
export function byKeys(keys: readonly SortKey[], first: number): (a: readonly Value[], b: readonly Value[]) => number {
  const comparators = keys.map(({ expression }) => comparator(expression.type));
  return (a, b) => {
    for (const [index, { descending, nullsFirst }] of keys.entries()) {
      const [x, y] = [a[first + index], b[first + index]];
      if (x === null && y === null) continue;
      if (x === null || y === null) return (x === null) === nullsFirst ? -1 : 1;
      const order = comparators[index](x, y);
      if (order !== 0) return descending ? -order : order;
    }
    return 0;
  };
}

/** The aggregates that need one row only, by how a later row must compare with it to take its place. */
const DISPLACES = new Map<string, (order: number) => boolean>([
  ['first', (order) => order < 0],
  ['any_value', (order) => order < 0],
  ['last', (order) => order >= 0],
]);

/** Returns the maker of a call's accumulators, which take the operands' values and then those of its sort keys. */
export function accumulatorsFor(
  call: Pick<AggregateCall, 'function' | 'type' | 'operands' | 'order'>,
): () => Accumulator {
  const create = call.function.evaluate(callTypes(call));
  if (call.order.length === 0) return create;
  const arity = call.operands.length;
  const order = byKeys(call.order, arity);
  const displaces = DISPLACES.get(call.function.name);
  return () => {
    const rows: (readonly Value[])[] = [];
    return {
      add(values) {
        if (!displaces || rows.length === 0) rows.push(values);
        else if (displaces(order(values, rows[0]))) rows[0] = values;
      },
      result: () => {
        const accumulator = create();
        for (const row of rows.sort(order)) accumulator.add(row.slice(0, arity));
        return accumulator.result();
      },
    };
  };
}

/** Writes the code that adds a row to the group's accumulator, and returns the formula of the result. */
export function accumulate(row: Row, shape: StateShape, state: State, call: AggregateCall): Formula {
  const create = accumulatorsFor(call);
  // Number 0 is the accumulator of every group that no row was added to.
  const accumulators = [create()];
  const cell = shape.cell(plainFormat(INTEGER));
  const inputs = [...call.operands, ...call.order.map(({ expression }) => expression)].map((input) =>
    row.evaluate(input),
  );
  const value = callWithValues(row.kernel, inputs, asI32(state.get(cell) as IntegerScalar), (values, known) => {
    const number = known || accumulators.push(create()) - 1;
    accumulators[number].add(values);
    return number;
  });
  state.set(cell, { lane: 'i32', value, bounds: BOUNDS_32 });
  return {
    kind: 'formula',
    columns: [cell.id],
    emit: (group) =>
      evaluateOnHost(group.kernel, [group.column(cell.id)], { type: call.type, nullable: true }, ([number]) =>
        accumulators[number as number].result(),
      ),
  };
}
