/** Reads conditions as sets of the values of one column. */
import { not } from '../../plan/builder.ts';
import { asComparison, mirror } from '../../plan/calls.ts';
import type { Column, Expression } from '../../plan/expression.ts';
import {
  comparedValues,
  complementOf,
  intersectionOf,
  listedValues,
  unionOf,
  type ValueSet,
} from '../../plan/value-set.ts';

/** A condition has some outcome exactly when `column` has one of `values`. */
export interface Restriction {
  readonly column: Column;
  readonly values: ValueSet;
}

/** A condition can also be NULL, so when it is FALSE does not follow from when it is TRUE. */
export function restrictionOf(condition: Expression, outcome = true): Restriction | undefined {
  switch (condition.kind) {
    case 'column':
      return { column: condition.column, values: listedValues(condition.type, [outcome]) };
    case 'not':
      return restrictionOf(condition.operands[0], !outcome);
    case 'and':
    case 'or':
      return combine(condition.operands, outcome, (condition.kind === 'and') === outcome ? intersectionOf : unionOf);
    case 'isNull':
    case 'notDistinct':
    case 'in':
      return membership(condition.kind, condition.operands, outcome);
    default:
      return comparison(condition, outcome);
  }
}

function combine(
  operands: readonly Expression[],
  outcome: boolean,
  operation: (sets: readonly ValueSet[]) => ValueSet,
): Restriction | undefined {
  const parts: Restriction[] = [];
  for (const operand of operands) {
    const part = restrictionOf(operand, outcome);
    if (!part || part.column.id !== (parts[0] ?? part).column.id) return undefined;
    parts.push(part);
  }
  return parts[0] && { column: parts[0].column, values: operation(parts.map(({ values }) => values)) };
}

function membership(
  kind: 'isNull' | 'notDistinct' | 'in',
  [subject, ...items]: readonly Expression[],
  outcome: boolean,
): Restriction | undefined {
  if (subject.kind !== 'column' || !items.every((item) => item.kind === 'literal')) return undefined;
  const { column, type } = subject;
  const listed = listedValues(type, kind === 'isNull' ? [null] : items.map(({ value }) => value));
  const values = outcome ? listed : complementOf(listed);
  if (kind !== 'in') return { column, values };
  // A list that holds a NULL leaves it unknown whether any other value is in it.
  return { column, values: { type, ranges: !outcome && listed.hasNull ? [] : values.ranges, hasNull: false } };
}

function comparison(condition: Expression, outcome: boolean): Restriction | undefined {
  const written = asComparison(condition);
  if (!written) return undefined;
  const { comparison, left, right } = written.left.kind === 'literal' ? mirror(written) : written;
  if (left.kind !== 'column' || right.kind !== 'literal') return undefined;
  const whenTrue = comparedValues(left.type, comparison, right.value);
  const values = outcome || right.value === null ? whenTrue : { ...complementOf(whenTrue), hasNull: false };
  return { column: left.column, values };
}

/** Moves a NOT below the AND or OR that it negates, which holds in three-valued logic too. */
export function exposeConnective(condition: Expression): Expression {
  const inner = condition.kind === 'not' ? condition.operands[0] : undefined;
  if (inner?.kind === 'not') return exposeConnective(inner.operands[0]);
  if (inner?.kind !== 'and' && inner?.kind !== 'or') return condition;
  return { ...inner, kind: inner.kind === 'and' ? 'or' : 'and', operands: inner.operands.map(not) };
}
