/** Turns rows that are joined to the target into changes, by a list of clauses of which the first to apply wins. */
import type { StoredTable } from '../../catalog/catalog.ts';
import { allOf, and, caseOf, define, extend, filter, isNotNull, notDistinct } from '../../plan/builder.ts';
import { type Column, type Expression, literal, reference } from '../../plan/expression.ts';
import type { Relation } from '../../plan/relation.ts';
import { INTEGER } from '../../types/type.ts';
import { rowAction } from '../bound.ts';
import { apply } from '../coercion.ts';
import type { TableScan } from '../tables.ts';
import type { Assignments, Change } from './target.ts';

export interface Outcome {
  readonly condition: Expression;
  readonly action: 'insert' | 'update' | 'delete' | 'nothing';
  /** An insert has a value for every column. */
  readonly assignments: Assignments;
}

export interface Choice {
  /** Only the rows to which something is done. */
  readonly relation: Relation;
  /** The index of the outcome that applies. */
  readonly chosen: Column;
}

function integer(value: number | null): Expression {
  return literal(value, INTEGER);
}

export function chooseOutcome(joined: Relation, outcomes: readonly Outcome[]): Choice {
  const branches = outcomes.flatMap(({ condition, action }, index) => [
    condition,
    integer(action === 'nothing' ? null : index),
  ]);
  const chosen = define('clause', caseOf(...branches, integer(null)));
  return { relation: filter(extend(joined, [chosen]), isNotNull(reference(chosen.column))), chosen: chosen.column };
}

/** An update that gives every column the value it has is a `keep`, which writes nothing. */
export function applyOutcomes(
  { relation, chosen }: Choice,
  outcomes: readonly Outcome[],
  { table }: StoredTable,
  old: TableScan,
): Change {
  const applies = (index: number): Expression => apply('=', reference(chosen), integer(index));
  const values = table.columns.map((column, position) => {
    const branches = outcomes.flatMap(({ assignments }, index) => {
      const value = assignments.get(column);
      return value ? [applies(index), value] : [];
    });
    const current = reference(old.columns[position]);
    return define(column.name, branches.length > 0 ? caseOf(...branches, current) : current);
  });
  const updates = outcomes.filter(({ action }) => action === 'update');
  const assigned = table.columns.filter((column) => updates.some(({ assignments }) => assignments.has(column)));
  const unchanged = assigned
    .map((column) => table.columns.indexOf(column))
    .map((position) => notDistinct(reference(values[position].column), reference(old.columns[position])));
  const branches = outcomes.flatMap(({ action }, index) => {
    if (action === 'nothing') return [];
    const kept = action === 'update' ? [and(applies(index), allOf(unchanged)), integer(rowAction.keep)] : [];
    return [...kept, applies(index), integer(rowAction[action])];
  });
  const action = define('action', branches.length > 0 ? caseOf(...branches, integer(null)) : integer(null));
  return {
    relation: extend(extend(relation, values), [action]),
    action: action.column,
    rowId: old.rowId,
    values: values.map(({ column }) => column),
    assigned: assigned.map(({ id }) => id),
  };
}
