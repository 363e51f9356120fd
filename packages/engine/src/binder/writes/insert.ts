import type * as sql from '@caraway/sql';
import type { StoredTable } from '../../catalog/catalog.ts';
import type { TableColumn } from '../../catalog/table.ts';
import { define, project, singleRow } from '../../plan/builder.ts';
import { reference } from '../../plan/expression.ts';
import type { Branch, Relation } from '../../plan/relation.ts';
import { innerScope, NO_NAMES, type Scope } from '../scope.ts';
import { checkWidth, relationOfRows } from '../values.ts';
import { bindConflict } from './conflict.ts';
import {
  type Assignments,
  assignAll,
  bindCell,
  bindDefault,
  type Change,
  findColumns,
  withDefaults,
} from './target.ts';

/** The rows of a bare VALUES list, whose values each take the type of their column, and may be DEFAULT. */
function bareRows({ source, byName }: sql.Insert): readonly sql.Row[] | undefined {
  if (source?.body.kind !== 'values' || byName) return undefined;
  return source.with || source.limit || source.offset || source.orderBy.length > 0 ? undefined : source.body.rows;
}

function bindRows(
  rows: readonly sql.Row[],
  columns: readonly TableColumn[],
  target: StoredTable,
  outer: Scope,
): Branch {
  const scope = innerScope(outer, 'VALUES', NO_NAMES);
  const all = target.table.columns;
  const positions = all.map((column) => columns.indexOf(column));
  const defaults = all.map((column, index) => (positions[index] < 0 ? bindDefault(target, column, scope) : undefined));
  const bound = rows.map((row) => {
    checkWidth(row, columns.length);
    return all.map((column, index) => defaults[index] ?? bindCell(target, column, row.items[positions[index]], scope));
  });
  return relationOfRows(
    bound,
    all.map(({ name }) => name),
  );
}

function fillRows(input: Relation, given: Assignments, target: StoredTable, scope: Scope): Branch {
  const row = withDefaults(target, given, scope).map((value, index) => define(target.table.columns[index].name, value));
  return { relation: project(input, row), columns: row.map(({ column }) => column) };
}

/** Whole new rows, and the columns that the statement gave values for. */
function bindNewRows(node: sql.Insert, target: StoredTable, scope: Scope): [Branch, readonly TableColumn[]] {
  const { source } = node;
  if (!source) return [fillRows(singleRow(), new Map(), target, scope), []];
  const listed = node.columns.length > 0 ? findColumns(target, node.columns) : target.table.columns;
  const rows = bareRows(node);
  if (rows) return [bindRows(rows, listed, target, scope), listed];
  const { relation, columns } = scope.binder.query(source, scope);
  const filled = node.byName
    ? findColumns(
        target,
        columns.map(({ name }) => ({ text: name, span: source.span })),
      )
    : listed;
  return [fillRows(relation, assignAll(target, filled, columns.map(reference), source), target, scope), filled];
}

export function bindInsert(node: sql.Insert, target: StoredTable, scope: Scope): Change {
  const [rows, filled] = bindNewRows(node, target, scope);
  if (node.onConflict) return bindConflict(node.onConflict, { rows, filled, target, table: node.table }, scope);
  return { relation: rows.relation, action: 'insert', values: rows.columns, assigned: [] };
}
