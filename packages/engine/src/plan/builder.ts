/** Makes expressions and relations, leaving out the parts that would do nothing. */
import { BOOLEAN } from '../types/type.ts';
import { type Column, type Expression, type Literal, literal, newColumn, reference } from './expression.ts';
import type { Aggregate, AggregateCall, Join, JoinType, Project, Projection, Relation, Values } from './relation.ts';
import { flatten, outputColumns } from './traverse.ts';

export const TRUE: Literal = literal(true, BOOLEAN);
export const FALSE: Literal = literal(false, BOOLEAN);

export function isLiteral(expression: Expression, value: boolean | null): boolean {
  return expression.kind === 'literal' && expression.value === value;
}

/** `and` for a list of any length. */
export function allOf(conditions: readonly Expression[]): Expression {
  const operands = flatten('and', conditions, []);
  return operands.length > 1 ? { kind: 'and', operands, type: BOOLEAN } : (operands[0] ?? TRUE);
}

/** `or` for a list of any length. */
export function anyOf(conditions: readonly Expression[]): Expression {
  const operands = flatten('or', conditions, []);
  return operands.length > 1 ? { kind: 'or', operands, type: BOOLEAN } : (operands[0] ?? FALSE);
}

export function and(...conditions: readonly Expression[]): Expression {
  return allOf(conditions);
}

export function or(...conditions: readonly Expression[]): Expression {
  return anyOf(conditions);
}

export function not(operand: Expression): Expression {
  return { kind: 'not', operands: [operand], type: BOOLEAN };
}

export function isNull(operand: Expression): Expression {
  return { kind: 'isNull', operands: [operand], type: BOOLEAN };
}

export function isNotNull(operand: Expression): Expression {
  return not(isNull(operand));
}

export function notDistinct(left: Expression, right: Expression): Expression {
  return { kind: 'notDistinct', operands: [left, right], type: BOOLEAN };
}

export function coalesce(...operands: readonly Expression[]): Expression {
  return { kind: 'coalesce', operands, type: operands[0].type };
}

/** Takes condition, result, condition, result, …, and last the ELSE result. */
export function caseOf(...operands: readonly Expression[]): Expression {
  return { kind: 'case', operands, type: operands[operands.length - 1].type };
}

export function inList(value: Expression, list: readonly Expression[]): Expression {
  return { kind: 'in', operands: [value, ...list], type: BOOLEAN };
}

export function passThrough(column: Column): Projection {
  return { column, expression: reference(column) };
}

export function isPassThrough({ column, expression }: Projection): boolean {
  return expression.kind === 'column' && expression.column.id === column.id;
}

/** A new column that holds an expression. */
export function define(name: string, expression: Expression): Projection {
  return { column: newColumn(name, expression.type), expression };
}

/** One row of no columns. */
export function singleRow(): Values {
  return { kind: 'values', columns: [], rows: [[]] };
}

export function empty(columns: readonly Column[]): Values {
  return { kind: 'values', columns, rows: [] };
}

export function filter(input: Relation, condition: Expression): Relation {
  return isLiteral(condition, true) ? input : { kind: 'filter', input, condition };
}

export function project(input: Relation, projections: readonly Projection[]): Project {
  return { kind: 'project', input, projections };
}

/** Adds columns to the input's. */
export function extend(input: Relation, projections: readonly Projection[]): Relation {
  return projections.length > 0 ? project(input, [...outputColumns(input).map(passThrough), ...projections]) : input;
}

export function join(type: JoinType, left: Relation, right: Relation, condition: Expression = TRUE): Join {
  return { kind: 'join', type, left, right, condition };
}

export function aggregate(input: Relation, keys: readonly Projection[], calls: readonly AggregateCall[]): Aggregate {
  return { kind: 'aggregate', input, keys, calls };
}
