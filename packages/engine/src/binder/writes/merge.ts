/** MERGE: the source is outer-joined to the target, and each pair takes the first clause that applies to it. */
import type * as sql from '@caraway/sql';
import type { StoredTable } from '../../catalog/catalog.ts';
import { and, caseOf, define, extend, FALSE, filter, isNotNull, isNull, join, or, TRUE } from '../../plan/builder.ts';
import { type Expression, literal, reference } from '../../plan/expression.ts';
import type { JoinType, Relation } from '../../plan/relation.ts';
import { BIGINT, BOOLEAN } from '../../types/type.ts';
import { apply, bindCondition } from '../coercion.ts';
import { fail, plural } from '../errors.ts';
import { bindFromItem, bindUsing, joinedNames } from '../from.ts';
import { internalFunction } from '../internal-functions.ts';
import { innerScope, type Names, type Scope } from '../scope.ts';
import { numberRows } from '../windows.ts';
import { applyOutcomes, chooseOutcome, type Outcome } from './outcomes.ts';
import {
  type Assignments,
  assignAll,
  bindAssignments,
  bindCell,
  type Change,
  findColumns,
  scanTarget,
  withDefaults,
} from './target.ts';

/** Takes the number of the match, so that it is no constant, which the optimizer would try to compute. */
const matchedTwice = internalFunction('matched_twice', {
  evaluate: () => () =>
    fail('cardinality', 'MERGE would change one row twice', undefined, 'Let at most one source row match each row.'),
});

function refuseSecondMatch(input: Relation, rowId: Expression): Relation {
  const { relation, number } = numberRows(input, [rowId]);
  const fine = or(isNull(rowId), apply('=', number, literal(1n, BIGINT)));
  return filter(relation, caseOf(fine, TRUE, matchedTwice(BOOLEAN, number)));
}

/** All the source's columns, by position or by name. */
function copySource(action: sql.MergeInsert | sql.MergeUpdate, target: StoredTable, source: Names): Assignments {
  const fields = source.fields.filter(({ hidden }) => !hidden);
  const listed = action.kind === 'mergeInsert' ? action.columns : [];
  const names = action.byName ? fields.map(({ name }) => ({ text: name, span: action.span })) : listed;
  const columns = names.length > 0 ? findColumns(target, names) : target.table.columns;
  return assignAll(
    target,
    columns,
    fields.map(({ expression }) => expression),
    action,
  );
}

function bindInserted(action: sql.MergeInsert, target: StoredTable, source: Names, scope: Scope): Assignments {
  const { values } = action;
  if (!values) return copySource(action, target, source);
  if (values.length === 0) return new Map();
  const columns = action.columns.length > 0 ? findColumns(target, action.columns) : target.table.columns;
  if (values.length !== columns.length) {
    fail('syntax', `${plural(values.length, 'value')} cannot fill ${plural(columns.length, 'column')}`, action);
  }
  return new Map(columns.map((column, index) => [column, bindCell(target, column, values[index], scope)]));
}

function bindAction(
  { action, when }: sql.MergeClause,
  target: StoredTable,
  source: Names,
  scope: Scope,
): Omit<Outcome, 'condition'> {
  if (action.kind === 'mergeNothing') return { action: 'nothing', assignments: new Map() };
  if ((action.kind === 'mergeInsert') !== (when === 'not matched')) {
    fail(
      'syntax',
      `WHEN ${when.toUpperCase()} can only ${when === 'not matched' ? 'INSERT' : 'UPDATE or DELETE'}`,
      action,
    );
  }
  if (action.kind === 'mergeDelete') return { action: 'delete', assignments: new Map() };
  if (action.kind === 'mergeInsert') {
    const row = withDefaults(target, bindInserted(action, target, source, scope), scope);
    return {
      action: 'insert',
      assignments: new Map(target.table.columns.map((column, index) => [column, row[index]])),
    };
  }
  const assignments =
    action.assignments.length > 0
      ? bindAssignments(target, action.assignments, scope)
      : copySource(action, target, source);
  return { action: 'update', assignments };
}

/** The source is on the left. */
function joinType({ clauses }: sql.Merge): JoinType {
  const has = (kind: sql.MergeClause['when']): boolean => clauses.some(({ when }) => when === kind);
  if (has('not matched by source')) return has('not matched') ? 'full' : 'right';
  return has('not matched') ? 'left' : 'inner';
}

export function bindMerge(node: sql.Merge, target: StoredTable, outer: Scope): Change {
  const old = scanTarget(target, node.table);
  const source = bindFromItem(node.source, outer);
  const both = joinedNames(source, old);
  const { condition, names } = node.on
    ? { condition: bindCondition(node.on, innerScope(outer, 'JOIN conditions', both)), names: both }
    : bindUsing(node.using, 'inner', source, old);
  const present = define('present', TRUE);
  const [rowId, inSource] = [reference(old.rowId), reference(present.column)];
  const cases: Record<sql.MergeClause['when'], [Expression, Names]> = {
    matched: [and(isNotNull(rowId), isNotNull(inSource)), names],
    'not matched': [isNull(rowId), source],
    'not matched by source': [isNull(inSource), old],
  };
  const outcomes = node.clauses.map((clause): Outcome => {
    const [applies, preferred] = cases[clause.when];
    const scope = innerScope(innerScope(outer, 'FROM', both), 'WHERE', preferred);
    const extra = clause.condition ? caseOf(applies, bindCondition(clause.condition, scope), FALSE) : applies;
    return { condition: extra, ...bindAction(clause, target, source, scope) };
  });
  const joined = join(joinType(node), extend(source.relation, [present]), old.relation, condition);
  const { relation, chosen } = chooseOutcome(joined, outcomes);
  return applyOutcomes({ relation: refuseSecondMatch(relation, rowId), chosen }, outcomes, target, old);
}
