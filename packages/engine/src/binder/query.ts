import type * as sql from '@caraway/sql';
import { equal } from '@caraway/sql';
import { type Column, type Expression, reference } from '../plan/expression.ts';
import type { Branch } from '../plan/relation.ts';
import { concrete } from './coercion.ts';
import { withCommonTables } from './common-tables.ts';
import { bindLimit } from './limit.ts';
import { isAll, ordinalOf, refuseConstantKey, sort, sortKey } from './ordering.ts';
import { bind, innerScope, keyOf, namesOfColumns, type Scope } from './scope.ts';
import { bindSelect } from './select.ts';
import { bindSetOperation } from './set-operations.ts';
import { bindValues } from './values.ts';

function lastName(node: sql.Expression): sql.Name | undefined {
  return node.kind === 'identifier' ? node.components[node.components.length - 1] : undefined;
}

/** The position at which some SELECT of a set operation has this expression, or this name. */
function positionInSelects(node: sql.Expression, body: sql.QueryBody): number | undefined {
  if (body.kind === 'query') return positionInSelects(node, body.body);
  if (body.kind === 'setOperation' && !body.byName) {
    return body.inputs.map((input) => positionInSelects(node, input)).find((position) => position !== undefined);
  }
  if (body.kind !== 'select' || body.items.some(({ expression }) => expression.kind === 'star')) return undefined;
  const name = lastName(node);
  const index = body.items.findIndex(({ expression, alias = lastName(expression) }) => {
    return equal(expression, node) || (name && alias && equal(name, alias));
  });
  return index < 0 ? undefined : index;
}

function bindResultKey(
  node: sql.Expression,
  body: sql.QueryBody,
  columns: readonly Column[],
  scope: Scope,
): Expression {
  refuseConstantKey(node);
  const name = lastName(node);
  const named = name && columns.find((column) => column.name.toLowerCase() === keyOf(name));
  if (named) return reference(named);
  const index = ordinalOf(node, columns.length, 'ORDER BY') ?? positionInSelects(node, body);
  return index === undefined ? concrete(bind(node, scope)) : reference(columns[index]);
}

/** The ORDER BY of anything but a plain SELECT sees only the result's columns. */
function sortResult(result: Branch, body: sql.QueryBody, items: readonly sql.OrderItem[], outer: Scope): Branch {
  if (items.length === 0) return result;
  const { relation, columns } = result;
  const scope = innerScope(outer, 'ORDER BY', namesOfColumns(columns));
  const keys = isAll(items.map(({ expression }) => expression))
    ? columns.map((column) => sortKey(items[0], reference(column), scope))
    : items.map((item) => sortKey(item, bindResultKey(item.expression, body, columns, scope), scope));
  return { relation: sort(relation, keys), columns };
}

function bindWholeQuery(node: sql.Query, outer: Scope): Branch {
  const { result, wrap } = withCommonTables(node, outer, (scope) => {
    const { relation, columns } = bindQueryBody(node.body, scope, node.orderBy);
    return { relation: bindLimit(relation, node, scope), columns };
  });
  return { relation: wrap(result.relation), columns: result.columns };
}

export function bindQueryBody(node: sql.QueryBody, scope: Scope, orderBy: readonly sql.OrderItem[] = []): Branch {
  switch (node.kind) {
    case 'select':
      return bindSelect(node, orderBy, scope);
    case 'query':
      return sortResult(bindWholeQuery(node, scope), node, orderBy, scope);
    case 'setOperation':
      return sortResult(bindSetOperation(node, scope), node, orderBy, scope);
    case 'values':
      return sortResult(bindValues(node, scope), node, orderBy, scope);
  }
}
