/** CASE, and the functions that are forms of it because they need not evaluate every argument. */
import type * as sql from '@caraway/sql';
import { type Expression, literal } from '../plan/expression.ts';
import { NULL } from '../types/type.ts';
import { bindCondition, unify } from './coercion.ts';
import { at, fail, plural } from './errors.ts';
import { compare } from './predicates.ts';
import { bind, bindAgain, type Scope } from './scope.ts';

/** The last result is that of ELSE. */
function choose(conditions: readonly Expression[], results: readonly Expression[], construct: string): Expression {
  const unified = unify(results, construct);
  const operands = unified.flatMap((result, index) =>
    index < conditions.length ? [conditions[index], result] : result,
  );
  return unified[0].type.kind === 'null' ? unified[0] : { kind: 'case', operands, type: unified[0].type };
}

function bindWhens({ operand, branches }: sql.Case, scope: Scope): Expression[] {
  if (!operand) return branches.map(({ condition }) => bindCondition(condition, scope));
  const first = bind(operand, scope);
  return branches.map(({ condition }, index) => {
    const value = index === 0 ? first : bindAgain(first, operand, scope);
    return at(condition, () => compare('=', value, bind(condition, scope)));
  });
}

export function bindCase(node: sql.Case, scope: Scope): Expression {
  const conditions = bindWhens(node, scope);
  const results = node.branches.map(({ result }) => bind(result, scope));
  results.push(node.otherwise ? bind(node.otherwise, scope) : literal(null, NULL));
  return choose(conditions, results, 'CASE');
}

function bindCoalesce(args: readonly sql.Expression[], scope: Scope): Expression {
  const operands = unify(
    args.map((node) => bind(node, scope)),
    'COALESCE',
  );
  const [first] = operands;
  return operands.length === 1 || first.type.kind === 'null' ? first : { kind: 'coalesce', operands, type: first.type };
}

function bindNullIf([node, other]: readonly sql.Expression[], scope: Scope): Expression {
  const value = bind(node, scope);
  const matches = compare('=', value, bind(other, scope));
  return choose([matches], [literal(null, NULL), bindAgain(value, node, scope)], 'NULLIF');
}

function bindIf([condition, result, otherwise]: readonly sql.Expression[], scope: Scope): Expression {
  return choose([bindCondition(condition, scope)], [bind(result, scope), bind(otherwise, scope)], 'IF');
}

interface Conditional {
  /** Any number but none, if absent. */
  readonly arity?: number;
  bind(args: readonly sql.Expression[], scope: Scope): Expression;
}

const CONDITIONALS = new Map<string, Conditional>([
  ['coalesce', { bind: bindCoalesce }],
  ['ifnull', { arity: 2, bind: bindCoalesce }],
  ['nullif', { arity: 2, bind: bindNullIf }],
  ['if', { arity: 3, bind: bindIf }],
]);

/** Undefined if the name is not that of a conditional. */
export function bindConditional(name: string, node: sql.Call, scope: Scope): Expression | undefined {
  const conditional = CONDITIONALS.get(name);
  if (!conditional) return undefined;
  const { arity } = conditional;
  if (arity === undefined ? node.args.length === 0 : node.args.length !== arity) {
    fail('undefinedFunction', `${name} takes ${arity ? plural(arity, 'argument') : 'at least 1 argument'}`, node);
  }
  return conditional.bind(node.args, scope);
}
