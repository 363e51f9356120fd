/** UPDATE and DELETE. A row that other tables match several times is changed once. */
import type * as sql from '@caraway/sql';
import type { StoredTable } from '../../catalog/catalog.ts';
import { define, extend, filter, join, TRUE } from '../../plan/builder.ts';
import { type Expression, reference } from '../../plan/expression.ts';
import { bindCondition } from '../coercion.ts';
import { bindFrom, joinedNames, joinItems } from '../from.ts';
import { innerScope, type Scope } from '../scope.ts';
import { firstOfEach } from '../select.ts';
import { bindAssignments, type Change, scanTarget } from './target.ts';

function bindWhere({ where }: sql.Update | sql.Delete, scope: Scope): Expression {
  return where ? bindCondition(where, scope) : TRUE;
}

export function bindUpdate(node: sql.Update, target: StoredTable, outer: Scope): Change {
  const old = scanTarget(target, node.table);
  const input = joinItems(old, node.from, outer);
  const scope = innerScope(outer, 'WHERE', input);
  const assignments = bindAssignments(target, node.assignments, scope);
  const matches = filter(input.relation, bindWhere(node, scope));
  const rows = node.from.length > 0 ? firstOfEach(matches, [reference(old.rowId)]) : matches;
  const changes = new Map([...assignments].map(([column, value]) => [column, define(column.name, value)]));
  return {
    relation: extend(rows, [...changes.values()]),
    action: 'update',
    rowId: old.rowId,
    values: target.table.columns.map((column, index) => changes.get(column)?.column ?? old.columns[index]),
    assigned: [...assignments.keys()].map(({ id }) => id),
  };
}

export function bindDelete(node: sql.Delete, target: StoredTable, outer: Scope): Change {
  const old = scanTarget(target, node.table);
  const others = bindFrom(node.using, innerScope(outer, 'FROM', old));
  const condition = bindWhere(node, innerScope(outer, 'WHERE', joinedNames(old, others)));
  const relation =
    node.using.length > 0 ? join('semi', old.relation, others.relation, condition) : filter(old.relation, condition);
  return { relation, action: 'delete', rowId: old.rowId, values: old.columns, assigned: [] };
}
