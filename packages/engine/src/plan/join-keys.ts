import type { Expression } from './expression.ts';
import { memoize } from './immutable.ts';
import type { Join } from './relation.ts';
import { conjuncts, produces } from './traverse.ts';

export interface JoinKey {
  readonly left: Expression;
  readonly right: Expression;
  readonly nullsEqual: boolean;
}

/** The two sides of `=` or IS NOT DISTINCT FROM. */
export function asEquality(expression: Expression): JoinKey | undefined {
  const nullsEqual = expression.kind === 'notDistinct';
  if (!nullsEqual && (expression.kind !== 'call' || expression.function.comparison !== 'eq')) return undefined;
  return { left: expression.operands[0], right: expression.operands[1], nullsEqual };
}

export const LEFT = 1;
export const RIGHT = 2;

/**
 * The inputs of a join that an expression needs, as bits. The mark and a volatile call need both. The plan must be free
 * of subqueries and lateral joins, so that a column which is not the right input's is the left's.
 */
export function sidesUsed(expression: Expression, join: Pick<Join, 'right' | 'mark'>): number {
  if (expression.kind === 'column') {
    const { id } = expression.column;
    if (id === join.mark?.id) return LEFT | RIGHT;
    return produces(join.right, id) ? RIGHT : LEFT;
  }
  if (!('operands' in expression)) return 0;
  const { operands } = expression;
  let used = expression.kind === 'call' && expression.function.volatility === 'volatile' ? LEFT | RIGHT : 0;
  for (let index = 0; index < operands.length; index++) used |= sidesUsed(operands[index], join);
  return used;
}

export interface SplitCondition {
  readonly keys: readonly JoinKey[];
  readonly residual: readonly Expression[];
}

/** Divides a join's condition into the equalities that a hash table can answer, and the other conjuncts in order. */
export const splitJoinCondition = memoize((join: Pick<Join, 'right' | 'condition'>): SplitCondition => {
  const keys: JoinKey[] = [];
  const residual: Expression[] = [];
  for (const conjunct of conjuncts(join.condition)) {
    const key = asEquality(conjunct);
    const first = key && sidesUsed(key.left, join);
    const second = key && sidesUsed(key.right, join);
    if (key && first === LEFT && second === RIGHT) keys.push(key);
    else if (key && first === RIGHT && second === LEFT)
      keys.push({ left: key.right, right: key.left, nullsEqual: key.nullsEqual });
    else residual.push(conjunct);
  }
  return { keys, residual };
});
