import { FALSE } from '../../plan/builder.ts';
import type { Expression } from '../../plan/expression.ts';
import { mapSame, update } from '../../plan/immutable.ts';
import type { Aggregate, Relation } from '../../plan/relation.ts';
import { canFail, expressionsOf, inputsOf, mapExpressions, mapOperands } from '../../plan/traverse.ts';
import { canBeNull } from '../metadata/nullability.ts';
import { rule } from '../rule.ts';

/** IS NULL, COALESCE and `count` need not look at a value that is never NULL. */
export const removeNullTests = rule('remove-null-tests', ['filter', 'join', 'project', 'aggregate'], (original) => {
  const node = original.kind === 'aggregate' ? countRows(original) : original;
  if (!expressionsOf(node).some(testsForNull)) return node;
  const visit = (expression: Expression): Expression => {
    if (expression.kind === 'isNull' && isPresent(expression.operands[0], node)) return FALSE;
    if (expression.kind === 'coalesce' && isPresent(expression.operands[0], node)) return expression.operands[0];
    return mapOperands(expression, visit);
  };
  return mapExpressions(node, visit);
});

function testsForNull(expression: Expression): boolean {
  if (!('operands' in expression)) return false;
  return expression.kind === 'isNull' || expression.kind === 'coalesce' || expression.operands.some(testsForNull);
}

function isPresent(value: Expression, user: Relation): boolean {
  return !canBeNull(value, ...inputsOf(user)) && !canFail(value);
}

function countRows(node: Aggregate): Aggregate {
  const calls = mapSame(node.calls, (call) => {
    const countsValues = call.function.name === 'count' && !call.distinct && call.operands.length > 0;
    return countsValues && isPresent(call.operands[0], node) ? { ...call, operands: [] } : call;
  });
  return update(node, { calls });
}
