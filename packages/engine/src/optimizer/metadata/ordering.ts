/** The order that rows are known to come in. */
import { digest } from '../../plan/digest.ts';
import type { Expression } from '../../plan/expression.ts';
import { findColumn } from '../../plan/immutable.ts';
import type { Relation, Scan, SortKey } from '../../plan/relation.ts';
import { isVolatile, outputIds, replacementsOf, substitute, usesOnly } from '../../plan/traverse.ts';
import { canInline } from '../inline.ts';
import { monotonicOperand } from './monotonicity.ts';

/** Being sorted by (x, y) satisfies (x), and anything satisfies the empty ordering. */
export type Ordering = readonly SortKey[];

/** Whether a sort by these keys would leave the rows as they are. */
export function satisfies(relation: Relation, ordering: Ordering): boolean {
  if (ordering.length === 0) return true;
  switch (relation.kind) {
    case 'scan':
      return scanSatisfies(relation, ordering);
    case 'filter':
    case 'limit':
      return satisfies(relation.input, ordering);
    case 'project': {
      const below = orderingBelow(relation, ordering);
      return below !== undefined && satisfies(relation.input, below);
    }
    case 'sort':
      return isPrefix(ordering, relation.keys);
    case 'window':
      // With partitions a window may spill, and then gives them in the order of their hashes.
      return relation.partition.length === 0 && isPrefix(ordering, relation.order);
    case 'join':
      return relation.keepsOrder === true && provides(relation.left, ordering);
    case 'with':
      return satisfies(relation.body, ordering);
    default:
      return false;
  }
}

/** The ordering that a projection's input must have for its result to have this one. */
export function orderingBelow(project: Relation & { kind: 'project' }, ordering: Ordering): Ordering | undefined {
  const definitions = replacementsOf(project.projections);
  const expressions = ordering.map(({ expression }) => expression);
  if (!canInline(expressions, definitions)) return undefined;
  return ordering.map((key) => ({ ...key, expression: substitute(key.expression, definitions) }));
}

/** Like `satisfies`, for an ordering that may use the columns of other relations too. */
export function provides(relation: Relation, ordering: Ordering): boolean {
  return ordering.every(({ expression }) => usesOnly(expression, outputIds(relation))) && satisfies(relation, ordering);
}

function isPrefix(ordering: Ordering, keys: Ordering): boolean {
  return ordering.every((key, index) => index < keys.length && isSameKey(key, keys[index]));
}

function isSameKey(a: SortKey, b: SortKey): boolean {
  const isSameOrder = a.descending === b.descending && a.nullsFirst === b.nullsFirst;
  return isSameOrder && digest(a.expression) === digest(b.expression) && !isVolatile(a.expression);
}

/** Once a key has no ties, the keys after it have nothing to decide. */
function scanSatisfies(scan: Scan, ordering: Ordering): boolean {
  for (const { expression, descending } of ordering) {
    const trend = trendOf(scan, expression);
    if (!trend || trend.descending !== descending) return false;
    if (trend.strict) return true;
  }
  return true;
}

/** How an expression that is never NULL moves from each row of a table to the next. */
function trendOf(scan: Scan, expression: Expression): { descending: boolean; strict: boolean } | undefined {
  if (expression.kind === 'column') {
    const source = findColumn(scan.columns, expression.column.id)?.source;
    const order = typeof source === 'number' ? scan.table.statistics(source).order : source && 'strictlyAscending';
    return order && { descending: false, strict: order === 'strictlyAscending' };
  }
  const movement = expression.kind === 'call' && expression.function.nulls === 'strict' && monotonicOperand(expression);
  const inner = movement && trendOf(scan, movement.operand);
  if (!movement || !inner) return undefined;
  return {
    descending: inner.descending !== (movement.direction === 'decreasing'),
    strict: inner.strict && movement.strict,
  };
}
