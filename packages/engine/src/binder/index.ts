/** The binder checks a tree's names and types against a catalog, and turns it into a plan. It runs nothing. */
import type * as sql from '@caraway/sql';
import { walk } from '@caraway/sql';
import type { StoredTable } from '../catalog/catalog.ts';
import { define, project } from '../plan/builder.ts';
import { type Column, type Expression, reference } from '../plan/expression.ts';
import type { Branch } from '../plan/relation.ts';
import type { SqlType } from '../types/type.ts';
import { StatementBinder } from './binder.ts';
import type { BindOptions, BoundQuery, BoundWrite } from './bound.ts';
import { bindAs, concrete } from './coercion.ts';
import { withCommonTables } from './common-tables.ts';
import { at, unsupported } from './errors.ts';
import { bind, innerScope, namesOfColumns, rootScope, type Scope } from './scope.ts';
import { bindOutput, outputName, selectList } from './select-list.ts';
import { conform } from './set-operations.ts';
import { bindInsert } from './writes/insert.ts';
import { bindMerge } from './writes/merge.ts';
import { type Change, findTarget } from './writes/target.ts';
import { bindDelete, bindUpdate } from './writes/update.ts';

export * from './bound.ts';
export { bindType } from './coercion.ts';
export { uniqueNames } from './column-names.ts';
export { isCatalogName } from './scope.ts';
export { findEntry } from './tables.ts';

type WriteStatement = sql.Insert | sql.Update | sql.Delete | sql.Merge;

function finishQuery(binder: StatementBinder, nodes: readonly sql.Node[], result: Branch): BoundQuery {
  const values = result.columns.map(reference);
  const targets = values.map((value) => ({ name: value.column.name, type: concrete(value).type }));
  const { relation, columns } = conform(result.relation, values, targets);
  return { ...binder.finish(nodes, relation), columns };
}

export function bindQuery(node: sql.Query, options: BindOptions): BoundQuery {
  const binder = new StatementBinder(options);
  const result = at(node, () => binder.query(node, rootScope(binder)));
  return finishQuery(binder, [node], result);
}

function bindChange(node: WriteStatement, target: StoredTable, scope: Scope): Change {
  switch (node.kind) {
    case 'insert':
      return bindInsert(node, target, scope);
    case 'update':
      return bindUpdate(node, target, scope);
    case 'delete':
      return bindDelete(node, target, scope);
    case 'merge':
      return bindMerge(node, target, scope);
  }
}

/** RETURNING is left to `bindOverRows`. */
export function bindWrite(node: WriteStatement, options: BindOptions): BoundWrite {
  const binder = new StatementBinder(options);
  const root = rootScope(binder);
  const target = findTarget(node.table, root);
  const { result, wrap } = at(node, () => withCommonTables(node, root, (scope) => bindChange(node, target, scope)));
  return { ...result, ...binder.finish([node], wrap(result.relation)), target };
}

/** Binds a RETURNING list over rows whose columns are named as the table's. */
export function bindOverRows(
  items: readonly sql.SelectItem[],
  tableName: string,
  input: Branch,
  options: BindOptions,
): BoundQuery {
  const binder = new StatementBinder(options);
  const scope = innerScope(rootScope(binder), 'RETURNING', namesOfColumns(input.columns, tableName));
  const list = selectList(items, scope.names);
  const outputs = list.items.map((item, index) => {
    const value = bindOutput(list, index, scope);
    return define(outputName(item, scope.names), value);
  });
  const columns = outputs.map(({ column }) => column);
  return finishQuery(binder, items, { relation: project(input.relation, outputs), columns });
}

/** Binds an expression that stands outside any query, as those of CHECK and DEFAULT do, and casts it to `type`. */
export function bindScalar(
  node: sql.Expression,
  columns: readonly Column[],
  options: BindOptions,
  { type, tableName }: { readonly type?: SqlType; readonly tableName?: string } = {},
): Expression {
  walk(node, (part) => {
    if (part.kind === 'query') unsupported('A subquery in this expression', part);
  });
  const scope = innerScope(
    rootScope(new StatementBinder(options)),
    'this expression',
    namesOfColumns(columns, tableName),
  );
  return type ? bindAs(node, type, scope) : concrete(bind(node, scope));
}
