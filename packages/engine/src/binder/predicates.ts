/** Comparisons of values and rows, and the predicates that are built from them. */
import type * as sql from '@caraway/sql';
import {
  allOf,
  and,
  anyOf,
  caseOf,
  FALSE,
  filter,
  inList,
  isNull,
  not,
  notDistinct,
  or,
  TRUE,
} from '../plan/builder.ts';
import { type Expression, literal, newColumn, reference } from '../plan/expression.ts';
import { isVolatile } from '../plan/traverse.ts';
import { comparator } from '../types/order.ts';
import { BOOLEAN, isJson } from '../types/type.ts';
import { apply, bindCondition, comparable } from './coercion.ts';
import { fail, plural } from './errors.ts';
import { internalFunction } from './internal-functions.ts';
import { folded } from './literals.ts';
import { bind, bindAgain, type Scope } from './scope.ts';

const OPPOSITES: Readonly<Record<sql.ComparisonOperator, sql.ComparisonOperator>> = {
  '=': '<>',
  '<>': '=',
  '<': '>=',
  '<=': '>',
  '>': '<=',
  '>=': '<',
};

export function isComparison(operator: string): operator is sql.ComparisonOperator {
  return operator in OPPOSITES;
}

function negatedIf(negated: boolean, condition: Expression): Expression {
  return negated ? not(condition) : condition;
}

export function compare(operator: sql.ComparisonOperator, left: Expression, right: Expression): Expression {
  return operator === '=' || operator === '<>' || isJson(left.type) || isJson(right.type)
    ? apply(operator, ...comparable([left, right]))
    : apply(operator, left, right);
}

function same(left: Expression, right: Expression): Expression {
  const [first, second] = comparable([left, right]);
  return notDistinct(first, second);
}

export function itemsOf(node: sql.Expression): readonly sql.Expression[] {
  return node.kind === 'row' ? node.items : [node];
}

function pairsOf(left: sql.Expression, right: sql.Expression): [sql.Expression, sql.Expression][] {
  const [leftItems, rightItems] = [itemsOf(left), itemsOf(right)];
  if (leftItems.length !== rightItems.length) {
    fail('typeMismatch', `Cannot compare ${plural(leftItems.length, 'value')} with ${rightItems.length}`, right);
  }
  return leftItems.map((item, index) => [item, rightItems[index]]);
}

/** IS NOT DISTINCT FROM, for values or rows. */
export function bindSame(left: sql.Expression, right: sql.Expression, scope: Scope): Expression {
  if (left.kind !== 'row' && right.kind !== 'row') return same(bind(left, scope), bind(right, scope));
  return allOf(pairsOf(left, right).map(([first, second]) => bindSame(first, second, scope)));
}

/** As in DuckDB, a NULL within a row equals NULL and is greater than any value. */
function bindRowOrder(left: sql.Expression, right: sql.Expression, orEqual: boolean, scope: Scope): Expression {
  const branches = pairsOf(left, right).flatMap(([first, second]) => {
    const secondIsNull = isNull(bind(second, scope));
    const less = notDistinct(compare('<', bind(first, scope), bind(second, scope)), TRUE);
    scope.binder.countExpansion();
    return [not(bindSame(first, second, scope)), or(secondIsNull, less)];
  });
  return caseOf(...branches, orEqual ? TRUE : FALSE);
}

export function bindComparison(
  operator: sql.ComparisonOperator,
  { left, right }: sql.Binary,
  scope: Scope,
): Expression {
  if (left.kind !== 'row' && right.kind !== 'row') return compare(operator, bind(left, scope), bind(right, scope));
  if (operator === '=' || operator === '<>') return negatedIf(operator === '<>', bindSame(left, right, scope));
  const orEqual = operator.endsWith('=');
  return operator.startsWith('<')
    ? bindRowOrder(left, right, orEqual, scope)
    : bindRowOrder(right, left, orEqual, scope);
}

export function bindIs({ operand, test, negated }: sql.Is, scope: Scope): Expression {
  if (test === 'null') return negatedIf(negated, isNull(bind(operand, scope)));
  const condition = bindCondition(operand, scope);
  const result = test === 'unknown' ? isNull(condition) : notDistinct(condition, literal(test === 'true', BOOLEAN));
  return negatedIf(negated, result);
}

/** BETWEEN for an operand such as `random()`, which two comparisons would compute twice. */
const between = internalFunction('between', {
  nulls: 'custom',
  evaluate({ parameters }) {
    const order = comparator(parameters[0]);
    return ([value, low, high]) => {
      if (value === null) return null;
      if ((low !== null && order(value, low) < 0) || (high !== null && order(value, high) > 0)) return false;
      return low === null || high === null ? null : true;
    };
  },
});

function bindRange(operand: sql.Expression, low: sql.Expression, high: sql.Expression, scope: Scope): Expression {
  const [value, lower, upper] = [operand, low, high].map((node) => bind(node, scope));
  if (isVolatile(value)) return between(BOOLEAN, ...comparable([value, lower, upper]));
  return and(compare('>=', value, lower), compare('<=', bindAgain(value, operand, scope), upper));
}

export function bindBetween({ operand, low, high, negated, symmetric }: sql.Between, scope: Scope): Expression {
  const range = bindRange(operand, low, high, scope);
  if (!symmetric) return negatedIf(negated, range);
  scope.binder.countExpansion();
  return negatedIf(negated, or(range, bindRange(operand, high, low, scope)));
}

/** Longer lists of constant rows are joined as a table. */
const MAX_COMPARED_ROWS = 64;

function bindRowIn(row: sql.Row, items: readonly sql.Expression[], scope: Scope): Expression {
  const oneByOne = (): Expression => anyOf(items.map((item) => bindSame(row, item, scope)));
  const isFlat = (node: sql.Expression): boolean =>
    node.kind === 'row' && node.items.length === row.items.length && node.items.every(({ kind }) => kind !== 'row');
  const isSimple = scope.clause === 'WHERE' && isFlat(row) && items.every(isFlat);
  if (items.length <= MAX_COMPARED_ROWS || !isSimple) return oneByOne();
  const lists = row.items.map((_, index) => [row, ...items].map((item) => folded(bind(itemsOf(item)[index], scope))));
  const typed = lists.map(comparable);
  if (typed.some(([value, ...list]) => isVolatile(value) || list.some(({ kind }) => kind !== 'literal')))
    return oneByOne();
  const columns = typed.map(([value]) => newColumn('item', value.type));
  const rows = items.map((_, index) => typed.map((list) => list[index + 1]));
  const matches = allOf(typed.map(([value], index) => notDistinct(value, reference(columns[index]))));
  const relation = filter({ kind: 'values', columns, rows }, matches);
  return { kind: 'subquery', mode: 'exists', relation, operands: [], type: BOOLEAN };
}

export function bindInList({ operand, items, negated }: sql.InList, scope: Scope): Expression {
  if (operand.kind === 'row') return negatedIf(negated, bindRowIn(operand, items, scope));
  const operands = comparable([operand, ...items].map((node) => bind(node, scope)));
  return negatedIf(negated, items.length > 0 ? inList(operands[0], operands.slice(1)) : FALSE);
}

export function bindLike(
  { operator, operand, pattern, escape: escapeCharacter, negated }: sql.Like,
  scope: Scope,
): Expression {
  const nodes = escapeCharacter ? [operand, pattern, escapeCharacter] : [operand, pattern];
  return negatedIf(negated, apply(operator, ...nodes.map((node) => bind(node, scope))));
}

/** `x op ALL (query)` is `NOT (x opposite ANY (query))`. */
export function bindQuantified(node: sql.Quantified, scope: Scope): Expression {
  const values = itemsOf(node.operand).map((item) => bind(item, scope));
  const { relation, columns } = scope.binder.query(node.query, scope);
  if (columns.length !== values.length) {
    fail('syntax', `The subquery has ${plural(columns.length, 'column')}, but needs ${values.length}`, node.query);
  }
  const operator = node.quantifier === 'any' ? node.operator : OPPOSITES[node.operator];
  if (values.length > 1 && operator !== '=' && operator !== '<>') {
    fail('notSupported', 'A row can be compared with a subquery only by = or <>', node);
  }
  const tests = values.map((value, index) => compare(operator, value, reference(columns[index])));
  const operands = [operator === '<>' ? anyOf(tests) : allOf(tests)];
  return negatedIf(node.quantifier === 'all', { kind: 'subquery', mode: 'any', relation, operands, type: BOOLEAN });
}
