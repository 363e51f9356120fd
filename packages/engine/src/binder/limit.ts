import type * as sql from '@caraway/sql';
import { and, coalesce, filter, isNull, or } from '../plan/builder.ts';
import { type Expression, literal } from '../plan/expression.ts';
import type { Relation } from '../plan/relation.ts';
import { BIGINT } from '../types/type.ts';
import { apply, bindAs } from './coercion.ts';
import { fail } from './errors.ts';
import { folded } from './literals.ts';
import { innerScope, NO_NAMES, type Scope } from './scope.ts';
import { numberRows } from './windows.ts';

function bindCount(node: sql.Expression | undefined, scope: Scope): Expression {
  if (!node) return literal(null, BIGINT);
  const count = folded(bindAs(node, BIGINT, scope));
  if (count.kind === 'literal' && Number(count.value) < 0) {
    fail('invalidParameter', 'LIMIT and OFFSET cannot be negative', node);
  }
  return count;
}

/** A NULL limit is none. One that is known only when the query runs becomes a filter on the rows' numbers. */
export function bindLimit(input: Relation, node: sql.Query, outer: Scope): Relation {
  if (!node.limit && !node.offset) return input;
  const scope = innerScope(outer, 'LIMIT', NO_NAMES);
  const [limit, offset] = [bindCount(node.limit, scope), bindCount(node.offset, scope)];
  if (limit.kind === 'literal' && offset.kind === 'literal') {
    const count = limit.value === null ? undefined : Number(limit.value);
    return { kind: 'limit', input, offset: Number(offset.value), count };
  }
  const { relation, number } = numberRows(input);
  const position = (): Expression => apply('-', number, coalesce(bindCount(node.offset, scope), literal(0n, BIGINT)));
  const withinLimit = or(isNull(limit), apply('<=', position(), bindCount(node.limit, scope)));
  scope.binder.countExpansion();
  return filter(relation, and(apply('>', position(), literal(0n, BIGINT)), withinLimit));
}
