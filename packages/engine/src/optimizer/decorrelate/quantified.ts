/** EXISTS and ANY as two-valued mark joins. A filter on the mark later makes them semi or anti joins. */
import {
  aggregate,
  allOf,
  and,
  coalesce,
  define,
  FALSE,
  isNull,
  join,
  or,
  project,
  singleRow,
  TRUE,
} from '../../plan/builder.ts';
import { aggregateCall, asComparison, type Compared, compare, mirror, opposite } from '../../plan/calls.ts';
import { Copier, share } from '../../plan/copy.ts';
import { type Expression, literal, newColumn, reference } from '../../plan/expression.ts';
import type { AggregateCall, Relation } from '../../plan/relation.ts';
import { conjuncts, freeColumns, inputsOf, outputIds, usesAny, usesOnly } from '../../plan/traverse.ts';
import { BIGINT, BOOLEAN } from '../../types/type.ts';
import { canBeNull } from '../metadata/nullability.ts';
import { hasExactlyOneRow } from '../metadata/uniqueness.ts';
import { decorrelateJoin } from './lateral.ts';

/** The outer rows with more columns, and the subquery's value in terms of them. */
export interface Attached {
  readonly relation: Relation;
  readonly value: Expression;
}

export function attachExists(outer: Relation, inner: Relation, condition: Expression): Attached {
  if (condition === TRUE && hasExactlyOneRow(inner)) return { relation: outer, value: TRUE };
  const mark = newColumn('exists', BOOLEAN);
  return { relation: decorrelateJoin({ ...join('mark', outer, inner, condition), mark }), value: reference(mark) };
}

/** TRUE if the test is for some inner row; otherwise NULL if it is NULL for one; otherwise FALSE. */
export function attachAny(outer: Relation, inner: Relation, test: Expression, asCondition: boolean): Attached {
  const twoValued = asCondition || !canBeNull(test, outer, inner);
  const isLateral = [...freeColumns(inner)].some((id) => outputIds(outer).has(id));
  const compared = outerAgainstInner(test, outputIds(inner));
  if (compared && compared.comparison !== 'eq' && !isLateral)
    return attachExtremes(outer, inner, compared, asCondition);
  if (twoValued) return attachExists(outer, inner, test);

  if (isLateral && hasJoin(inner)) return attachAsLateralValue(outer, inner, test);

  const shared = isLateral ? undefined : share(inner);
  const rows = shared?.read ?? inner;
  const found = attachExists(outer, rows, test);
  const copier = new Copier();
  const again = copier.relation(rows);
  const unknown = compared
    ? attachNullCounts(found.relation, again, compared.left, copier.expression(compared.right), [])
    : attachExists(found.relation, again, copier.expression(notFalse(test, outer, inner)));
  return {
    relation: shared?.wrap(unknown.relation) ?? unknown.relation,
    value: threeValued(found.value, unknown.value),
  };
}

function hasJoin(relation: Relation): boolean {
  return relation.kind === 'join' || inputsOf(relation).some(hasJoin);
}

/** Shares the inner rows within a lateral join. Copying them instead would double the plan at each level of nesting. */
function attachAsLateralValue(outer: Relation, inner: Relation, test: Expression): Attached {
  const { relation, value } = attachAny(singleRow(), inner, test, false);
  const result = define('any', value);
  return {
    relation: decorrelateJoin(join('inner', outer, project(relation, [result]))),
    value: reference(result.column),
  };
}

function threeValued(isTrue: Expression, isUnknown: Expression): Expression {
  return or(isTrue, and(isUnknown, literal(null, BOOLEAN)));
}

/** Reads a test as a comparison with the outer value on the left and the inner on the right. */
function outerAgainstInner(test: Expression, inner: ReadonlySet<number>): Compared | undefined {
  const negated = test.kind === 'not' ? asComparison(test.operands[0]) : undefined;
  const compared = asComparison(negated ? opposite(negated) : test);
  if (!compared) return undefined;
  return [compared, mirror(compared)].find(({ left, right }) => !usesAny(left, inner) && usesOnly(right, inner));
}

/** The conjuncts that cannot be NULL stay as they are, so that a hash join can use them. */
function notFalse(test: Expression, outer: Relation, inner: Relation): Expression {
  return allOf(conjuncts(test).map((part) => (canBeNull(part, outer, inner) ? coalesce(part, TRUE) : part)));
}

/** Whether comparing `left` with each `right` gives a NULL: two counts tell. Computes `others` along with them. */
function attachNullCounts(
  outer: Relation,
  inner: Relation,
  left: Expression,
  right: Expression,
  others: readonly AggregateCall[],
): Attached {
  const [rows, values] = [aggregateCall('count'), aggregateCall('count', right)];
  const relation = decorrelateJoin(join('inner', outer, aggregate(inner, [], [rows, values, ...others])));
  const hasRows = compare('gt', reference(rows.column), literal(0n, BIGINT));
  const hasNulls = compare('lt', reference(values.column), reference(rows.column));
  return { relation, value: or(hasNulls, and(isNull(left), hasRows)) };
}

/** An inequality holds for some value exactly if it holds for the least or the greatest. */
function attachExtremes(outer: Relation, inner: Relation, compared: Compared, asCondition: boolean): Attached {
  const { comparison, left, right } = compared;
  const names = comparison === 'ne' ? ['min', 'max'] : [comparison === 'lt' || comparison === 'le' ? 'max' : 'min'];
  const extremes = names.map((name) => aggregateCall(name, right));
  const holds = or(...extremes.map(({ column }) => compare(comparison, left, reference(column))));
  const { relation, value } = attachNullCounts(outer, inner, left, right, extremes);
  return { relation, value: asCondition ? holds : threeValued(coalesce(holds, FALSE), value) };
}
