import { allOf, anyOf, isLiteral, TRUE } from '../plan/builder.ts';
import type { Expression } from '../plan/expression.ts';
import { canFail, isVolatile, usesOnly } from '../plan/traverse.ts';

/** What a condition demands of these columns alone: TRUE if nothing. It is safe to test early, on any row. */
export function impliedCondition(condition: Expression, ids: ReadonlySet<number>): Expression {
  if (condition.kind !== 'and' && condition.kind !== 'or')
    return usesOnly(condition, ids) && !canFail(condition) && !isVolatile(condition) ? condition : TRUE;
  const parts = condition.operands.map((operand) => impliedCondition(operand, ids));
  if (condition.kind === 'and') return allOf(parts);
  return parts.some((part) => isLiteral(part, true)) ? TRUE : anyOf(parts);
}
