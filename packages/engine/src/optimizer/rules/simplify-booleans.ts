import { allOf, anyOf, isLiteral, not } from '../../plan/builder.ts';
import { asComparison, compare, mirror, opposite } from '../../plan/calls.ts';
import { digest } from '../../plan/digest.ts';
import type { Expression, Form } from '../../plan/expression.ts';
import { conjuncts, disjuncts, isVolatile } from '../../plan/traverse.ts';
import { expressionRule } from '../rule.ts';

/** Gives conditions one shape: flat ANDs and ORs without repeats, NOT at the leaves, and literals on the right. */
export const simplifyBooleans = expressionRule('simplify-booleans', ['and', 'or', 'not', 'in', 'call'], (node) => {
  switch (node.kind) {
    case 'call':
      return simplifyComparison(node);
    case 'not':
      return negation(node.operands[0]);
    case 'in':
      return node.operands.length === 2 ? compare('eq', node.operands[0], node.operands[1]) : undefined;
    default:
      return simplifyConnective(node);
  }
});

function simplifyComparison(node: Expression): Expression | undefined {
  const compared = asComparison(node);
  if (!compared) return undefined;
  if (compared.left.kind === 'literal' && compared.right.kind !== 'literal') {
    const { comparison, left, right } = mirror(compared);
    return compare(comparison, left, right);
  }
  return compared.comparison === 'eq' && isLiteral(compared.right, true) ? compared.left : undefined;
}

function negation(operand: Expression): Expression | undefined {
  if (operand.kind === 'not') return operand.operands[0];
  if (operand.kind === 'and') return anyOf(operand.operands.map(not));
  if (operand.kind === 'or') return allOf(operand.operands.map(not));
  const compared = asComparison(operand);
  return compared && opposite(compared);
}

function simplifyConnective(node: Form): Expression | undefined {
  const isAnd = node.kind === 'and';
  const operands = isAnd ? conjuncts(node) : disjuncts(node);
  const kept: Expression[] = [];
  const seen = new Set<string>();
  let isSame = operands.length === node.operands.length;
  for (let index = 0; index < operands.length; index++) {
    const operand = operands[index];
    if (isLiteral(operand, !isAnd)) return operand;
    const key = digest(operand);
    if (!seen.has(key) || isVolatile(operand)) kept.push(operand);
    seen.add(key);
    isSame &&= kept[index] === node.operands[index];
  }
  if (isSame && kept.length > 1) return undefined;
  return isAnd ? allOf(kept) : anyOf(kept);
}
