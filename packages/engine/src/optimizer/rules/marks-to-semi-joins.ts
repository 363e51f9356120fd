import { extend, FALSE, filter, join, TRUE } from '../../plan/builder.ts';
import type { Expression } from '../../plan/expression.ts';
import { conjuncts } from '../../plan/traverse.ts';
import { rule } from '../rule.ts';

/** A filter that asks for a match, or for none, makes a mark join a semi or an anti join. */
export const marksToSemiJoins = rule('marks-to-semi-joins', ['filter'], ({ input, condition }) => {
  if (input.kind !== 'join' || !input.mark) return undefined;
  const { mark, left, right } = input;
  const isMark = (part: Expression): boolean => part.kind === 'column' && part.column.id === mark.id;
  const test = conjuncts(condition).find((part) => isMark(part.kind === 'not' ? part.operands[0] : part));
  if (!test) return undefined;
  const joined = join(isMark(test) ? 'semi' : 'anti', left, right, input.condition);
  return filter(extend(joined, [{ column: mark, expression: isMark(test) ? TRUE : FALSE }]), condition);
});
