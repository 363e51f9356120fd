import { digest } from '../../plan/digest.ts';
import type { AggregateCall } from '../../plan/relation.ts';
import { canFail, isVolatile } from '../../plan/traverse.ts';
import { rule } from '../rule.ts';

const orderOf = ({ order }: AggregateCall): string =>
  order.map(({ expression, descending, nullsFirst }) => [digest(expression), descending, nullsFirst]).join('|');

/** Where all the calls that depend on the order of their rows ask for the same one, the input is sorted once. */
export const sortBeforeAggregate = rule('sort-before-aggregate', ['aggregate'], (node) => {
  const ordered = node.calls.filter((call) => call.function.ordered);
  // With DISTINCT or FILTER, a call may have far fewer rows to sort than the input has.
  const model = ordered.find(({ distinct, filter }) => !distinct && !filter);
  if (!model || model.order.length === 0 || ordered.some((call) => orderOf(call) !== orderOf(model))) return undefined;
  // A call does not look at the keys of a row whose value is NULL.
  if (model.order.some(({ expression }) => canFail(expression) || isVolatile(expression))) return undefined;
  return {
    ...node,
    input: { kind: 'sort', input: node.input, keys: model.order },
    calls: node.calls.map((call) => ({ ...call, order: [] })),
  };
});
