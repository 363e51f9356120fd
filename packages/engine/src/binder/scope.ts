/** What a name can mean at one place in a statement. Scopes are read-only, and chained from the inside out. */
import type * as sql from '@caraway/sql';
import type { CatalogEntry } from '../catalog/catalog.ts';
import type { FunctionRegistry } from '../functions/registry.ts';
import { CATALOG_NAME } from '../functions/scalar/system.ts';
import { type Column, type Expression, type Literal, reference } from '../plan/expression.ts';
import type { AggregateCall, Branch, Relation, Window, WindowCall } from '../plan/relation.ts';
import type { BindOptions } from './bound.ts';

/**
 * The state of binding one statement. Expressions and queries hold each other, so the modules that bind their parts
 * recurse through this object instead of importing one another.
 */
export interface Binder {
  readonly options: BindOptions;
  readonly functions: FunctionRegistry;
  readonly dependencies: Set<CatalogEntry>;
  /** The one value that each clock function has throughout the statement. */
  readonly clock: Map<string, Literal>;
  expression(node: sql.Expression, scope: Scope): Expression;
  /** `scope` is the one around the query. */
  query(node: sql.QueryBody, scope: Scope): Branch;
  /** Called before text is bound a second time, since aliases and views can multiply it without limit. */
  countExpansion(): void;
}

/** A column that a FROM clause offers. */
export interface Field {
  readonly name: string;
  /** The name in lower case. */
  readonly key: string;
  /** A column, except for the merged column of a FULL JOIN … USING. */
  readonly expression: Expression;
  /** Left out of `*`, and hidden by any other column of its name. */
  readonly hidden?: boolean;
  /** The two columns that a USING column stands for. */
  readonly merges?: readonly Field[];
}

/** A table, subquery or table function in a FROM clause, under the name that qualifies its columns. */
export interface Source {
  readonly key: string;
  /** Set if the source is a table or view with no alias, which its schema may then qualify. */
  readonly schema?: string;
  readonly fields: readonly Field[];
}

export interface Names {
  readonly sources: readonly Source[];
  /** The columns that need no qualifier, in the order of `*`. */
  readonly fields: readonly Field[];
}

/** A FROM clause, or part of one. */
export interface Input extends Names {
  readonly relation: Relation;
}

/** What one SELECT gathers while its clauses are bound. Calls are keyed by digest, so that each is computed once. */
export interface Block {
  readonly input: Relation;
  readonly namedWindows: readonly sql.NamedWindow[];
  readonly aggregates: Map<string, AggregateCall>;
  readonly groupings: { readonly column: Column; readonly operands: readonly Expression[]; readonly span: sql.Span }[];
  readonly windows: Map<string, Pick<Window, 'partition' | 'order'> & { readonly calls: Map<string, WindowCall> }>;
  /** Select items that are keys, though their plans would not show it: constants, and those GROUP BY points to. */
  readonly itemKeys: Map<sql.Expression, Column>;
  /** Two bindings of a subquery never match, so a grouping key that holds one is recognised by its text. */
  readonly subqueryKeys: { readonly node: sql.Expression; readonly column: Column }[];
  /** The input columns that are grouping keys by themselves. */
  readonly groupedIds: Set<number>;
  /** Where each input column was first named outside an aggregate. */
  readonly uses: Map<number, sql.Span>;
}

/** The aliases of a select list. Only those of the first `count` items can be used. */
export interface Aliases {
  readonly items: readonly sql.SelectItem[];
  readonly positions: ReadonlyMap<string, number>;
  readonly count: number;
}

/** One name of a WITH clause, and those declared before and around it. */
export interface CommonTable {
  readonly key: string;
  readonly previous?: CommonTable;
  /** Gives new columns on every call. */
  read(): Branch;
}

/** The place of an expression, as an error names it. */
export type Clause =
  | 'SELECT'
  | 'FROM'
  | 'JOIN conditions'
  | 'WHERE'
  | 'GROUP BY'
  | 'HAVING'
  | 'QUALIFY'
  | 'ORDER BY'
  | 'LIMIT'
  | 'VALUES'
  | 'SET'
  | 'RETURNING'
  | 'aggregate arguments'
  | 'window arguments'
  | 'this expression';

export interface Scope {
  readonly binder: Binder;
  readonly clause: Clause;
  readonly names: Names;
  readonly outer?: Scope;
  readonly commonTables?: CommonTable;
  readonly block?: Block;
  readonly aliases?: Aliases;
  /** The schema of the view being expanded, which is searched before the default one. */
  readonly schema?: string;
}

export const NO_NAMES: Names = { sources: [], fields: [] };

export function keyOf(name: sql.Name): string {
  return name.text.toLowerCase();
}

/** Whether a name can stand before a schema. `memory` is what DuckDB calls a database that has no file. */
export function isCatalogName(key: string | undefined): boolean {
  return key === CATALOG_NAME || key === 'memory';
}

/** Every property is present and in one order, since scopes of one shape are much faster to read and to copy. */
export function rootScope(binder: Binder, schema?: string): Scope {
  return {
    binder,
    clause: 'FROM',
    names: NO_NAMES,
    schema,
    outer: undefined,
    commonTables: undefined,
    block: undefined,
    aliases: undefined,
  };
}

export function innerScope(outer: Scope, clause: Clause, names: Names, block?: Block, aliases?: Aliases): Scope {
  const { binder, schema, commonTables } = outer;
  return { binder, clause, names, schema, outer, commonTables, block, aliases };
}

/** Another place in the same query. */
export function inClause(scope: Scope, clause: Clause, aliases = scope.aliases): Scope {
  const { binder, names, schema, outer, commonTables, block } = scope;
  return { binder, clause, names, schema, outer, commonTables, block, aliases };
}

export function firstAliases({ items, positions }: Aliases, count: number): Aliases {
  return { items, positions, count };
}

/** Whether an expression here is computed once for each group, if its query has groups. */
export function followsGrouping({ clause }: Scope): boolean {
  return clause === 'HAVING' || clause === 'window arguments' || allowsWindows(clause);
}

export function allowsWindows(clause: Clause): boolean {
  return clause === 'SELECT' || clause === 'QUALIFY' || clause === 'ORDER BY';
}

export function fieldOf(column: Column, hidden = false): Field {
  return { name: column.name, key: column.name.toLowerCase(), expression: reference(column), hidden };
}

export function namesOf(source: Source): Names {
  return { sources: [source], fields: source.fields };
}

/** The names of columns that only `table`, if given, qualifies. */
export function namesOfColumns(columns: readonly Column[], table = ''): Names {
  return namesOf({ key: table.toLowerCase(), fields: columns.map((column) => fieldOf(column)) });
}

export function bind(node: sql.Expression, scope: Scope): Expression {
  return scope.binder.expression(node, scope);
}

/** A second copy of an operand, for a form that uses it twice. A subquery in it gets columns of its own. */
export function bindAgain(bound: Expression, node: sql.Expression, scope: Scope): Expression {
  if (!('operands' in bound)) return bound;
  scope.binder.countExpansion();
  return bind(node, scope);
}
