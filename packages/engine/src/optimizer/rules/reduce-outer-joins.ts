import { isLiteral, join } from '../../plan/builder.ts';
import type { Expression } from '../../plan/expression.ts';
import type { JoinType, Relation } from '../../plan/relation.ts';
import { keepsRightColumns, outputIds, update } from '../../plan/traverse.ts';
import { rejectsNulls } from '../metadata/nullability.ts';
import { hasExactlyOneRow, matchesAtMostOnce } from '../metadata/uniqueness.ts';
import { rule } from '../rule.ts';
import { MATCHED_SIDES } from './push-join-filters.ts';

/** Gives each join the plainest type that has the same result, since inner joins are the freest to reorder. */
export const reduceOuterJoins = rule('reduce-outer-joins', ['filter', 'join'], (node) => {
  if (node.kind === 'filter') return update(node, { input: reduceBelow(node.input, node.condition) });
  const { type, left, right, condition } = node;
  if (type === 'right') return join('left', right, left, condition);
  if (type === 'single' && (hasExactlyOneRow(right) || matchesAtMostOnce(node, 'right')))
    return { ...node, type: 'left' };
  if (isLiteral(condition, true))
    return type === 'left' && hasExactlyOneRow(right) ? { ...node, type: 'inner' } : undefined;
  return MATCHED_SIDES[type].reduce(
    (result, side) => update(result, { [side]: reduceBelow(node[side], condition) }),
    node,
  );
});

/** Stops outer joins from padding rows with NULLs that the condition then rejects. */
function reduceBelow(node: Relation, condition: Expression): Relation {
  if (node.kind === 'filter') return update(node, { input: reduceBelow(node.input, condition) });
  if (node.kind !== 'join') return node;
  const pads = (side: 'left' | 'right'): boolean => !rejectsNulls(condition, outputIds(node[side]));
  let type: JoinType = node.type;
  if (type === 'full' && !pads('left')) type = 'left';
  else if (type === 'full' && !pads('right')) type = 'right';
  if ((type === 'left' && !pads('right')) || (type === 'right' && !pads('left'))) type = 'inner';
  const entersRight = keepsRightColumns(node) && type !== 'single';
  const right = entersRight ? reduceBelow(node.right, condition) : node.right;
  return update(node, { type, left: reduceBelow(node.left, condition), right });
}
