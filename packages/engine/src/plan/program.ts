import { digest } from './digest.ts';
import { type Expression, operandsOf } from './expression.ts';
import { isVolatile } from './traverse.ts';

export interface Step {
  readonly expression: Expression;
  /** The earlier steps that hold the expression's operands. */
  readonly operands: readonly number[];
}

/**
 * The expressions of one kernel, with their common parts shared: no two steps are equal, except volatile ones.
 * Stacked filters and projections add to one program. A step that only a CASE, COALESCE, AND or OR uses must be
 * evaluated no sooner than that form asks for it.
 */
export class Program {
  readonly steps: Step[] = [];
  private readonly known = new Map<string, number>();

  /** Returns the step that computes an expression. */
  add(expression: Expression): number {
    const key = digest(expression);
    const found = this.known.get(key);
    if (found !== undefined) return found;
    const operands = operandsOf(expression).map((operand) => this.add(operand));
    if (!isVolatile(expression)) this.known.set(key, this.steps.length);
    return this.steps.push({ expression, operands }) - 1;
  }
}
