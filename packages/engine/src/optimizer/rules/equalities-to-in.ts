import { anyOf, inList } from '../../plan/builder.ts';
import { digest } from '../../plan/digest.ts';
import type { Expression } from '../../plan/expression.ts';
import { isVolatile } from '../../plan/traverse.ts';
import { expressionRule } from '../rule.ts';

/** `x = 1 OR x IN (2, 3)` is `x IN (1, 2, 3)`. */
export const equalitiesToIn = expressionRule('equalities-to-in', ['or'], (node) => {
  const groups: Expression[][] = [];
  const byValue = new Map<string, Expression[]>();
  for (const operand of node.operands) {
    const [value] = membership(operand);
    const group = value && byValue.get(digest(value));
    if (group) group.push(operand);
    else groups.push([operand]);
    if (value && !group) byValue.set(digest(value), groups[groups.length - 1]);
  }
  if (groups.length === node.operands.length) return undefined;
  return anyOf(groups.map((group) => (group.length === 1 ? group[0] : merge(group))));
});

/** The value and then the literals that it is tested against; nothing if this is no such test. */
function membership(test: Expression): readonly Expression[] {
  if (test.kind !== 'in' && (test.kind !== 'call' || test.function.comparison !== 'eq')) return [];
  const isConstant = test.operands.every((operand, index) => index === 0 || operand.kind === 'literal');
  return isConstant && !isVolatile(test) ? test.operands : [];
}

function merge(tests: readonly Expression[]): Expression {
  const items = new Map(tests.flatMap((test) => membership(test).slice(1)).map((item) => [digest(item), item]));
  return inList(membership(tests[0])[0], [...items.values()]);
}
