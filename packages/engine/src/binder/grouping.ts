/** GROUP BY. The later clauses are bound over the input's columns, and then rewritten over the keys. */
import type * as sql from '@caraway/sql';
import { equal } from '@caraway/sql';
import type { Index } from '../catalog/table.ts';
import { define } from '../plan/builder.ts';
import { digest } from '../plan/digest.ts';
import { type Expression, reference } from '../plan/expression.ts';
import type { Projection, Relation } from '../plan/relation.ts';
import {
  inputsOf,
  mapExpressions,
  mapInputs,
  mapOperands,
  outputColumns,
  outputIds,
  referencedColumns,
  someExpression,
} from '../plan/traverse.ts';
import { concrete } from './coercion.ts';
import { findField } from './columns.ts';
import { fail } from './errors.ts';
import { ordinalOf } from './ordering.ts';
import { type Block, bind, keyOf, type Scope } from './scope.ts';
import { bindOutput, type SelectList } from './select-list.ts';

const MAX_GROUPING_SETS = 4096;

/** Indexes into the keys. */
export type GroupingSet = readonly number[];

/** The distinct expressions that a query groups by. */
export class GroupKeys {
  readonly projections: Projection[] = [];
  private readonly indexes = new Map<string, number>();
  private compound = false;

  constructor(private readonly block: Block) {}

  /** Returns the key's index. `node` is its text, if it has any. */
  add(expression: Expression, node?: sql.Expression): number {
    const known = this.indexOf(expression);
    if (known !== undefined) return known;
    const key = define(expression.kind === 'column' ? expression.column.name : 'key', concrete(expression));
    if (expression.kind === 'column') this.block.groupedIds.add(expression.column.id);
    else this.compound = true;
    if (node && someExpression(expression, ({ kind }) => kind === 'subquery')) {
      this.block.subqueryKeys.push({ node, column: key.column });
    }
    const index = this.projections.push(key) - 1;
    this.indexes.set(digest(expression), index).set(digest(reference(key.column)), index);
    return index;
  }

  indexOf(expression: Expression): number | undefined {
    return this.indexes.get(digest(expression));
  }

  /** As in PostgreSQL, grouping by a table's primary key lets its other columns be used. They become keys too. */
  addDependents(relation: Relation): void {
    if (relation.kind === 'join') for (const input of inputsOf(relation)) this.addDependents(input);
    if (relation.kind !== 'scan') return;
    const { groupedIds, uses } = this.block;
    const { table, columns } = relation;
    const isFixed = ({ columnId }: Index['keys'][number]): boolean =>
      table.columns.some(({ id, nullable }) => id === columnId && !nullable) &&
      columns.some(({ source, column }) => source === columnId && groupedIds.has(column.id));
    if (!table.indexes.some(({ unique, keys }) => unique && keys.every(isFixed))) return;
    for (const { column } of columns) if (uses.has(column.id)) this.add(reference(column));
  }

  /** Replaces the keys within an expression by their columns. Any input column that is left is an error. */
  rewrite(expression: Expression): Expression {
    const result = this.replaceKeys(expression);
    const { input, uses } = this.block;
    for (const id of referencedColumns(result)) {
      if (!outputIds(input).has(id)) continue;
      const name = outputColumns(input).find((column) => column.id === id)?.name;
      const hint = `Add it to GROUP BY, or write any_value(${name}).`;
      fail('grouping', `Column "${name}" must be in GROUP BY or in an aggregate`, { span: uses.get(id) }, hint);
    }
    return result;
  }

  /** Within a subquery, the only keys are columns and the merged columns of a FULL JOIN. */
  private replaceKeys(expression: Expression, nested = false): Expression {
    const mayBeCompound = this.compound && (nested ? expression.kind === 'coalesce' : 'operands' in expression);
    const index = expression.kind === 'column' || mayBeCompound ? this.indexOf(expression) : undefined;
    if (index !== undefined) return reference(this.projections[index].column);
    const result = mapOperands(expression, (operand) => this.replaceKeys(operand, nested));
    return result.kind === 'subquery' ? { ...result, relation: this.replaceWithin(result.relation) } : result;
  }

  private replaceWithin(relation: Relation): Relation {
    const below = mapInputs(relation, (input) => this.replaceWithin(input));
    return mapExpressions(below, (expression) => this.replaceKeys(expression, true));
  }
}

function checkCount(count: number, place: sql.Spanned): void {
  if (count > MAX_GROUPING_SETS)
    fail('tooComplex', `A query can have at most ${MAX_GROUPING_SETS} grouping sets`, place);
}

/** Every union of one set from each element. */
function product(elements: readonly sql.GroupingElement[], keyIndex: (node: sql.Expression) => number): GroupingSet[] {
  let sets: number[][] = [[]];
  for (const element of elements) {
    const choices = setsOf(element, keyIndex);
    checkCount(sets.length * choices.length, element);
    if (choices.length === 1) for (const set of sets) set.push(...choices[0]);
    else sets = sets.flatMap((set) => choices.map((choice) => [...set, ...choice]));
  }
  return sets;
}

function setsOf(node: sql.GroupingElement, keyIndex: (node: sql.Expression) => number): GroupingSet[] {
  if (node.kind === 'row') return product(node.items, keyIndex);
  if (node.kind !== 'grouping') return [[keyIndex(node)]];
  const items = node.items.flatMap((item) => setsOf(item, keyIndex));
  if (node.type === 'grouping sets') return items;
  const count = node.type === 'cube' ? 2 ** items.length : items.length + 1;
  checkCount(count, node);
  const includes = (set: number, item: number): boolean =>
    node.type === 'cube' ? (set & (1 << item)) === 0 : item < items.length - set;
  return Array.from({ length: count }, (_, set) => items.filter((_, item) => includes(set, item)).flat());
}

/** The select item that a key stands for, by its position or by an alias that no column hides. */
function outputIndex(node: sql.Expression, list: SelectList, scope: Scope): number | undefined {
  if (node.kind !== 'identifier') return ordinalOf(node, list.items.length, 'GROUP BY');
  if (node.components.length > 1 || findField(scope.names, node.components, node)) return undefined;
  return list.positions.get(keyOf(node.components[0]));
}

/** Adds the keys of a GROUP BY clause, and returns its grouping sets. */
export function bindGroupBy(
  elements: readonly sql.GroupingElement[],
  list: SelectList,
  keys: GroupKeys,
  scope: Scope,
): GroupingSet[] {
  return product(elements, (node) => {
    const index = outputIndex(node, list, scope);
    const text = index === undefined ? node : list.items[index].expression;
    const value = index === undefined ? bind(node, scope) : bindOutput(list, index, scope);
    const key = keys.add(value, text);
    const { column } = keys.projections[key];
    if (index !== undefined) scope.block?.itemKeys.set(text, column);
    for (const { expression } of value.kind === 'literal' ? list.items : []) {
      if (equal(expression, text)) scope.block?.itemKeys.set(expression, column);
    }
    return key;
  });
}

/** GROUP BY ALL groups by each select item that uses input columns, and no aggregate or window function. */
export function groupByAll(outputs: readonly Expression[], keys: GroupKeys, block: Block): GroupingSet {
  const calls = [
    ...block.aggregates.values(),
    ...block.groupings,
    ...[...block.windows.values()].flatMap(({ calls }) => [...calls.values()]),
  ];
  const computed = new Set(calls.map(({ column }) => column.id));
  return outputs.flatMap((output) => {
    const ids = [...referencedColumns(output)];
    return ids.length > 0 && !ids.some((id) => computed.has(id)) ? keys.add(output) : [];
  });
}
