import { allOf, and, anyOf } from '../../plan/builder.ts';
import { digest } from '../../plan/digest.ts';
import { canFail, conjuncts, isVolatile } from '../../plan/traverse.ts';
import { expressionRule } from '../rule.ts';

/** `(a AND b) OR (a AND c)` is `a AND (b OR c)`, which may free a join key. What can fail stays behind its guards. */
export const factorDisjunctions = expressionRule('factor-disjunctions', ['or'], (node) => {
  if (!node.operands.some((operand) => operand.kind === 'and')) return undefined;
  const branches = node.operands.map(conjuncts);
  const digests = branches.map((branch) => new Set(branch.map(digest)));
  const common = branches[0].filter((part) => {
    const key = digest(part);
    if (!digests.every((branch) => branch.has(key)) || isVolatile(part)) return false;
    return !canFail(part) || branches.every(([first]) => digest(first) === key);
  });
  if (common.length === 0) return undefined;
  const factored = new Set(common.map(digest));
  const remainders = branches.map((branch) => allOf(branch.filter((part) => !factored.has(digest(part)))));
  return and(allOf(common), anyOf(remainders));
});
