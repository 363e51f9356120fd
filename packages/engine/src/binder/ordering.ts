import type * as sql from '@caraway/sql';
import { digest } from '../plan/digest.ts';
import type { Expression } from '../plan/expression.ts';
import type { Relation, SortKey } from '../plan/relation.ts';
import { concrete } from './coercion.ts';
import { fail } from './errors.ts';
import { bind, type Scope } from './scope.ts';

export function sortKey(item: sql.OrderItem, expression: Expression, scope: Scope): SortKey {
  const descending = item.direction === 'desc';
  const { nullOrder = 'nulls_last' } = scope.binder.options;
  const flips = descending && nullOrder.endsWith('_on_desc');
  const nullsFirst = item.nulls ? item.nulls === 'first' : nullOrder.startsWith('nulls_first') !== flips;
  return { expression, descending, nullsFirst };
}

/** Ordering by a row is ordering by its values. A NULL in a row is greater than any value. */
export function spreadRow(item: sql.OrderItem): sql.OrderItem[] {
  if (item.expression.kind !== 'row') return [item];
  const nulls = item.direction === 'desc' ? 'first' : 'last';
  const keys = item.expression.items.filter(({ kind }) => kind !== 'literal');
  return keys.flatMap((expression) => spreadRow({ ...item, expression, nulls }));
}

/** The ORDER BY of an aggregate or a window, in which a number is only a number. */
export function bindSortKeys(items: readonly sql.OrderItem[], scope: Scope): SortKey[] {
  return items.flatMap(spreadRow).map((item) => sortKey(item, concrete(bind(item.expression, scope)), scope));
}

export function orderDigest(keys: readonly SortKey[]): string {
  return keys.map((key) => `${digest(key.expression)} ${key.descending} ${key.nullsFirst}`).join();
}

export function sort(input: Relation, keys: readonly SortKey[]): Relation {
  return keys.length > 0 ? { kind: 'sort', input, keys } : input;
}

/** Whether a list is the ALL of ORDER BY ALL or GROUP BY ALL. */
export function isAll(nodes: readonly sql.GroupingElement[]): boolean {
  const [node] = nodes;
  return nodes.length === 1 && node.kind === 'star' && node.qualifier.length + node.exclude.length === 0;
}

/** The index of the result column that a number stands for; undefined for any other expression. */
export function ordinalOf(node: sql.Expression, count: number, clause: string): number | undefined {
  const negative = node.kind === 'unary' && node.operator === '-';
  const operand = negative ? node.operand : node;
  if (operand.kind !== 'literal' || operand.type !== 'integer') return undefined;
  const position = Number(operand.value) * (negative ? -1 : 1);
  if (position < 1 || position > count) {
    fail('invalidColumnReference', `${clause} ${position} is not a position from 1 to ${count}`, node);
  }
  return position - 1;
}

/** `ORDER BY 'name'` is nearly always a mistake for `ORDER BY "name"`. */
export function refuseConstantKey(node: sql.Expression): void {
  if (node.kind === 'literal' && node.type === 'string') {
    fail('syntax', 'Ordering by a string has no effect', node, 'A column name goes in double quotes.');
  }
}
