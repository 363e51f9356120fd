import type * as sql from '@caraway/sql';
import { walk } from '@caraway/sql';
import type { CatalogEntry } from '../catalog/catalog.ts';
import { builtins, type FunctionRegistry } from '../functions/registry.ts';
import { type Expression, type Literal, operandsOf } from '../plan/expression.ts';
import type { Branch, Relation } from '../plan/relation.ts';
import { expressionsOf, inputsOf } from '../plan/traverse.ts';
import { NULL, type SqlType } from '../types/type.ts';
import type { BindOptions, BoundPlan } from './bound.ts';
import { fail } from './errors.ts';
import { bindExpression } from './expression.ts';
import { bindQueryBody } from './query.ts';
import type { Binder, Scope } from './scope.ts';

/** The parser limits the depth of the text. These limit what views, WITH tables and aliases add to it. */
const MAX_QUERY_DEPTH = 200;
const MAX_EXPRESSION_DEPTH = 600;
const MAX_EXPANSIONS = 100_000;

/** Reads off the type to which each parameter was cast. */
function inferParameters(nodes: readonly sql.Node[], plan: Relation): SqlType[] {
  const types: SqlType[] = [];
  for (const root of nodes) {
    walk(root, (node) => {
      while (node.kind === 'parameter' && types.length <= node.index) types.push(NULL);
    });
  }
  const visitExpression = (expression: Expression): void => {
    if (expression.kind === 'parameter' && types[expression.index] === NULL) types[expression.index] = expression.type;
    if (expression.kind === 'subquery') visit(expression.relation);
    operandsOf(expression).forEach(visitExpression);
  };
  const visit = (relation: Relation): void => {
    inputsOf(relation).forEach(visit);
    expressionsOf(relation).forEach(visitExpression);
  };
  if (types.length > 0) visit(plan);
  return types;
}

export class StatementBinder implements Binder {
  readonly functions: FunctionRegistry;
  readonly dependencies = new Set<CatalogEntry>();
  readonly clock = new Map<string, Literal>();
  private queryDepth = 0;
  private expressionDepth = 0;
  private expansions = 0;

  constructor(readonly options: BindOptions) {
    this.functions = options.functions ?? builtins;
  }

  expression(node: sql.Expression, scope: Scope): Expression {
    if (++this.expressionDepth > MAX_EXPRESSION_DEPTH) {
      fail('tooComplex', `Expressions and their aliases can nest at most ${MAX_EXPRESSION_DEPTH} deep`, node);
    }
    const result = bindExpression(node, scope);
    this.expressionDepth--;
    return result;
  }

  query(node: sql.QueryBody, scope: Scope): Branch {
    if (++this.queryDepth > MAX_QUERY_DEPTH) {
      fail('tooComplex', `Queries, views and WITH tables can nest at most ${MAX_QUERY_DEPTH} deep`, node);
    }
    const result = bindQueryBody(node, scope);
    this.queryDepth--;
    return result;
  }

  countExpansion(): void {
    if (++this.expansions > MAX_EXPANSIONS) {
      fail('tooComplex', 'The statement is too large once its aliases and views are written out');
    }
  }

  /** Describes the plan that was bound from these nodes. */
  finish(nodes: readonly sql.Node[], relation: Relation): BoundPlan {
    const parameterTypes = this.options.parameters?.map(({ type }) => type) ?? inferParameters(nodes, relation);
    return { relation, parameterTypes, dependencies: this.dependencies, reusable: this.clock.size === 0 };
  }
}
