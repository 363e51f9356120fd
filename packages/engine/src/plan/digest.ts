import { type SqlType, typeName } from '../types/type.ts';
import type { Value } from '../types/value.ts';
import type { Expression } from './expression.ts';
import { memoize } from './immutable.ts';

let lastSubquery = 0;

const typeDigest = (type: SqlType): string => typeName(type) + ('zoned' in type || 'json' in type ? '*' : '');

function valueDigest(value: Value): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (value instanceof Uint8Array) return `[${value.join(' ')}]`;
  if (value !== null && typeof value === 'object') return `${value.months} ${value.days} ${value.micros}`;
  return Object.is(value, -0) ? '-0' : String(value);
}

const compoundDigest = memoize((expression: Extract<Expression, { operands: unknown }>): string => {
  if (expression.kind === 'subquery') return `subquery${++lastSubquery}`;
  const head =
    expression.kind === 'call' ? `${expression.function.name}:${typeDigest(expression.type)}` : expression.kind;
  return `${head}(${expression.operands.map(digest).join(',')})`;
});

/** A text that two expressions share exactly when they have the same structure. A subquery equals only itself. */
export function digest(expression: Expression): string {
  switch (expression.kind) {
    case 'column':
      return `#${expression.column.id}`;
    case 'literal':
      return `${valueDigest(expression.value)}:${typeDigest(expression.type)}`;
    case 'parameter':
      return `?${expression.index}`;
    default:
      return compoundDigest(expression);
  }
}
