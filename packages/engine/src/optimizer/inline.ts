import { type Expression, operandsOf } from '../plan/expression.ts';
import type { Relation } from '../plan/relation.ts';
import { isVolatile, someExpression } from '../plan/traverse.ts';

/** The most nodes that repeating one definition may add. Without a bound, stacked queries grow exponentially. */
const MAX_GROWTH = 200;

function sizeOf(expression: Expression): number {
  let size = 1;
  for (const operand of operandsOf(expression)) size += sizeOf(operand);
  return size;
}

/** Whether a relation only reads a table, so that running it again is as cheap as keeping its rows. */
export function isPlainScan(node: Relation): boolean {
  return node.kind === 'project' || node.kind === 'filter' ? isPlainScan(node.input) : node.kind === 'scan';
}

/** Whether the definitions of columns may be written into the expressions that use them. */
export function canInline(users: readonly Expression[], definitions: ReadonlyMap<number, Expression>): boolean {
  if (![...definitions.values()].some((definition) => 'operands' in definition)) return true;
  const uses = new Map<Expression, number>();
  const isObstacle = (part: Expression): boolean => {
    const definition = part.kind === 'column' ? definitions.get(part.column.id) : undefined;
    if (!definition || !('operands' in definition)) return false;
    const earlier = uses.get(definition) ?? 0;
    uses.set(definition, earlier + 1);
    return earlier === 0 ? isVolatile(definition) : earlier * sizeOf(definition) > MAX_GROWTH;
  };
  return !users.some((user) => someExpression(user, isObstacle));
}
