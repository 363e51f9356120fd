import { allOf, and, filter } from '../../plan/builder.ts';
import type { Expression } from '../../plan/expression.ts';
import { LEFT, RIGHT, sidesUsed } from '../../plan/join-keys.ts';
import type { Join, JoinType, Relation } from '../../plan/relation.ts';
import { conjuncts, isVolatile, withInputs } from '../../plan/traverse.ts';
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
  const target = node.kind === 'join' ? node : node.input;
  if (target.kind !== 'join') return undefined;
  const parts = conjuncts(node.condition);
  const rest: Expression[] = [];
  if (node.kind === 'join') {
    const join = distribute(node, parts, MATCHED_SIDES[node.type], rest);
    return join === node ? undefined : { ...join, condition: allOf(rest) };
  }
  const join = sink(target, parts, rest);
  return join === target ? undefined : filter(join, allOf(rest));
});

/** Filters the result of a join as far down as can be. Adds the conjuncts that must stay above it to `rest`. */
function sink(join: Join, parts: readonly Expression[], rest: Expression[]): Join {
  if (join.type !== 'inner') return distribute(join, parts, RESULT_SIDES[join.type], rest);
  const own: Expression[] = [];
  const pushed = distribute(join, parts, RESULT_SIDES.inner, own);
  const absorbed: Expression[] = [];
  for (const part of own) (isVolatile(part) ? rest : absorbed).push(part);
  return absorbed.length > 0 ? { ...pushed, condition: and(join.condition, allOf(absorbed)) } : pushed;
}

function distribute(join: Join, parts: readonly Expression[], sides: readonly Side[], rest: Expression[]): Join {
  const left: Expression[] = [];
  const right: Expression[] = [];
  for (const part of parts) {
    const used = sidesUsed(part, join);
    if (!(used & RIGHT) && sides.includes('left')) left.push(part);
    else if (!(used & LEFT) && sides.includes('right')) right.push(part);
    else rest.push(part);
  }
  return withInputs(join, filtered(join.left, left), filtered(join.right, right));
}

/** Goes through a whole tree of inner joins at once, which spares the rewriter a filter over each of them. */
function filtered(input: Relation, parts: readonly Expression[]): Relation {
  if (parts.length === 0) return input;
  return input.kind === 'join' && input.type === 'inner' ? sink(input, parts, []) : filter(input, allOf(parts));
}
