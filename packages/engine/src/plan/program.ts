import { digest } from './digest.ts';
import { type Expression, operandsOf } from './expression.ts';
import { isVolatile } from './traverse.ts';

export interface Step {
  readonly expression: Expression;
  /** The earlier steps that hold the expression's operands. */
  readonly operands: readonly number[];
}

/**
 * Expressions with their common parts shared. No two steps are equal, except volatile ones. A step that only a CASE,
 * COALESCE, AND or OR uses must be evaluated no sooner than that form asks for it.
 */
export interface Program {
  readonly steps: readonly Step[];
  /** The step that decides whether a row is kept. Its steps come before all others. */
  readonly condition?: number;
  /** The step of each result. */
  readonly projections: readonly number[];
}

export function programOf(expressions: readonly Expression[], condition?: Expression): Program {
  const steps: Step[] = [];
  const known = new Map<string, number>();
  const add = (expression: Expression): number => {
    const key = digest(expression);
    const found = known.get(key);
    if (found !== undefined) return found;
    const operands = operandsOf(expression).map(add);
    if (!isVolatile(expression)) known.set(key, steps.length);
    return steps.push({ expression, operands }) - 1;
  };
  return { condition: condition && add(condition), projections: expressions.map(add), steps };
}
