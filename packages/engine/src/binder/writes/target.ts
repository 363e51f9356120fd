/** The table that a write changes, and the values that go into its columns. */
import type * as sql from '@caraway/sql';
import type { StoredTable } from '../../catalog/catalog.ts';
import type { TableColumn } from '../../catalog/table.ts';
import { didYouMean } from '../../functions/suggest.ts';
import { type Expression, literal } from '../../plan/expression.ts';
import { BIGINT } from '../../types/type.ts';
import type { BoundPlan, BoundWrite } from '../bound.ts';
import { bindAs, castTo } from '../coercion.ts';
import { at, fail, plural } from '../errors.ts';
import { internalFunction } from '../internal-functions.ts';
import { type Input, inClause, rootScope, type Scope } from '../scope.ts';
import { findEntry, inputOf, scanTable, type TableScan } from '../tables.ts';

/** What binding one kind of write works out. */
export type Change = Pick<BoundPlan, 'relation'> & Omit<BoundWrite, keyof BoundPlan | 'target'>;

/** New values for some of a table's columns. */
export type Assignments = ReadonlyMap<TableColumn, Expression>;

export function findTarget(node: sql.Table, { binder }: Scope): StoredTable {
  const entry = findEntry(binder.options.catalog, node.name);
  if (entry.kind !== 'table') fail('wrongObjectType', `"${entry.name}" is a view, which cannot be changed`, node.name);
  binder.dependencies.add(entry);
  return entry;
}

/** The rows that the table has before the write, and their names. */
export function scanTarget({ table, name, schema }: StoredTable, node: sql.Table): TableScan & Input {
  const scan = scanTable(table);
  return { ...scan, ...inputOf(scan, node.alias, { name, schema, rowId: scan.rowId }) };
}

type ColumnName = Pick<sql.Name, 'text' | 'span'>;

export function findColumns({ table }: StoredTable, names: readonly ColumnName[]): TableColumn[] {
  const found = new Set<TableColumn>();
  for (const name of names) {
    const column = table.columns.find((candidate) => candidate.name.toLowerCase() === name.text.toLowerCase());
    if (!column) {
      const candidates = table.columns.map((candidate) => candidate.name);
      fail(
        'undefinedColumn',
        `Table "${table.name}" has no column "${name.text}"`,
        name,
        didYouMean(name.text, candidates),
      );
    }
    if (found.has(column)) fail('duplicateColumn', `Column "${column.name}" is named twice`, name);
    found.add(column);
  }
  return [...found];
}

export function bindDefault(target: StoredTable, column: TableColumn, { binder }: Scope): Expression {
  const source = target.columnDefault(column.id);
  if (!source) return literal(null, column.type);
  if (source.kind === 'expression') return bindAs(source.expression, column.type, rootScope(binder));
  const name = `next_identity ${target.schema}.${target.name}.${column.name}`;
  const next = internalFunction(name, { volatility: 'volatile', evaluate: () => () => source.next() });
  return castTo(next(BIGINT), column.type);
}

export function checkWritable(target: StoredTable, column: TableColumn, place: sql.Spanned): void {
  const source = target.columnDefault(column.id);
  if (source?.kind === 'identity' && source.always) {
    fail('generatedAlways', `Column "${column.name}" is always generated`, place, 'Leave it out, or write DEFAULT.');
  }
}

/** A value for a column, or the word DEFAULT. */
export function bindCell(target: StoredTable, column: TableColumn, node: sql.Expression, scope: Scope): Expression {
  if (node.kind === 'default') return bindDefault(target, column, scope);
  checkWritable(target, column, node);
  return bindAs(node, column.type, scope);
}

export function bindAssignments(target: StoredTable, nodes: readonly sql.Assignment[], scope: Scope): Assignments {
  const columns = findColumns(
    target,
    nodes.map(({ column }) => column),
  );
  const inner = inClause(scope, 'SET');
  return new Map(columns.map((column, index) => [column, bindCell(target, column, nodes[index].value, inner)]));
}

/** A whole new row, with defaults for the columns that are given nothing. */
export function withDefaults(target: StoredTable, given: Assignments, scope: Scope): Expression[] {
  return target.table.columns.map((column) => given.get(column) ?? bindDefault(target, column, scope));
}

/** Gives each column the value in the same place. */
export function assignAll(
  target: StoredTable,
  columns: readonly TableColumn[],
  values: readonly Expression[],
  place: sql.Spanned,
): Assignments {
  if (values.length !== columns.length) {
    fail('syntax', `${plural(values.length, 'value')} cannot fill ${plural(columns.length, 'column')}`, place);
  }
  for (const column of columns) checkWritable(target, column, place);
  return at(place, () => new Map(columns.map((column, index) => [column, castTo(values[index], column.type)])));
}
