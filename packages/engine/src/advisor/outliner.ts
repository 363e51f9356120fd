/**
 * A binder that works out only the names and types of a query's columns, and that nothing stops. It never looks at a
 * clause that has no bearing on them. A table that it cannot find has no columns, and an expression that it cannot
 * bind has the type of NULL.
 */
import type * as sql from '@caraway/sql';
import { StatementBinder } from '../binder/binder.ts';
import { concrete } from '../binder/coercion.ts';
import { expandStars, type Output } from '../binder/columns.ts';
import { bindFromItem, bindUsing, crossed, joinedNames, MAX_FROM_ITEMS, sharedNames } from '../binder/from.ts';
import { bind, type Input, innerScope, keyOf, NO_NAMES, type Scope, type Source } from '../binder/scope.ts';
import { newBlock } from '../binder/select.ts';
import { outputName } from '../binder/select-list.ts';
import { inputOf } from '../binder/tables.ts';
import { bindValues } from '../binder/values.ts';
import { join, singleRow } from '../plan/builder.ts';
import { type Column, type Expression, newColumn } from '../plan/expression.ts';
import type { Branch } from '../plan/relation.ts';
import { unionType } from '../types/coercion.ts';
import { NULL } from '../types/type.ts';
import { attempt, sameWord } from './environment.ts';

/** Views can nest deeper than any one text. */
const MAX_NESTING = 100;

function branchOf(columns: readonly Column[]): Branch {
  return { relation: { kind: 'values', columns, rows: [] }, columns };
}

export function inputOfColumns(columns: readonly Column[], name: string): Input {
  return inputOf(branchOf(columns), undefined, { name });
}

export function tryBind(node: sql.Expression, scope: Scope): Expression | undefined {
  return attempt(() => concrete(bind(node, scope)));
}

/** A column that is only passed on keeps its id, and with it its origin. */
function columnOf(name: string, value: Expression | undefined): Column {
  return value?.kind === 'column' ? { ...value.column, name } : newColumn(name, value?.type ?? NULL);
}

function unite(first: readonly Column[], second: readonly Column[], byName: boolean): Column[] {
  const namesake = (columns: readonly Column[], { name }: Column) => columns.find((each) => sameWord(each.name, name));
  const united = first.map((column, index) => {
    const other = byName ? namesake(second, column) : second[index];
    return newColumn(column.name, other ? unionType([column, other]) : column.type);
  });
  return byName ? [...united, ...second.filter((column) => !namesake(first, column))] : united;
}

export class Outliner extends StatementBinder {
  /** The schema, table and column that a column was read from, by its id. */
  readonly origins = new Map<number, readonly string[]>();
  /** The schema and name of the table or view that a source reads. */
  readonly tables = new Map<Source, readonly string[]>();
  /** Scopes know tables by their names in lower case. This gives the spelling back. */
  readonly spellings = new Map<string, string>();
  private nesting = 0;

  override query(node: sql.QueryBody, scope: Scope): Branch {
    this.nesting++;
    const columns = this.nesting > MAX_NESTING ? [] : this.columnsOf(node, scope);
    this.nesting--;
    return branchOf(columns);
  }

  /** The scope in which the WITH tables can be named. Each is outlined when it is first read. */
  declare(tables: readonly sql.CommonTable[], outer: Scope): Scope {
    return tables.reduce((before, table) => this.declareOne(table, before), outer);
  }

  /** The items of a FROM clause, each of which can use those to its left. */
  from(nodes: readonly sql.TableReference[], scope: Scope): Input {
    const combine = (left: Input, node: sql.TableReference): Input =>
      crossed(left, this.fromItem(node, innerScope(scope, 'FROM', left)));
    return nodes.slice(0, MAX_FROM_ITEMS).reduce(combine, { relation: singleRow(), ...NO_NAMES });
  }

  /** The scope of a SELECT's expressions, in which the aliases of its first `count` items can be used. */
  selectScope({ from, items, windows }: sql.Select, outer: Scope, count = items.length): Scope {
    const input = this.from(from, outer);
    const positions = new Map(items.flatMap(({ alias }, index) => (alias ? [[keyOf(alias), index] as const] : [])));
    const block = attempt(() => newBlock(input.relation, windows));
    return innerScope(outer, 'SELECT', input, block, { items, positions, count });
  }

  private declareOne({ name, columns, query }: sql.CommonTable, before: Scope): Scope {
    this.spellings.set(keyOf(name), name.text);
    let branch: Branch | undefined;
    const outline = (): Branch => {
      const found = this.query(query, before).columns;
      const named = columns.map(({ text }, index) => ({ ...(found[index] ?? newColumn(text, NULL)), name: text }));
      return branchOf([...named, ...found.slice(named.length)]);
    };
    const read = (): Branch => {
      branch ??= outline();
      return branch;
    };
    return { ...before, commonTables: { key: keyOf(name), read, previous: before.commonTables } };
  }

  private columnsOf(node: sql.QueryBody, scope: Scope): readonly Column[] {
    switch (node.kind) {
      case 'query':
        return this.columnsOf(node.body, this.declare(node.with?.tables ?? [], scope));
      case 'setOperation':
        return node.inputs
          .map((input) => this.columnsOf(input, scope))
          .reduce((first, second) => unite(first, second, node.byName));
      case 'values':
        return (
          attempt(() => bindValues(node, scope).columns) ??
          node.rows[0].items.map((_, index) => newColumn(`col${index}`, NULL))
        );
      case 'select':
        return this.selectColumns(node, this.selectScope(node, scope));
    }
  }

  private selectColumns({ items }: sql.Select, whole: Scope): Column[] {
    return items.flatMap((item, count) => {
      const scope = { ...whole, aliases: whole.aliases && { ...whole.aliases, count } };
      const outputs: Output[] = attempt(() => expandStars([item], scope.names)) ?? [];
      return outputs.map((output) => {
        const name = attempt(() => outputName(output, scope.names)) ?? '';
        return columnOf(name, output.field?.expression ?? tryBind(output.expression, scope));
      });
    });
  }

  private fromItem(node: sql.TableReference, scope: Scope): Input {
    if (node.alias) this.spellings.set(keyOf(node.alias.name), node.alias.name.text);
    if (node.kind === 'join') return this.joinOf(node, scope);
    const bare = { ...node, alias: undefined, sample: undefined };
    const input = attempt(() => bindFromItem(node.kind === 'tableFunction' ? node : bare, scope));
    if (input && node.kind === 'tableFunction') return input;
    const name = node.kind === 'table' ? node.name.components[node.name.components.length - 1].text : '';
    const found = input ?? inputOfColumns([], name);
    const result = node.alias ? aliased(found, node.alias) : found;
    this.noteOrigins(found.sources[0], result.sources[0]);
    return result;
  }

  private noteOrigins({ schema, key, fields }: Source, named: Source): void {
    const entry = schema === undefined ? undefined : this.options.catalog.find(schema, key);
    if (!entry) return;
    this.spellings.set(key, entry.name);
    this.tables.set(named, [entry.schema, entry.name]);
    for (const { name, expression } of fields) {
      if (expression.kind === 'column') this.origins.set(expression.column.id, [entry.schema, entry.name, name]);
    }
  }

  private joinOf(node: sql.Join, scope: Scope): Input {
    const left = this.fromItem(node.left, scope);
    const right = this.fromItem(node.right, innerScope(scope, 'FROM', left));
    const using = node.modifier === 'natural' ? attempt(() => sharedNames(node, left, right)) : node.using;
    const type = node.type === 'cross' ? 'inner' : node.type;
    const both = attempt(() => bindUsing(using ?? [], type, left, right).names) ?? joinedNames(left, right);
    const { sources, fields } = type === 'semi' || type === 'anti' ? left : both;
    const input = { relation: join('inner', left.relation, right.relation), sources, fields };
    return node.alias ? aliased(input, node.alias) : input;
  }
}

/** Unlike the binder's, it takes more names than there are columns, since some of those may be unknown. */
function aliased({ relation, fields }: Input, alias: sql.Alias): Input {
  const columns = fields.filter(({ hidden }) => !hidden).map(({ name, expression }) => columnOf(name, expression));
  const extra = alias.columns.slice(columns.length).map(({ text }) => newColumn(text, NULL));
  return inputOf({ relation, columns: [...columns, ...extra] }, alias, { name: '' });
}
