import { isLiteral, join } from '../../plan/builder.ts';
import type { Expression } from '../../plan/expression.ts';
import { update } from '../../plan/immutable.ts';
import type { Join, JoinType, Relation } from '../../plan/relation.ts';
import { keepsRightColumns, outputIds, withInputs } from '../../plan/traverse.ts';
import { rejectsNulls } from '../metadata/nullability.ts';
import { hasExactlyOneRow, matchesAtMostOnce } from '../metadata/uniqueness.ts';
import { rule } from '../rule.ts';
import { MATCHED_SIDES } from './push-join-filters.ts';

/** Gives each join the plainest type that has the same result, since inner joins are the freest to reorder. */
export const reduceOuterJoins = rule('reduce-outer-joins', ['filter', 'join'], (node) => {
  if (node.kind === 'filter') return reduceBelow(node, node.condition);
  const { type, left, right, condition } = node;
  if (type === 'right') return join('left', right, left, condition);
  if (type === 'single' && (hasExactlyOneRow(right) || matchesAtMostOnce(node, 'right')))
    return { ...node, type: 'left' };
  if (isLiteral(condition, true))
    return type === 'left' && hasExactlyOneRow(right) ? { ...node, type: 'inner' } : undefined;
  const sides = MATCHED_SIDES[type];
  return withInputs(
    node,
    sides.includes('left') ? reduceBelow(left, condition) : left,
    sides.includes('right') ? reduceBelow(right, condition) : right,
  );
});

/** Stops outer joins from padding rows with NULLs that the condition then rejects. */
function reduceBelow(node: Relation, condition: Expression): Relation {
  if (node.kind === 'filter' && node.input.kind !== 'scan')
    return update(node, { input: reduceBelow(node.input, condition) });
  if (node.kind !== 'join') return node;
  const type = node.type === 'inner' ? node.type : reducedType(node, condition);
  const entersRight = keepsRightColumns(node) && type !== 'single';
  const right = entersRight ? reduceBelow(node.right, condition) : node.right;
  return withInputs(type === node.type ? node : { ...node, type }, reduceBelow(node.left, condition), right);
}

function reducedType({ type, left, right }: Join, condition: Expression): JoinType {
  if (type !== 'left' && type !== 'right' && type !== 'full') return type;
  const padsLeft = type !== 'left' && !rejectsNulls(condition, outputIds(left));
  const padsRight = type !== 'right' && !rejectsNulls(condition, outputIds(right));
  if (padsLeft) return padsRight ? 'full' : 'right';
  return padsRight ? 'left' : 'inner';
}
