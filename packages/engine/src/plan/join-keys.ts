import { typeBounds } from '../types/bounds.ts';
import { isFloatType } from '../types/type.ts';
import type { Expression } from './expression.ts';
import { memoize } from './immutable.ts';
import type { Join } from './relation.ts';
import { canFail, conjuncts, produces } from './traverse.ts';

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

/** An inequality between a value of each input of a join. */
export interface JoinRange {
  readonly build: Expression;
  readonly probe: Expression;
  /** Whether the probe value is the least that the build value may be, as opposed to the greatest. */
  readonly isFloor: boolean;
}

function asRange(conjunct: Expression, join: Join): JoinRange | undefined {
  const comparison = conjunct.kind === 'call' && conjunct.function.comparison;
  if (!comparison || comparison === 'eq' || comparison === 'ne') return undefined;
  const [first, second] = conjunct.operands;
  const sides = conjunct.operands.map((operand) => sidesUsed(operand, join));
  if (!sides.includes(LEFT) || !sides.includes(RIGHT)) return undefined;
  if (!typeBounds(first.type) && !isFloatType(first.type)) return undefined;
  const isFirstGreater = comparison === 'gt' || comparison === 'ge';
  return sides[0] === (join.build === 'left' ? LEFT : RIGHT)
    ? { build: first, probe: second, isFloor: isFirstGreater }
    : { build: second, probe: first, isFloor: !isFirstGreater };
}

/** The conjuncts that order numbers or times of a join's two inputs, except where another may guard the probe value. */
export function joinRanges(join: Join): JoinRange[] {
  const ranges: JoinRange[] = [];
  for (const [position, conjunct] of splitJoinCondition(join).residual.entries()) {
    const range = asRange(conjunct, join);
    if (range && (position === ranges.length || !canFail(range.probe))) ranges.push(range);
  }
  return ranges;
}
