import type { BinaryOperator, Unary } from './tree/expression.ts';

/** How tightly operators bind, loosest first. The order is PostgreSQL's. */
export const precedence = {
  or: 1,
  and: 2,
  not: 3,
  is: 4,
  comparison: 5,
  /** BETWEEN, IN and LIKE. */
  predicate: 6,
  /** Every sign that has no level of its own, such as `||`. */
  other: 7,
  additive: 8,
  multiplicative: 9,
  power: 10,
  timeZone: 11,
  collate: 12,
  sign: 13,
  /** `::` and subscripts. */
  suffix: 14,
  primary: 15,
} as const;

const binaryLevels: Partial<Record<BinaryOperator, number>> = {
  'is distinct from': precedence.is,
  'is not distinct from': precedence.is,
  '=': precedence.comparison,
  '<>': precedence.comparison,
  '<': precedence.comparison,
  '<=': precedence.comparison,
  '>': precedence.comparison,
  '>=': precedence.comparison,
  '+': precedence.additive,
  '-': precedence.additive,
  '*': precedence.multiplicative,
  '/': precedence.multiplicative,
  '//': precedence.multiplicative,
  '%': precedence.multiplicative,
  '^': precedence.power,
};

export function binaryPrecedence(operator: BinaryOperator): number {
  return binaryLevels[operator] ?? precedence.other;
}

export function unaryPrecedence(operator: Unary['operator']): number {
  if (operator === 'not') return precedence.not;
  return operator === '~' ? precedence.other : precedence.sign;
}
