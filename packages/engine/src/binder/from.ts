/** The FROM clause. As in DuckDB, any item may use the columns of those to its left: LATERAL need not be written. */
import type * as sql from '@caraway/sql';
import { didYouMean } from '../functions/suggest.ts';
import { allOf, coalesce, define, join, project, singleRow, TRUE } from '../plan/builder.ts';
import type { Expression } from '../plan/expression.ts';
import type { JoinType } from '../plan/relation.ts';
import { freeColumns, outputIds } from '../plan/traverse.ts';
import { bindCondition, comparable } from './coercion.ts';
import { findField } from './columns.ts';
import { at, fail, unsupported } from './errors.ts';
import { compare } from './predicates.ts';
import { sampled } from './sample.ts';
import { type Field, type Input, innerScope, keyOf, type Names, NO_NAMES, type Scope } from './scope.ts';
import { bindSeries } from './series.ts';
import { bindTable, inputOf } from './tables.ts';

/** Each item is one more level of the plan. */
export const MAX_FROM_ITEMS = 500;

export function joinedNames(left: Names, right: Names): Names {
  return { sources: left.sources.concat(right.sources), fields: left.fields.concat(right.fields) };
}

export function crossed(left: Input, right: Input): Input {
  const { sources, fields } = joinedNames(left, right);
  return { relation: join('inner', left.relation, right.relation), sources, fields };
}

function usingField(names: Names, name: sql.Name, side: string): Field {
  const field = findField(names, [name], name);
  if (field) return field;
  const candidates = names.fields.map((candidate) => candidate.name);
  const message = `Column "${name.text}" does not exist on the ${side} of the join`;
  return fail('undefinedColumn', message, name, didYouMean(name.text, candidates));
}

export function sharedNames(node: sql.Join, left: Names, right: Names): sql.Name[] {
  const keys = new Set(right.fields.filter(({ hidden }) => !hidden).map(({ key }) => key));
  const shared = left.fields.filter(({ key, hidden }) => !hidden && keys.has(key));
  if (shared.length === 0) fail('undefinedColumn', 'The two sides of the NATURAL JOIN share no column name', node);
  return shared.map(({ name }) => ({ kind: 'name', text: name, quoted: true, span: node.span }));
}

function mergedValue(type: JoinType, left: Field, right: Field): Expression {
  if (type === 'full') return coalesce(...comparable([left.expression, right.expression]));
  return type === 'right' ? right.expression : left.expression;
}

/** Each pair of USING columns becomes one, in the place of the left. Qualified, both keep their own values. */
export function bindUsing(
  using: readonly sql.Name[],
  type: JoinType,
  left: Names,
  right: Names,
): { condition: Expression; names: Names } {
  const merged = new Map<Field, Field[]>();
  const equalities = using.map((name, index) => {
    if (using.slice(0, index).some((earlier) => keyOf(earlier) === keyOf(name))) return TRUE;
    const [first, second] = [usingField(left, name, 'left'), usingField(right, name, 'right')];
    const equality = at(name, () => compare('=', first.expression, second.expression));
    merged
      .set(first, [{ ...first, expression: mergedValue(type, first, second), merges: [first, second] }])
      .set(second, []);
    return equality;
  });
  const { sources, fields } = joinedNames(left, right);
  return {
    condition: allOf(equalities),
    names: { sources, fields: fields.flatMap((field) => merged.get(field) ?? field) },
  };
}

function bindJoinCondition(
  node: sql.Join,
  type: JoinType,
  left: Names,
  right: Names,
  scope: Scope,
): { condition: Expression; names: Names } {
  const using = node.modifier === 'natural' ? sharedNames(node, left, right) : node.using;
  if (using.length > 0) return bindUsing(using, type, left, right);
  const names = joinedNames(left, right);
  return { names, condition: node.on ? bindCondition(node.on, innerScope(scope, 'JOIN conditions', names)) : TRUE };
}

function aliasJoin({ relation, fields }: Input, alias: sql.Alias): Input {
  const outputs = fields.filter(({ hidden }) => !hidden).map(({ name, expression }) => define(name, expression));
  const columns = outputs.map(({ column }) => column);
  return inputOf({ relation: project(relation, outputs), columns }, alias, { name: '' });
}

function bindJoin(node: sql.Join, scope: Scope): Input {
  if (node.modifier && node.modifier !== 'natural') unsupported(`${node.modifier.toUpperCase()} JOIN`, node);
  const type = node.type === 'cross' ? 'inner' : node.type;
  const left = bindFromItem(node.left, scope);
  const right = bindFromItem(node.right, innerScope(scope, 'FROM', left));
  const keepsRightRows = type === 'right' || type === 'full';
  if (keepsRightRows && [...freeColumns(right.relation)].some((id) => outputIds(left.relation).has(id))) {
    fail('invalidColumnReference', `The right side of a ${type.toUpperCase()} JOIN cannot use the left`, node.right);
  }
  const { condition, names } = bindJoinCondition(node, type, left, right, scope);
  const { sources, fields } = type === 'semi' || type === 'anti' ? left : names;
  const input = { relation: join(type, left.relation, right.relation, condition), sources, fields };
  return node.alias ? aliasJoin(input, node.alias) : input;
}

function bindTableFunction(node: sql.TableFunction, scope: Scope): Input {
  const series = bindSeries(node, innerScope(scope, 'FROM', NO_NAMES));
  const input = inputOf(series, node.alias, { name: series.columns[0].name });
  if (!node.alias || node.alias.columns.length > 0) return input;
  // As in PostgreSQL, `generate_series(1, 3) AS n` also names the column.
  const synonym = { ...input.fields[0], name: node.alias.name.text, key: keyOf(node.alias.name), hidden: true };
  const fields = [...input.fields, synonym];
  return { relation: input.relation, fields, sources: [{ ...input.sources[0], fields }] };
}

function bindLeaf(node: Exclude<sql.TableReference, sql.Join>, scope: Scope): Input {
  switch (node.kind) {
    case 'table':
      return bindTable(node, scope);
    case 'derivedTable':
      return inputOf(scope.binder.query(node.query, scope), node.alias, { name: 'unnamed_subquery' });
    case 'tableFunction':
      return bindTableFunction(node, scope);
  }
}

/** `scope` holds the names of the items to the left, and of the queries around. */
export function bindFromItem(node: sql.TableReference, scope: Scope): Input {
  if (node.kind === 'join') return bindJoin(node, scope);
  const input = bindLeaf(node, scope);
  return node.sample ? { ...input, relation: sampled(input.relation, node.sample) } : input;
}

/** Joins more items to an input, as commas do. */
export function joinItems(first: Input, nodes: readonly sql.TableReference[], scope: Scope): Input {
  if (nodes.length >= MAX_FROM_ITEMS) {
    fail('tooComplex', `A FROM clause can have at most ${MAX_FROM_ITEMS} items`, nodes[MAX_FROM_ITEMS - 1]);
  }
  return nodes.reduce((left: Input, node) => {
    const right = bindFromItem(node, innerScope(scope, 'FROM', left));
    return crossed(left, right);
  }, first);
}

export function bindFrom(nodes: readonly sql.TableReference[], scope: Scope): Input {
  if (nodes.length === 0) return { relation: singleRow(), ...NO_NAMES };
  return joinItems(bindFromItem(nodes[0], scope), nodes.slice(1), scope);
}
