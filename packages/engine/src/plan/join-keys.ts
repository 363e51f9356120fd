import type { Expression } from './expression.ts';
import type { Join } from './relation.ts';
import { conjuncts, isVolatile, memoize, outputIds, someExpression, usesOnly } from './traverse.ts';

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

function isKeyOver(expression: Expression, ids: ReadonlySet<number>): boolean {
  return usesOnly(expression, ids) && someExpression(expression, (part) => part.kind === 'column');
}

/** Reads a conjunct as an equality between an expression of the `left` columns and one of the `right` columns. */
export function asJoinKey(
  conjunct: Expression,
  left: ReadonlySet<number>,
  right: ReadonlySet<number>,
): JoinKey | undefined {
  const key = asEquality(conjunct);
  if (!key || isVolatile(conjunct)) return undefined;
  if (isKeyOver(key.left, left) && isKeyOver(key.right, right)) return key;
  if (isKeyOver(key.right, left) && isKeyOver(key.left, right)) return { ...key, left: key.right, right: key.left };
  return undefined;
}

/** Divides a join's condition into the equalities that a hash table can answer, and the other conjuncts in order. */
export const splitJoinCondition = memoize(
  (join: Join): { keys: readonly JoinKey[]; residual: readonly Expression[] } => {
    const keys: JoinKey[] = [];
    const residual: Expression[] = [];
    for (const conjunct of conjuncts(join.condition)) {
      const key = asJoinKey(conjunct, outputIds(join.left), outputIds(join.right));
      if (key) keys.push(key);
      else residual.push(conjunct);
    }
    return { keys, residual };
  },
);
