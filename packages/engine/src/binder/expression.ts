import type * as sql from '@caraway/sql';
import { equal } from '@caraway/sql';
import { allOf, anyOf, not } from '../plan/builder.ts';
import { type Column, type Expression, reference } from '../plan/expression.ts';
import { BIGINT, BOOLEAN } from '../types/type.ts';
import { bindCall } from './calls.ts';
import { bindCast } from './casts.ts';
import { apply, bindCondition, castTo, concrete } from './coercion.ts';
import { bindCase } from './conditionals.ts';
import { fail, positioned, unsupported } from './errors.ts';
import { bindIdentifier } from './identifiers.ts';
import { bindInterval, bindLiteral, bindNumber, bindParameter } from './literals.ts';
import {
  bindBetween,
  bindComparison,
  bindInList,
  bindIs,
  bindLike,
  bindQuantified,
  bindSame,
  isComparison,
} from './predicates.ts';
import { bind, followsGrouping, type Scope } from './scope.ts';

function bindUnary({ operator, operand }: sql.Unary, scope: Scope): Expression {
  if (operator === 'not') return not(bindCondition(operand, scope));
  if (operator === '-' && operand.kind === 'literal' && (operand.type === 'integer' || operand.type === 'decimal')) {
    // The type is that of the digits, as in DuckDB: -2147483648 is a BIGINT.
    const negative = bindNumber(`-${operand.value}`);
    return negative.value === -(2 ** 31) ? castTo(negative, BIGINT) : negative;
  }
  const value = bind(operand, scope);
  return operator === '+' && value.type.kind === 'varchar' ? value : apply(operator, value);
}

function bindBinary(node: sql.Binary, scope: Scope): Expression {
  const { operator, left, right } = node;
  if (isComparison(operator)) return bindComparison(operator, node, scope);
  if (operator === 'is not distinct from') return bindSame(left, right, scope);
  if (operator === 'is distinct from') return not(bindSame(left, right, scope));
  const name = operator === '/' && scope.binder.options.integerDivision ? '//' : operator;
  return apply(name, bind(left, scope), bind(right, scope));
}

function bindSubquery(node: sql.Subquery | sql.Exists, scope: Scope): Expression {
  const { relation, columns } = scope.binder.query(node.query, scope);
  if (node.kind === 'exists') return { kind: 'subquery', mode: 'exists', relation, operands: [], type: BOOLEAN };
  if (columns.length !== 1) fail('syntax', `The subquery has ${columns.length} columns, but needs 1`, node.query);
  const value = concrete(reference(columns[0]));
  return { kind: 'subquery', mode: 'scalar', relation, operands: [value], type: value.type };
}

function bindNode(node: sql.Expression, scope: Scope): Expression {
  switch (node.kind) {
    case 'literal':
      return bindLiteral(node);
    case 'interval':
      return bindInterval(node, scope);
    case 'parameter':
      return bindParameter(node, scope);
    case 'identifier':
      return bindIdentifier(node, scope);
    case 'unary':
      return bindUnary(node, scope);
    case 'binary':
      return bindBinary(node, scope);
    case 'logical':
      return (node.operator === 'and' ? allOf : anyOf)(node.operands.map((operand) => bindCondition(operand, scope)));
    case 'is':
      return bindIs(node, scope);
    case 'between':
      return bindBetween(node, scope);
    case 'inList':
      return bindInList(node, scope);
    case 'quantified':
      return bindQuantified(node, scope);
    case 'like':
      return bindLike(node, scope);
    case 'case':
      return bindCase(node, scope);
    case 'cast':
      return bindCast(node, scope);
    case 'call':
      return bindCall(node, scope);
    case 'subquery':
    case 'exists':
      return bindSubquery(node, scope);
    case 'collate':
      return unsupported('COLLATE', node);
    case 'row':
      return unsupported('A row outside a comparison', node);
    case 'star':
      return fail('syntax', 'A * is allowed only as a select item and in count(*)', node);
    case 'default':
      return fail('syntax', 'DEFAULT is allowed only as a whole value in INSERT and SET', node);
  }
}

function groupKeyOf(node: sql.Expression, scope: Scope): Column | undefined {
  const { block } = scope;
  if (!block || !followsGrouping(scope)) return undefined;
  return block.itemKeys.get(node) ?? block.subqueryKeys.find((key) => equal(key.node, node))?.column;
}

/** An error gets the position of the innermost expression that it concerns. */
export function bindExpression(node: sql.Expression, scope: Scope): Expression {
  const key = groupKeyOf(node, scope);
  if (key) return reference(key);
  try {
    return bindNode(node, scope);
  } catch (error) {
    throw positioned(error, node);
  }
}
