import type { CallTypes, ScalarFunction } from '../functions/function.ts';
import type { SqlType } from '../types/type.ts';
import type { Value } from '../types/value.ts';
import type { Relation } from './relation.ts';

/**
 * A column that one node of a plan produces. Columns are told apart by `id`, never by position, so moving a node
 * renumbers nothing. No two nodes produce the same id.
 */
export interface Column {
  readonly id: number;
  readonly name: string;
  readonly type: SqlType;
}

interface Typed {
  readonly type: SqlType;
}

export interface ColumnReference extends Typed {
  readonly kind: 'column';
  readonly column: Column;
}

export interface Literal extends Typed {
  readonly kind: 'literal';
  readonly value: Value;
}

/** Stands only in a plan that describes a statement. A plan that runs has the values as literals. */
export interface Parameter extends Typed {
  readonly kind: 'parameter';
  readonly index: number;
}

/** A function, operator or cast. The arguments already have the types that its signature asks for. */
export interface Call extends Typed {
  readonly kind: 'call';
  readonly function: ScalarFunction;
  readonly operands: readonly Expression[];
}

/**
 * The forms that handle NULL themselves or need not evaluate every operand.
 * - `and`, `or`: any number of BOOLEAN operands. `not`: one.
 * - `isNull`: one operand. `notDistinct`: two of one type.
 * - `coalesce`: operands of the result's type.
 * - `case`: condition, result, condition, result, …, and last the ELSE result.
 * - `in`: the value, then the list, all of one type.
 */
export interface Form extends Typed {
  readonly kind: 'and' | 'or' | 'not' | 'isNull' | 'notDistinct' | 'coalesce' | 'case' | 'in';
  readonly operands: readonly Expression[];
}

/**
 * A query inside an expression. It is correlated if it refers to columns that it does not produce. The optimizer
 * turns every one into joins.
 * - `scalar`: its one operand over the only row; NULL for no row, 21000 for more.
 * - `exists`: no operands.
 * - `any`: the three-valued OR of its one operand over all rows. IN, ANY and (negated) ALL become this.
 */
export interface Subquery extends Typed {
  readonly kind: 'subquery';
  readonly mode: 'scalar' | 'exists' | 'any';
  readonly relation: Relation;
  readonly operands: readonly Expression[];
}

export type Expression = ColumnReference | Literal | Parameter | Call | Form | Subquery;

let lastId = 0;

/** An id for a column, a `With` or a `Recursion`. */
export function newId(): number {
  return ++lastId;
}

export function newColumn(name: string, type: SqlType): Column {
  return { id: newId(), name, type };
}

export function reference(column: Column): ColumnReference {
  return { kind: 'column', column, type: column.type };
}

export function literal(value: Value, type: SqlType): Literal {
  return { kind: 'literal', value, type };
}

export function operandsOf(expression: Expression): readonly Expression[] {
  return 'operands' in expression ? expression.operands : [];
}

export function callTypes({ operands, type }: Typed & Pick<Call, 'operands'>): CallTypes {
  return { parameters: operands.map((operand) => operand.type), result: type };
}
