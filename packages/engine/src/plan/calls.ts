/** The part of the plan builder that finds built-in functions by name and casts their arguments. */
import type { ArgumentInfo, SqlFunction } from '../functions/function.ts';
import { builtinAggregate, builtinScalar } from '../functions/registry.ts';
import { resolveCall } from '../functions/resolve.ts';
import { cast as castFunction } from '../functions/scalar/cast.ts';
import { BOOLEAN, type SqlType, sameType } from '../types/type.ts';
import { type Comparison, MIRRORED } from '../vector/compare.ts';
import { type Call, type Expression, newColumn } from './expression.ts';
import type { AggregateCall } from './relation.ts';

export const COMPARISON_SYMBOLS: Readonly<Record<Comparison, string>> = {
  eq: '=',
  ne: '<>',
  lt: '<',
  le: '<=',
  gt: '>',
  ge: '>=',
};

export function cast(operand: Expression, type: SqlType): Expression {
  if (sameType(operand.type, type)) return operand;
  return { kind: 'call', function: castFunction, operands: [operand], type };
}

export function argumentInfo(operand: Expression): ArgumentInfo {
  return operand.kind === 'literal' ? { type: operand.type, constant: operand.value } : { type: operand.type };
}

function resolve(target: SqlFunction, operands: readonly Expression[]): Pick<Call, 'operands' | 'type'> {
  const { parameters, result } = resolveCall(target, operands.map(argumentInfo));
  return { operands: operands.map((operand, index) => cast(operand, parameters[index])), type: result };
}

export function call(name: string, ...operands: readonly Expression[]): Call {
  const target = builtinScalar(name);
  return { kind: 'call', function: target, ...resolve(target, operands) };
}

export function aggregateCall(name: string, ...operands: readonly Expression[]): AggregateCall {
  const target = builtinAggregate(name);
  const resolved = resolve(target, operands);
  return { column: newColumn(name, resolved.type), function: target, distinct: false, order: [], ...resolved };
}

/** Compares two operands of one type. */
export function compare(comparison: Comparison, left: Expression, right: Expression): Call {
  const target = builtinScalar(COMPARISON_SYMBOLS[comparison]);
  return { kind: 'call', function: target, operands: [left, right], type: BOOLEAN };
}

export interface Compared {
  readonly comparison: Comparison;
  readonly left: Expression;
  readonly right: Expression;
}

export function asComparison(expression: Expression): Compared | undefined {
  if (expression.kind !== 'call' || !expression.function.comparison) return undefined;
  return { comparison: expression.function.comparison, left: expression.operands[0], right: expression.operands[1] };
}

/** The same comparison with its operands swapped. */
export function mirror({ comparison, left, right }: Compared): Compared {
  return { comparison: MIRRORED[comparison], left: right, right: left };
}

const OPPOSITES: Readonly<Record<Comparison, Comparison>> = {
  eq: 'ne',
  ne: 'eq',
  lt: 'ge',
  le: 'gt',
  gt: 'le',
  ge: 'lt',
};

/** The comparison that is true where this one is false. Every type is totally ordered, NaN included. */
export function opposite({ comparison, left, right }: Compared): Call {
  return compare(OPPOSITES[comparison], left, right);
}
