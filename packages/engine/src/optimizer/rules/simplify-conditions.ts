import { FALSE, isLiteral } from '../../plan/builder.ts';
import { compare } from '../../plan/calls.ts';
import type { Expression } from '../../plan/expression.ts';
import type { Relation } from '../../plan/relation.ts';
import { inputsOf, mapOperands } from '../../plan/traverse.ts';
import { canBeNull } from '../metadata/nullability.ts';
import { rule } from '../rule.ts';

/** In a filter or a join, NULL is as good as FALSE. */
export const simplifyConditions = rule('simplify-conditions', ['filter', 'join'], (node) => {
  const condition = twoValued(node.condition, node);
  if (node.kind === 'filter' && isLiteral(condition, true)) return node.input;
  return condition === node.condition ? undefined : { ...node, condition };
});

function twoValued(condition: Expression, user: Relation): Expression {
  switch (condition.kind) {
    case 'literal':
      return condition.value === null ? FALSE : condition;
    case 'and':
    case 'or':
      return mapOperands(condition, (operand) => twoValued(operand, user));
    case 'coalesce':
      return condition.operands.length === 2 && isLiteral(condition.operands[1], false)
        ? condition.operands[0]
        : condition;
    case 'notDistinct': {
      const [left, right] = condition.operands;
      const inputs = inputsOf(user);
      return canBeNull(left, ...inputs) && canBeNull(right, ...inputs) ? condition : compare('eq', left, right);
    }
    default:
      return condition;
  }
}
