import type * as sql from '@caraway/sql';
import { type Expression, type Literal, literal } from '../plan/expression.ts';
import { intervalFromFields } from '../types/interval.ts';
import { numberLiteral } from '../types/literal.ts';
import { BIGINT, BLOB, BOOLEAN, DOUBLE, INTERVAL, isIntegerType, NULL, VARCHAR } from '../types/type.ts';
import { apply, castTo, constantOf, untyped } from './coercion.ts';
import { fail, plural } from './errors.ts';
import { bind, type Scope } from './scope.ts';

export function bindNumber(text: string): Literal {
  const { value, type } = numberLiteral(text);
  return isIntegerType(type) ? untyped(value, type) : literal(value, type);
}

export function bindLiteral({ type, value }: sql.Literal): Literal {
  switch (type) {
    case 'null':
      return literal(null, NULL);
    case 'boolean':
      return literal(value === 'true', BOOLEAN);
    case 'integer':
    case 'decimal':
    case 'double':
      return bindNumber(value);
    case 'string':
      return untyped(value, VARCHAR);
    case 'blob':
      return literal(
        Uint8Array.from(value.match(/../g) ?? [], (pair) => Number.parseInt(pair, 16)),
        BLOB,
      );
  }
}

export function bindParameter(node: sql.Parameter, scope: Scope): Expression {
  const { parameters } = scope.binder.options;
  if (!parameters) return { kind: 'parameter', index: node.index, type: NULL };
  if (node.index >= parameters.length) {
    const message = `Parameter $${node.index + 1} has no value: the call gave ${plural(parameters.length, 'value')}`;
    fail('undefinedParameter', message, node);
  }
  const { value, type } = parameters[node.index];
  return type.kind === 'varchar' || isIntegerType(type) ? untyped(value, type) : literal(value, type);
}

/** Replaces a constant expression by its value. */
export function folded(expression: Expression): Expression {
  const value = expression.kind === 'call' ? constantOf(expression) : undefined;
  return value === undefined ? expression : literal(value, expression.type);
}

const IRREGULAR_PLURALS: Partial<Record<sql.IntervalUnit, string>> = { century: 'centuries', millennium: 'millennia' };

/** Only seconds and milliseconds keep a fraction. */
export function bindInterval(node: sql.Interval, scope: Scope): Expression {
  const { unit, to } = node;
  const value = bind(node.value, scope);
  if (to) {
    const text = constantOf(castTo(value, VARCHAR));
    if (typeof text !== 'string') fail('syntax', 'An interval with several fields must be a string', node.value);
    return literal(intervalFromFields(text, unit, to), INTERVAL);
  }
  const amount = isIntegerType(value.type) ? value : castTo(value, DOUBLE);
  const fractional = unit === 'second' || unit === 'millisecond';
  const count = fractional ? amount : castTo(amount === value ? value : apply('trunc', amount), BIGINT);
  return folded(apply(`to_${IRREGULAR_PLURALS[unit] ?? `${unit}s`}`, count));
}
