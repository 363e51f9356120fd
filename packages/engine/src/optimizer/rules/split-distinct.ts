import { aggregate, define } from '../../plan/builder.ts';
import { digest } from '../../plan/digest.ts';
import { reference } from '../../plan/expression.ts';
import type { Aggregate, Relation } from '../../plan/relation.ts';
import { isVolatile, mapInputs } from '../../plan/traverse.ts';
import { Estimator } from '../metadata/estimator.ts';
import type { Pass } from '../rule.ts';

/** Up to this many pairs of a group and a value, the aggregate's own table of them is faster and is sure to fit. */
const MAX_PAIRS = 500_000;

/** Calls that are all DISTINCT over one value become plain calls over a grouping, which can spill. */
export const splitDistinct: Pass = {
  name: 'split-distinct',
  apply(plan) {
    const estimator = new Estimator(plan);
    const visit = (original: Relation): Relation => {
      const node = mapInputs(original, visit);
      if (node.kind !== 'aggregate' || !hasOneDistinctValue(node)) return node;
      const parts = [...node.keys.map(({ expression }) => expression), ...node.calls[0].operands];
      return node.keys.length === 0 || estimator.distinct(node.input, parts) > MAX_PAIRS ? split(node) : node;
    };
    return visit(plan);
  },
};

function hasOneDistinctValue({ calls }: Aggregate): boolean {
  const value = calls[0]?.operands[0];
  if (!value || isVolatile(value)) return false;
  return calls.every(
    ({ distinct, operands, filter, order, function: { ordered } }) =>
      distinct &&
      !filter &&
      !ordered &&
      order.length === 0 &&
      operands.length === 1 &&
      digest(operands[0]) === digest(value),
  );
}

function split({ input, keys, calls }: Aggregate): Aggregate {
  const groups = keys.map(({ column, expression }) => define(column.name, expression));
  const value = define('value', calls[0].operands[0]);
  return aggregate(
    aggregate(input, [...groups, value], []),
    keys.map(({ column }, index) => ({ column, expression: reference(groups[index].column) })),
    calls.map((call) => ({ ...call, distinct: false, operands: [reference(value.column)] })),
  );
}
