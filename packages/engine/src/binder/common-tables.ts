/** WITH. A table that is named once is bound in place. One that is named more often is computed once and shared. */
import type * as sql from '@caraway/sql';
import { walk } from '@caraway/sql';
import { newColumn, newId, reference } from '../plan/expression.ts';
import type { Branch, Relation } from '../plan/relation.ts';
import { concrete } from './coercion.ts';
import { at, fail } from './errors.ts';
import { type CommonTable, keyOf, type Scope } from './scope.ts';
import { checkColumnCount, conform, unite } from './set-operations.ts';
import { readShared } from './shared.ts';
import { renamed } from './tables.ts';

/** Each is one more level of the plan. */
const MAX_SHARED_TABLES = 200;

/** How often each unqualified table name occurs. Counting a name that an inner WITH hides does no harm. */
function countNames(root: sql.Node): Map<string, number> {
  const counts = new Map<string, number>();
  walk(root, (node) => {
    if (node.kind !== 'table' || node.name.components.length > 1) return node.kind !== 'identifier';
    const key = keyOf(node.name.components[0]);
    counts.set(key, (counts.get(key) ?? 0) + 1);
    return false;
  });
  return counts;
}

function declare(scope: Scope, key: string, read: CommonTable['read']): Scope {
  return { ...scope, commonTables: { key, read, previous: scope.commonTables } };
}

function withColumnNames({ relation, columns }: Branch, node: sql.CommonTable): Branch {
  const names = node.columns.slice(0, columns.length).map(({ text }) => text);
  return { relation, columns: renamed(columns, names) };
}

/** The last input of the UNION is the step. The others are the seed, which alone gives the columns their types. */
function bindRecursion(node: sql.CommonTable, union: sql.SetOperation, scope: Scope): Branch {
  const { orderBy, limit, offset } = node.query;
  const extra = orderBy[0] ?? limit ?? offset;
  if (extra) fail('invalidRecursion', 'A recursive query cannot have ORDER BY, LIMIT or OFFSET', extra);
  const [inputs, last] = [union.inputs.slice(0, -1), union.inputs[union.inputs.length - 1]];
  const first = withColumnNames(scope.binder.query(inputs.length > 1 ? { ...union, inputs } : inputs[0], scope), node);
  const columns = first.columns.map((column) => newColumn(column.name, concrete(reference(column)).type));
  const id = newId();
  let recurs = false;
  const stepScope = declare(scope, keyOf(node.name), () => {
    recurs = true;
    return readShared(id, columns);
  });
  const next = scope.binder.query(last, stepScope);
  checkColumnCount(next, columns.length, last);
  const [seed, step] = [first, next].map((branch) =>
    at(last, () => conform(branch.relation, branch.columns.map(reference), columns)),
  );
  if (!recurs) return unite([seed, step], columns, union.all);
  return { relation: { kind: 'recursion', id, columns, seed, step, distinct: !union.all }, columns };
}

function bindDefinition(node: sql.CommonTable, recursive: boolean, scope: Scope): Branch {
  const { query } = node;
  const { body } = query;
  if (!recursive || body.kind !== 'setOperation' || body.operator !== 'union' || body.byName) {
    return withColumnNames(scope.binder.query(query, scope), node);
  }
  const { result, wrap } = withCommonTables(query, scope, (inner) => bindRecursion(node, body, inner));
  return { relation: wrap(result.relation), columns: result.columns };
}

interface Shared {
  readonly id: number;
  /** Bound when it is first read, so a table that nothing reads costs nothing. */
  definition?: Branch;
}

/**
 * Binds the body of a statement in a scope that has the names of its WITH clause. `wrap` then puts the definitions
 * that are shared around the body's plan.
 */
export function withCommonTables<T>(
  statement: sql.Node & { readonly with?: sql.With },
  outer: Scope,
  bindBody: (scope: Scope) => T,
): { result: T; wrap(body: Relation): Relation } {
  const { tables = [], recursive = false } = statement.with ?? {};
  const counts = tables.length > 0 ? countNames(statement) : undefined;
  const shared: Shared[] = [];
  const keys = new Set<string>();
  const scope = tables.reduce((before, node) => {
    const key = keyOf(node.name);
    if (keys.has(key)) fail('duplicateAlias', `WITH names "${node.name.text}" twice`, node.name);
    keys.add(key);
    const selfReferences = recursive ? (countNames(node.query).get(key) ?? 0) : 0;
    const define = (): Branch => {
      outer.binder.countExpansion();
      return bindDefinition(node, selfReferences > 0, before);
    };
    if (!(node.materialized ?? (counts?.get(key) ?? 0) - selfReferences > 1)) return declare(before, key, define);
    const table: Shared = { id: newId() };
    if (shared.push(table) > MAX_SHARED_TABLES) {
      fail('tooComplex', `A WITH clause can share at most ${MAX_SHARED_TABLES} tables`, node.name);
    }
    return declare(before, key, () => {
      table.definition ??= define();
      return readShared(table.id, table.definition.columns);
    });
  }, outer);
  const wrap = (relation: Relation): Relation =>
    shared.reduceRight(
      (body: Relation, { id, definition }) =>
        definition ? { kind: 'with', id, definition: definition.relation, body } : body,
      relation,
    );
  return { result: bindBody(scope), wrap };
}
