import { isLiteral } from '../../plan/builder.ts';
import { tryCall } from '../../plan/evaluate.ts';
import { type Call, type Expression, type Form, type Literal, literal } from '../../plan/expression.ts';
import { valueKey } from '../../types/order.ts';
import type { Value } from '../../types/value.ts';
import { expressionRule } from '../rule.ts';

/** Computes what does not depend on a row. */
export const foldConstants = expressionRule(
  'fold-constants',
  ['call', 'not', 'isNull', 'notDistinct', 'in', 'case', 'coalesce'],
  (node) => {
    if (node.kind === 'case') return foldCase(node);
    if (node.kind === 'coalesce') return foldCoalesce(node);
    const value = node.kind === 'call' ? callValue(node) : formValue(node);
    return value === undefined ? undefined : literal(value, node.type);
  },
);

const isConstant = (operand: Expression): operand is Literal => operand.kind === 'literal';
const isNullLiteral = (operand: Expression): boolean => isLiteral(operand, null);

function valuesOf(operands: readonly Expression[]): Value[] | undefined {
  return operands.every(isConstant) ? operands.map(({ value }) => value) : undefined;
}

function callValue(call: Call): Value | undefined {
  if (call.function.nulls !== 'custom' && call.operands.some(isNullLiteral)) return null;
  const values = call.function.volatility === 'volatile' ? undefined : valuesOf(call.operands);
  return values && tryCall(call, values);
}

function formValue({ kind, operands }: Form): Value | undefined {
  const values = valuesOf(operands);
  if (!values) return undefined;
  const [first, ...others] = values;
  const isListed = others.map(valueKey).includes(valueKey(first));
  if (kind === 'isNull') return first === null;
  if (kind === 'notDistinct') return isListed;
  if (first === null) return null;
  return kind === 'not' ? !first : isListed || (others.includes(null) ? null : false);
}

function foldCase(node: Form): Expression | undefined {
  const kept: Expression[] = [];
  let index = 0;
  for (; index < node.operands.length - 1; index += 2) {
    const condition = node.operands[index];
    if (isLiteral(condition, true)) break;
    if (condition.kind !== 'literal') kept.push(condition, node.operands[index + 1]);
  }
  kept.push(node.operands[Math.min(index + 1, node.operands.length - 1)]);
  return withOperands(node, kept);
}

function foldCoalesce(node: Form): Expression | undefined {
  const present = node.operands.filter((operand) => !isNullLiteral(operand));
  if (present.length === 0) return literal(null, node.type);
  const last = present.findIndex(isConstant);
  return withOperands(node, last < 0 ? present : present.slice(0, last + 1));
}

function withOperands(node: Form, operands: readonly Expression[]): Expression | undefined {
  if (operands.length === 1) return operands[0];
  return operands.length < node.operands.length ? { ...node, operands } : undefined;
}
