import type * as sql from '@caraway/sql';
import { define, project, singleRow } from '../plan/builder.ts';
import { type Column, type Expression, newColumn } from '../plan/expression.ts';
import type { Branch } from '../plan/relation.ts';
import { someExpression } from '../plan/traverse.ts';
import { unify } from './coercion.ts';
import { at, fail, plural } from './errors.ts';
import { bind, innerScope, NO_NAMES, type Scope } from './scope.ts';

type Row = readonly Expression[];

function needsInput(row: Row): boolean {
  return row.some((cell) => someExpression(cell, ({ kind }) => kind === 'column' || kind === 'subquery'));
}

function constantRows(rows: readonly Row[], columns: readonly Column[]): Branch {
  return { relation: { kind: 'values', columns, rows }, columns };
}

function computedRow(row: Row): Branch {
  const cells = row.map((cell) => define('value', cell));
  return { relation: project(singleRow(), cells), columns: cells.map(({ column }) => column) };
}

/** A Values node holds no columns or subqueries, so each row that has any is a branch of its own. */
export function relationOfRows(rows: readonly Row[], names: readonly string[]): Branch {
  const newColumns = (): Column[] => names.map((name, index) => newColumn(name, rows[0][index].type));
  const branches: Branch[] = [];
  let start = 0;
  for (let index = 0; index < rows.length; index++) {
    if (!needsInput(rows[index])) continue;
    if (start < index) branches.push(constantRows(rows.slice(start, index), newColumns()));
    branches.push(computedRow(rows[index]));
    start = index + 1;
  }
  const columns = newColumns();
  if (start === 0) return constantRows(rows, columns);
  if (start < rows.length) branches.push(constantRows(rows.slice(start), newColumns()));
  return { relation: { kind: 'union', columns, branches }, columns };
}

export function checkWidth(row: sql.Row, width: number): void {
  if (row.items.length !== width)
    fail('syntax', `The row has ${plural(row.items.length, 'value')}, but needs ${width}`, row);
}

export function bindValues(node: sql.Values, outer: Scope): Branch {
  const scope = innerScope(outer, 'VALUES', NO_NAMES);
  const width = node.rows[0].items.length;
  for (const row of node.rows) checkWidth(row, width);
  const columns = Array.from({ length: width }, (_, index) => {
    const cells = node.rows.map((row) => bind(row.items[index], scope));
    return at(node, () => unify(cells, 'VALUES'));
  });
  return relationOfRows(
    node.rows.map((_, index) => columns.map((cells) => cells[index])),
    columns.map((_, index) => `col${index}`),
  );
}
