/** Finds a word in a tree, and the scope that it is in. */
import type * as sql from '@caraway/sql';
import { children } from '@caraway/sql';
import type { BindOptions } from '../binder/bound.ts';
import { bindType } from '../binder/coercion.ts';
import { innerScope, type Names, NO_NAMES, namesOfColumns, rootScope, type Scope } from '../binder/scope.ts';
import { newColumn } from '../plan/expression.ts';
import { NULL } from '../types/type.ts';
import { attempt } from './environment.ts';
import { Outliner } from './outliner.ts';

export interface Place {
  /** The word's own node, a name or a type, and then each node around it out to the statement. */
  readonly path: readonly sql.Node[];
  readonly scope: Scope;
  readonly outliner: Outliner;
}

function pathTo(node: sql.Node, word: sql.Span): sql.Node[] | undefined {
  const { start, end } = node.span;
  if (start > word.start || end < word.end) return undefined;
  if (node.kind === 'typeName' || node.kind === 'name') {
    return start === word.start && (node.kind === 'typeName' || end === word.end) ? [node] : undefined;
  }
  for (const child of children(node)) {
    const path = pathTo(child, word);
    if (path) return [...path, node];
  }
  return undefined;
}

export function tableNamed(name: sql.Identifier, outliner: Outliner): Names {
  return outliner.from([{ kind: 'table', span: name.span, name }], rootScope(outliner));
}

/** The columns of the table that a statement changes or defines. */
export function targetOf(node: sql.Node, outliner: Outliner): Names | undefined {
  switch (node.kind) {
    case 'insert':
    case 'update':
    case 'delete':
    case 'merge':
      return outliner.from([node.table], rootScope(outliner));
    case 'createIndex':
      return tableNamed(node.table, outliner);
    case 'alter':
      return tableNamed(node.name, outliner);
    case 'createTable':
      return namesOfColumns(
        node.columns.map(({ name, type }) => newColumn(name.text, attempt(() => bindType(type)) ?? NULL)),
      );
    default:
      return undefined;
  }
}

/** An item of a FROM clause sees those to its left. Anything else beside the clause sees them all. */
function enterFrom(items: readonly sql.TableReference[], child: sql.Node, scope: Scope, outliner: Outliner): Scope {
  const index = items.indexOf(child as sql.TableReference);
  return innerScope(scope, 'FROM', outliner.from(index < 0 ? items : items.slice(0, index), scope));
}

function enterOrderBy({ body }: sql.Query, item: sql.OrderItem, scope: Scope, outliner: Outliner): Scope {
  if (body.kind !== 'select') return innerScope(scope, 'ORDER BY', namesOfColumns(outliner.query(body, scope).columns));
  const inner = outliner.selectScope(body, scope);
  // A bare name means an alias before it means a column.
  return item.expression.kind === 'identifier' ? { ...inner, names: NO_NAMES, outer: inner } : inner;
}

function enterInsert(node: sql.Insert, child: sql.Node, scope: Scope, outliner: Outliner): Scope {
  if (child === node.source) return scope;
  const { sources, fields } = outliner.from([node.table], rootScope(outliner));
  const proposed = child === node.onConflict ? [{ key: 'excluded', fields }] : [];
  return innerScope(scope, 'WHERE', { sources: [...sources, ...proposed], fields });
}

/** The scope of a node's child, given that of the node. */
function enter(node: sql.Node, child: sql.Node, outer: Scope, outliner: Outliner): Scope {
  const hasTables = 'with' in node && child !== node.with;
  const scope = hasTables ? outliner.declare(node.with?.tables ?? [], outer) : outer;
  switch (node.kind) {
    case 'with': {
      const index = node.tables.indexOf(child as sql.CommonTable);
      return outliner.declare(node.tables.slice(0, node.recursive ? index + 1 : index), scope);
    }
    case 'query':
      return child.kind === 'orderItem' ? enterOrderBy(node, child, scope, outliner) : scope;
    case 'select':
      if (node.from.some((item) => item === child)) return enterFrom(node.from, child, scope, outliner);
      return outliner.selectScope(node, scope, child.kind === 'selectItem' ? node.items.indexOf(child) : undefined);
    case 'join':
      return enterFrom([node.left, node.right], child, scope, outliner);
    case 'insert':
      return enterInsert(node, child, scope, outliner);
    case 'update':
      return enterFrom([node.table, ...node.from], child, scope, outliner);
    case 'delete':
      return enterFrom([node.table, ...node.using], child, scope, outliner);
    case 'merge':
      return child === node.source ? scope : enterFrom([node.table, node.source], child, scope, outliner);
    default: {
      const target = child.kind === 'query' ? undefined : targetOf(node, outliner);
      return target ? innerScope(scope, 'this expression', target) : scope;
    }
  }
}

/** Undefined if the word is not a name or a type in the statement. */
export function locate(statement: sql.Statement, word: sql.Span, options: BindOptions): Place | undefined {
  const path = pathTo(statement, word);
  if (!path) return undefined;
  const outliner = new Outliner(options);
  let scope = rootScope(outliner);
  for (let index = path.length - 1; index > 0; index--) scope = enter(path[index], path[index - 1], scope, outliner);
  return { path, scope, outliner };
}
