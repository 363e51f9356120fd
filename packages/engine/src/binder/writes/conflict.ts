/** ON CONFLICT. Of the new rows that share a key the first counts, and a key that holds a NULL conflicts with nothing. */
import type * as sql from '@caraway/sql';
import type { StoredTable } from '../../catalog/catalog.ts';
import type { TableColumn } from '../../catalog/table.ts';
import { allOf, anyOf, filter, isNull, join, TRUE } from '../../plan/builder.ts';
import { type Expression, literal, reference } from '../../plan/expression.ts';
import type { Branch, Relation, SortKey } from '../../plan/relation.ts';
import { BIGINT } from '../../types/type.ts';
import { apply, bindCondition } from '../coercion.ts';
import { fail } from '../errors.ts';
import { sort } from '../ordering.ts';
import { innerScope, namesOfColumns, type Scope } from '../scope.ts';
import { scanTable } from '../tables.ts';
import { numberRows } from '../windows.ts';
import { applyOutcomes, chooseOutcome, type Outcome } from './outcomes.ts';
import { bindAssignments, type Change, findColumns, scanTarget } from './target.ts';

export interface Insertion {
  /** Whole rows, in the table's column order. */
  readonly rows: Branch;
  /** The columns that the statement gave values for. */
  readonly filled: readonly TableColumn[];
  readonly target: StoredTable;
  readonly table: sql.Table;
}

/** The positions of a unique key's columns in the table. */
type Key = readonly number[];

function conflictKeys(node: sql.OnConflict, target: StoredTable): Key[] {
  const { columns, indexes, name } = target.table;
  const keys = indexes
    .filter(({ unique }) => unique)
    .map((index) => index.keys.map(({ columnId }) => columns.findIndex(({ id }) => id === columnId)));
  if (node.columns.length > 0) {
    const named = findColumns(target, node.columns).map((column) => columns.indexOf(column));
    if (keys.some((key) => key.length === named.length && key.every((position) => named.includes(position))))
      return [named];
    fail('invalidColumnReference', `These columns are not a unique key of "${name}"`, node);
  }
  if (keys.length === 0) fail('invalidColumnReference', `Table "${name}" has no unique key to conflict with`, node);
  if (keys.length > 1 && node.action !== 'nothing') {
    fail('invalidColumnReference', `Table "${name}" has several unique keys`, node, 'Name one: ON CONFLICT (columns).');
  }
  return keys;
}

function sameKey(key: Key, first: Branch, second: Branch): Expression {
  return allOf(
    key.map((position) => apply('=', reference(first.columns[position]), reference(second.columns[position]))),
  );
}

/** Runs steps that may reorder the rows, and then restores the order. One row needs neither that nor `dropRepeats`. */
function inOrder(
  rows: Branch,
  steps: (input: Relation, dropRepeats: (input: Relation, key: Key) => Relation) => Relation,
): Relation {
  if (rows.relation.kind === 'values' && rows.relation.rows.length === 1) return steps(rows.relation, (input) => input);
  const numbered = numberRows(rows.relation);
  const order: SortKey[] = [{ expression: numbered.number, descending: false, nullsFirst: false }];
  const dropRepeats = (input: Relation, key: Key): Relation => {
    const values = key.map((position) => reference(rows.columns[position]));
    const { relation, number } = numberRows(input, values, order);
    return filter(relation, anyOf([apply('=', number, literal(1n, BIGINT)), ...values.map(isNull)]));
  };
  return sort(steps(numbered.relation, dropRepeats), order);
}

function skipConflicts(keys: readonly Key[], { rows, target }: Insertion): Change {
  const relation = inOrder(rows, (input, dropRepeats) => {
    const absent = keys.reduce((remaining: Relation, key) => {
      const old = scanTable(target.table);
      return join('anti', remaining, old.relation, sameKey(key, rows, old));
    }, input);
    return keys.reduce(dropRepeats, absent);
  });
  return { relation, action: 'insert', values: rows.columns, assigned: [] };
}

export function bindConflict(node: sql.OnConflict, insertion: Insertion, outer: Scope): Change {
  const { rows, filled, target } = insertion;
  const keys = conflictKeys(node, target);
  if (node.action === 'nothing') return skipConflicts(keys, insertion);
  const [key] = keys;
  const old = scanTarget(target, insertion.table);
  const sources = [...old.sources, ...namesOfColumns(rows.columns, 'excluded').sources];
  const scope = innerScope(outer, 'WHERE', { sources, fields: old.fields });
  const proposed = target.table.columns.map((column, index) => [column, reference(rows.columns[index])] as const);
  const assignments =
    node.action === 'replace'
      ? new Map(proposed.filter(([column], index) => filled.includes(column) && !key.includes(index)))
      : bindAssignments(target, node.assignments, scope);
  const outcomes: Outcome[] = [
    { condition: isNull(reference(old.rowId)), action: 'insert', assignments: new Map(proposed) },
    { condition: node.where ? bindCondition(node.where, scope) : TRUE, action: 'update', assignments },
  ];
  const joined = inOrder(rows, (input, dropRepeats) =>
    join('left', dropRepeats(input, key), old.relation, sameKey(key, rows, old)),
  );
  return applyOutcomes(chooseOutcome(joined, outcomes), outcomes, target, old);
}
