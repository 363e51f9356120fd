import { filter, isLiteral, join, singleRow } from '../../plan/builder.ts';
import { hasExactlyOneRow } from '../metadata/uniqueness.ts';
import { rule } from '../rule.ts';

/** Checks an uncorrelated scalar subquery for a second row on its own, so that a condition on it can be a join key. */
export const isolateScalars = rule('isolate-scalars', ['filter'], ({ input, condition }) => {
  if (input.kind !== 'join' || input.type !== 'single' || !isLiteral(input.condition, true)) return undefined;
  if (hasExactlyOneRow(input.left)) return undefined;
  return filter(join('inner', input.left, join('single', singleRow(), input.right)), condition);
});
