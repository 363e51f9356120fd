import { FALSE } from '../../plan/builder.ts';
import type { Expression } from '../../plan/expression.ts';
import { canFail, inputsOf, mapExpressions, mapOperands } from '../../plan/traverse.ts';
import { canBeNull } from '../metadata/nullability.ts';
import { rule } from '../rule.ts';

/** IS NULL, COALESCE and `count` need not look at a value that is never NULL. */
export const removeNullTests = rule('remove-null-tests', ['filter', 'join', 'project', 'aggregate'], (node) => {
  const isPresent = (value: Expression): boolean => !canBeNull(value, ...inputsOf(node)) && !canFail(value);
  const visit = (expression: Expression): Expression => {
    if (expression.kind === 'isNull' && isPresent(expression.operands[0])) return FALSE;
    if (expression.kind === 'coalesce' && isPresent(expression.operands[0])) return expression.operands[0];
    return mapOperands(expression, visit);
  };
  if (node.kind === 'aggregate') {
    const index = node.calls.findIndex(
      (call) => call.function.name === 'count' && !call.distinct && call.operands.some(isPresent),
    );
    if (index >= 0) return { ...node, calls: node.calls.with(index, { ...node.calls[index], operands: [] }) };
  }
  return mapExpressions(node, visit);
});
