/** One SELECT: FROM, WHERE, grouping, HAVING, windows, QUALIFY, the select list, DISTINCT and ORDER BY, in that order. */
import type * as sql from '@caraway/sql';
import { aggregate, define, filter, passThrough, project, TRUE } from '../plan/builder.ts';
import { digest } from '../plan/digest.ts';
import { type Column, type Expression, literal, reference } from '../plan/expression.ts';
import type { Branch, Projection, Relation, SortKey } from '../plan/relation.ts';
import { isVolatile, mapExpressions, usesOnly } from '../plan/traverse.ts';
import { BIGINT } from '../types/type.ts';
import { apply, bindCondition, concrete } from './coercion.ts';
import { fail } from './errors.ts';
import { bindFrom } from './from.ts';
import { bindGroupBy, GroupKeys, groupByAll } from './grouping.ts';
import { groupRows } from './grouping-sets.ts';
import { isAll, ordinalOf, refuseConstantKey, sort, sortKey, spreadRow } from './ordering.ts';
import { sampled } from './sample.ts';
import { type Block, bind, type Clause, inClause, innerScope, keyOf, type Scope } from './scope.ts';
import { bindOutput, outputName, type SelectList, selectList } from './select-list.ts';
import { numberRows } from './windows.ts';

export function newBlock(input: Relation, namedWindows: readonly sql.NamedWindow[]): Block {
  namedWindows.forEach(({ name }, index) => {
    if (namedWindows.slice(0, index).some((earlier) => keyOf(earlier.name) === keyOf(name))) {
      fail('windowing', `Window "${name.text}" is defined twice`, name);
    }
  });
  return {
    input,
    namedWindows,
    aggregates: new Map(),
    groupings: [],
    windows: new Map(),
    itemKeys: new Map(),
    subqueryKeys: [],
    groupedIds: new Set(),
    uses: new Map(),
  };
}

/** Finds the column for a key of ORDER BY or DISTINCT ON. One that is not selected is added to the projections. */
function keyFinder(list: SelectList, projections: Projection[], scope: Scope): (node: sql.Expression) => Column {
  // A name that several items have means none of them.
  const byName = new Map<string, number | undefined>();
  for (const [index, { column }] of projections.entries()) {
    const key = column.name.toLowerCase();
    byName.set(key, byName.has(key) ? undefined : index);
  }
  let byDigest: Map<string, Projection> | undefined;
  return (node) => {
    const name = node.kind === 'identifier' && node.components.length === 1 ? keyOf(node.components[0]) : undefined;
    const index =
      name === undefined
        ? ordinalOf(node, list.items.length, 'ORDER BY')
        : (list.positions.get(name) ?? byName.get(name));
    if (index !== undefined) return projections[index].column;
    refuseConstantKey(node);
    const expression = concrete(bind(node, scope));
    byDigest ??= new Map(projections.map((item) => [digest(item.expression), item] as const).reverse());
    const existing = byDigest.get(digest(expression));
    if (existing) return existing.column;
    const added = define('key', expression);
    projections.push(added);
    byDigest.set(digest(expression), added);
    return added.column;
  };
}

export function distinctRows(input: Relation, columns: readonly Column[]): Relation {
  return aggregate(input, columns.map(passThrough), []);
}

/** Keeps, of the rows that agree on the keys, the first in the given order. */
export function firstOfEach(input: Relation, keys: readonly Expression[], order: readonly SortKey[] = []): Relation {
  const { relation, number } = numberRows(input, keys, order);
  return filter(relation, apply('=', number, literal(1n, BIGINT)));
}

/** The projections past `width` are sort keys. Unless the selected columns decide them, the first row's count. */
function selectDistinct(
  input: Relation,
  projections: readonly Projection[],
  width: number,
  order: readonly SortKey[],
): Relation {
  const selected = projections.slice(0, width);
  const ids = new Set(selected.flatMap(({ expression }) => (expression.kind === 'column' ? expression.column.id : [])));
  const decided = projections
    .slice(width)
    .every(({ expression }) => usesOnly(expression, ids) && !isVolatile(expression));
  const columns = projections.map(({ column }) => column);
  return decided ? distinctRows(input, columns) : firstOfEach(input, columns.slice(0, width).map(reference), order);
}

export function bindSelect(node: sql.Select, orderBy: readonly sql.OrderItem[], outer: Scope): Branch {
  const from = bindFrom(node.from, outer);
  const list = selectList(node.items, from);
  const block = newBlock(from.relation, node.windows);
  const base = innerScope(outer, 'SELECT', from, block, list);
  const scope = (clause: Clause): Scope => inClause(base, clause);
  const condition = (clause: Clause, text?: sql.Expression): Expression =>
    text ? bindCondition(text, scope(clause)) : TRUE;

  const rows = filter(sampled(from.relation, node.sample), condition('WHERE', node.where));
  const keys = new GroupKeys(block);
  const written = isAll(node.groupBy) ? undefined : bindGroupBy(node.groupBy, list, keys, scope('GROUP BY'));
  const outputs = list.items.map((_, index) => bindOutput(list, index, base));
  const sets = written ?? [groupByAll(outputs, keys, block)];
  const having = condition('HAVING', node.having);
  const qualify = condition('QUALIFY', node.qualify);
  const projections = outputs.map((output, index) => define(outputName(list.items[index], from), output));
  const columns = projections.map(({ column }) => column);
  const keyColumn = keyFinder(list, projections, scope('ORDER BY'));
  const order = isAll(orderBy.map(({ expression }) => expression))
    ? columns.map((column) => sortKey(orderBy[0], reference(column), base))
    : orderBy.flatMap(spreadRow).map((item) => sortKey(item, reference(keyColumn(item.expression)), base));
  const distinctOn = node.distinctOn.map(keyColumn);
  if (node.qualify && block.windows.size === 0) {
    fail('windowing', 'QUALIFY needs a window function, in itself or in the select list', node.qualify);
  }

  const calls = block.aggregates.size + block.groupings.length;
  const grouped = calls > 0 || !!node.having || (written ? node.groupBy.length > 0 : keys.projections.length > 0);
  if (sets.length === 1 && keys.projections.length > 0) keys.addDependents(from.relation);
  const rewrite = (expression: Expression): Expression => (grouped ? keys.rewrite(expression) : expression);
  let relation = grouped ? filter(groupRows(rows, keys, sets, block), rewrite(having)) : rows;
  for (const window of block.windows.values()) {
    relation = mapExpressions(
      { ...window, kind: 'window', input: relation, calls: [...window.calls.values()] },
      rewrite,
    );
  }
  relation = mapExpressions(project(filter(relation, rewrite(qualify)), projections), rewrite);

  if (distinctOn.length > 0) relation = firstOfEach(relation, distinctOn.map(reference), order);
  else if (node.distinct) relation = selectDistinct(relation, projections, columns.length, order);
  return { relation: sort(relation, order), columns };
}
