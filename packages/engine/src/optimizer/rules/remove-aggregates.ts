import { caseOf, isNull, project } from '../../plan/builder.ts';
import { cast } from '../../plan/calls.ts';
import { type Expression, literal } from '../../plan/expression.ts';
import type { AggregateCall } from '../../plan/relation.ts';
import { BIGINT } from '../../types/type.ts';
import { isUnique } from '../metadata/uniqueness.ts';
import { rule } from '../rule.ts';

const IDENTITY_ON_ONE_ROW = new Set(['sum', 'min', 'max', 'any_value', 'first', 'last']);

/** Grouping by keys that are already unique is a projection. */
export const removeAggregates = rule('remove-aggregates', ['aggregate'], ({ input, keys, calls }) => {
  const expressions = keys.map(({ expression }) => expression);
  if (keys.length === 0 || !isUnique(input, expressions)) return undefined;
  const results = calls.flatMap((call) => {
    const expression = overOneRow(call);
    return expression ? [{ column: call.column, expression }] : [];
  });
  return results.length === calls.length ? project(input, [...keys, ...results]) : undefined;
});

function overOneRow({ function: { name }, operands, filter, type }: AggregateCall): Expression | undefined {
  if (filter) return undefined;
  if (name !== 'count')
    return operands.length === 1 && IDENTITY_ON_ONE_ROW.has(name) ? cast(operands[0], type) : undefined;
  const one = literal(1n, BIGINT);
  return operands.length === 0 ? one : caseOf(isNull(operands[0]), literal(0n, BIGINT), one);
}
