import { inList } from '../../plan/builder.ts';
import { asComparison, compare } from '../../plan/calls.ts';
import { exactScale, isCast, wideningFactor } from '../../plan/casts.ts';
import { type Expression, literal } from '../../plan/expression.ts';
import { BOUNDS_32, contains, fromInteger, toInteger, typeBounds } from '../../types/bounds.ts';
import { MICROS_PER_DAY } from '../../types/calendar.ts';
import type { SqlType } from '../../types/type.ts';
import type { Comparison } from '../../vector/compare.ts';
import { expressionRule } from '../rule.ts';

/** Compares in a column's own type, so that its pages can be skipped: `CAST(i AS DOUBLE) < 2.5` is `i < 3`. */
export const unwrapCasts = expressionRule('unwrap-casts', ['call', 'in'], (node) => {
  const left = node.operands[0];
  if (!left || !isCast(left)) return undefined;
  const [inner] = left.operands;
  if (node.kind === 'in') {
    const items = node.operands.slice(1).map((item) => narrow(item, inner.type, 'eq'));
    return items.every((item) => item !== undefined) ? inList(inner, items) : undefined;
  }
  const compared = asComparison(node);
  const bound = compared && narrow(compared.right, inner.type, compared.comparison);
  return bound && compare(compared.comparison, inner, bound);
});

/** The literal of the narrower type that makes the same comparison, if there is one. */
function narrow(constant: Expression, type: SqlType, comparison: Comparison): Expression | undefined {
  const bounds = typeBounds(type);
  const neighbours = bounds && neighboursOf(constant, type);
  if (!neighbours) return undefined;
  const [below, above] = neighbours;
  if ((comparison === 'eq' || comparison === 'ne') && below !== above) return undefined;
  const value = comparison === 'lt' || comparison === 'ge' ? above : below;
  return contains(bounds, { min: value, max: value }) ? literal(fromInteger(value, type), type) : undefined;
}

/** The nearest values of `type` at or below and at or above a literal, provided that the cast loses nothing. */
function neighboursOf(constant: Expression, type: SqlType): [bigint, bigint] | undefined {
  if (constant.kind !== 'literal' || constant.value === null) return undefined;
  if (constant.type.kind === 'double') {
    const value = constant.value as number;
    const isExact = exactScale(type) === 0 && contains(BOUNDS_32, typeBounds(type) ?? BOUNDS_32);
    return isExact && Number.isFinite(value) ? [BigInt(Math.floor(value)), BigInt(Math.ceil(value))] : undefined;
  }
  const isDay = type.kind === 'date' && constant.type.kind === 'timestamp';
  const factor = isDay ? MICROS_PER_DAY : wideningFactor(type, constant.type);
  if (factor === undefined) return undefined;
  const value = toInteger(constant.value);
  const [quotient, remainder] = [value / factor, value % factor];
  return [remainder < 0n ? quotient - 1n : quotient, remainder > 0n ? quotient + 1n : quotient];
}
