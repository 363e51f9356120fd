/** Expressions as EXPLAIN shows them. This is for reading, and need not parse. */
import type { Call, Column, Expression, Form, Literal } from '../plan/expression.ts';
import { formatValue } from '../types/format.ts';
import { isNumericType, typeName } from '../types/type.ts';

/** A longer list is cut short. */
const MAX_ITEMS = 12;
const WORD_OPERATORS = new Set(['like', 'ilike', 'similar to', 'glob']);

export function describeList(items: readonly string[], separator = ', '): string {
  const shown = items.length > MAX_ITEMS ? [...items.slice(0, MAX_ITEMS), `… ${items.length - MAX_ITEMS} more`] : items;
  return shown.join(separator);
}

export function describeColumn({ name }: Column): string {
  return name === '' ? '?' : name;
}

export function describe(expression: Expression): string {
  switch (expression.kind) {
    case 'column':
      return describeColumn(expression.column);
    case 'literal':
      return describeLiteral(expression);
    case 'parameter':
      return `$${expression.index + 1}`;
    case 'subquery':
      return `${expression.mode.toUpperCase()}(…)`;
    case 'call':
      return describeCall(expression);
    default:
      return describeForm(expression);
  }
}

function describeLiteral({ value, type }: Literal): string {
  const text = formatValue(value, type);
  return value === null || type.kind === 'boolean' || isNumericType(type) ? text : `'${text.replaceAll("'", "''")}'`;
}

function isInfix({ function: { name }, operands }: Call): boolean {
  return operands.length === 2 && (WORD_OPERATORS.has(name) || !/^\w/.test(name));
}

/** In parentheses, unless it binds tighter than any operator. */
function nested(operand: Expression): string {
  const isTight = operand.kind === 'call' ? !isInfix(operand) : !('operands' in operand) || operand.kind === 'coalesce';
  return isTight ? describe(operand) : `(${describe(operand)})`;
}

function describeCall(call: Call): string {
  const {
    function: { name },
    operands,
    type,
  } = call;
  if (name === 'cast' || name === 'try_cast')
    return `${name.toUpperCase()}(${describe(operands[0])} AS ${typeName(type)})`;
  return isInfix(call)
    ? operands.map(nested).join(` ${name.toUpperCase()} `)
    : `${name}(${operands.map(describe).join(', ')})`;
}

function describeForm({ kind, operands }: Form): string {
  const [first, ...others] = operands;
  switch (kind) {
    case 'and':
    case 'or': {
      const parts = operands.map((part) => (part.kind === 'and' || part.kind === 'or' ? nested(part) : describe(part)));
      return describeList(parts, ` ${kind.toUpperCase()} `);
    }
    case 'not':
      return first.kind === 'isNull' ? `${nested(first.operands[0])} IS NOT NULL` : `NOT ${nested(first)}`;
    case 'isNull':
      return `${nested(first)} IS NULL`;
    case 'notDistinct':
      return operands.map(nested).join(' IS NOT DISTINCT FROM ');
    case 'coalesce':
      return `coalesce(${describeList(operands.map(describe))})`;
    case 'in':
      return `${nested(first)} IN (${describeList(others.map(describe))})`;
    case 'case': {
      const word = (index: number): string => (index === others.length ? 'ELSE' : index % 2 === 0 ? 'WHEN' : 'THEN');
      return `CASE ${operands.map((operand, index) => `${word(index)} ${describe(operand)}`).join(' ')} END`;
    }
  }
}
