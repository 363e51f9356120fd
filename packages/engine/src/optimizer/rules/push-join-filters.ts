import { allOf, and, filter } from '../../plan/builder.ts';
import type { Expression } from '../../plan/expression.ts';
import type { Join, JoinType, Relation } from '../../plan/relation.ts';
import { conjuncts, isVolatile, outputIds, usesOnly } from '../../plan/traverse.ts';
import { rule } from '../rule.ts';

type Side = 'left' | 'right';

/** The inputs that may be filtered instead of the join's result. */
const RESULT_SIDES: Readonly<Record<JoinType, readonly Side[]>> = {
  inner: ['left', 'right'],
  left: ['left'],
  right: ['right'],
  full: [],
  semi: ['left'],
  anti: ['left'],
  mark: ['left'],
  single: ['left'],
};

/** The inputs whose rows play no part unless they match. */
export const MATCHED_SIDES: Readonly<Record<JoinType, readonly Side[]>> = {
  inner: ['left', 'right'],
  left: ['right'],
  right: ['left'],
  full: [],
  semi: ['left', 'right'],
  anti: ['right'],
  mark: ['right'],
  single: ['right'],
};

/** Moves conjuncts from above a join, and from its condition, to the input that they concern. */
export const pushJoinFilters = rule('push-join-filters', ['filter', 'join'], (node) => {
  if (node.kind === 'join') {
    const pushed = distribute(node, node.condition, MATCHED_SIDES[node.type]);
    return pushed && { ...pushed.join, condition: allOf(pushed.rest) };
  }
  const { input, condition } = node;
  if (input.kind !== 'join') return undefined;
  const pushed = distribute(input, condition, RESULT_SIDES[input.type]);
  const { join, rest } = pushed ?? { join: input, rest: conjuncts(condition) };
  const absorbed = input.type === 'inner' ? rest.filter((part) => !isVolatile(part)) : [];
  if (absorbed.length === 0) return pushed && filter(join, allOf(rest));
  return filter({ ...join, condition: and(join.condition, allOf(absorbed)) }, allOf(rest.filter(isVolatile)));
});

function distribute(
  join: Join,
  condition: Expression,
  sides: readonly Side[],
): { join: Join; rest: Expression[] } | undefined {
  const parts: Record<Side | 'rest', Expression[]> = { left: [], right: [], rest: [] };
  for (const part of conjuncts(condition)) {
    const side = sides.find((candidate) => usesOnly(part, outputIds(join[candidate])));
    parts[side && !isVolatile(part) ? side : 'rest'].push(part);
  }
  if (parts.left.length + parts.right.length === 0) return undefined;
  const filtered = (side: Side): Relation => filter(join[side], allOf(parts[side]));
  return { join: { ...join, left: filtered('left'), right: filtered('right') }, rest: parts.rest };
}
