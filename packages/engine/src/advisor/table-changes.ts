/** The shape that a table would have after a statement, as far as the binder can tell the difference. */
import type * as sql from '@caraway/sql';
import { fail } from '../binder/errors.ts';
import { type BindOptions, bindScalar, bindType, uniqueNames } from '../binder/index.ts';
import { findColumns } from '../binder/writes/target.ts';
import type { QualifiedName, StoredTable } from '../catalog/catalog.ts';
import type { Table, TableColumn } from '../catalog/table.ts';
import { newColumn } from '../plan/expression.ts';
import type { SqlType } from '../types/type.ts';
import { sameWord } from './environment.ts';

export function emptyTable(name: QualifiedName, given: readonly { name: string; type: SqlType }[]): StoredTable {
  const names = uniqueNames(given.map((column) => column.name));
  const columns = given.map(({ type }, id) => ({ id, name: names[id], type, nullable: true }));
  const statistics = () => ({ nullCount: 0, distinctCount: 0 });
  const table: Table = { ...name, columns, indexes: [], rowCount: 0, statistics };
  return { kind: 'table', ...name, table, columnDefault: () => undefined };
}

function changed(entry: StoredTable, change: Partial<Table>): StoredTable {
  return { ...entry, table: { ...entry.table, ...change } };
}

function hasColumn({ table }: StoredTable, { text }: sql.Name): boolean {
  return table.columns.some(({ name }) => sameWord(name, text));
}

function requireFree(entry: StoredTable, name: sql.Name): string {
  if (!hasColumn(entry, name)) return name.text;
  return fail('duplicateColumn', `The table "${entry.name}" already has a column "${name.text}"`, name);
}

export function withIndex(entry: StoredTable, name: string, names: readonly sql.Name[], unique: boolean): StoredTable {
  const keys = findColumns(entry, names).map(({ id }) => ({ columnId: id, descending: false }));
  return changed(entry, { indexes: [...entry.table.indexes, { name, unique, keys }] });
}

function checkOverRows(node: sql.Expression, { name, table }: StoredTable, options: BindOptions): void {
  const columns = table.columns.map((column) => newColumn(column.name, column.type));
  bindScalar(node, columns, options, { tableName: name });
}

/** `owner` is the column on which the constraint is written. */
export function withConstraint(entry: StoredTable, node: sql.Constraint, options: BindOptions, owner?: sql.Name) {
  if (node.kind === 'expressionConstraint') checkOverRows(node.expression, entry, options);
  if (node.kind !== 'keyConstraint') return entry;
  const indexed = withIndex(entry, node.name?.text ?? '', owner ? [owner] : node.columns, true);
  return node.type === 'cluster' ? entry : indexed;
}

export function withColumns(entry: StoredTable, nodes: readonly sql.ColumnDefinition[], options: BindOptions) {
  let table = entry;
  let id = table.table.columns.reduce((highest, column) => Math.max(highest, column.id), 0);
  for (const { name, type } of nodes) {
    const column = { id: ++id, name: requireFree(table, name), type: bindType(type), nullable: true };
    table = changed(table, { columns: [...table.table.columns, column] });
  }
  for (const { name, constraints } of nodes) {
    for (const constraint of constraints) table = withConstraint(table, constraint, options, name);
  }
  return table;
}

/** With no `change`, the column is dropped. */
function changeColumn(entry: StoredTable, name: sql.Name, change?: Partial<TableColumn>): StoredTable {
  const [old] = findColumns(entry, [name]);
  const replacement = change ? [{ ...old, ...change }] : [];
  return changed(entry, { columns: entry.table.columns.flatMap((column) => (column === old ? replacement : column)) });
}

export function alterTable(entry: StoredTable, action: sql.AlterAction, options: BindOptions): StoredTable {
  switch (action.kind) {
    case 'addColumn':
      return action.ifNotExists && hasColumn(entry, action.column.name)
        ? entry
        : withColumns(entry, [action.column], options);
    case 'dropColumn':
      return action.ifExists && !hasColumn(entry, action.column) ? entry : changeColumn(entry, action.column);
    case 'rename':
      return action.column ? changeColumn(entry, action.column, { name: action.to.text }) : entry;
    case 'addConstraint':
      return withConstraint(entry, action.constraint, options);
    case 'setColumnType':
      if (action.using) checkOverRows(action.using, entry, options);
      return changeColumn(entry, action.column, { type: bindType(action.type) });
    case 'setColumnDefault':
    case 'setColumnNullable':
      return changeColumn(entry, action.column, {});
    case 'dropConstraint':
    case 'rebuild':
      return entry;
  }
}
