/** Reading and rebuilding expressions and relations. Whatever is unchanged keeps its identity, and so its caches. */
import { cannotFail } from './casts.ts';
import { type Column, type Expression, operandsOf } from './expression.ts';
import type { AggregateCall, FrameBound, Join, Projection, Relation, SortKey, WindowCall } from './relation.ts';

/** Caches a function of an immutable node. */
export function memoize<K extends object, V>(compute: (key: K) => V): (key: K) => V {
  const cache = new WeakMap<K, V>();
  return (key) => {
    let value = cache.get(key);
    if (value === undefined) {
      value = compute(key);
      cache.set(key, value);
    }
    return value;
  };
}

/** Like `map`, but gives back the same array if every item is the same. */
export function mapSame<T>(items: readonly T[], change: (item: T, index: number) => T): readonly T[] {
  let changed: T[] | undefined;
  for (let index = 0; index < items.length; index++) {
    const item = change(items[index], index);
    if (!changed && item !== items[index]) changed = items.slice(0, index);
    changed?.push(item);
  }
  return changed ?? items;
}

/** A copy with some fields replaced, or the node itself if they are the same. */
export function update<T extends object>(node: T, fields: Partial<T>): T {
  for (const key in fields) if (fields[key] !== node[key]) return { ...node, ...fields };
  return node;
}

export function mapOperands(
  expression: Expression,
  change: (operand: Expression, index: number) => Expression,
): Expression {
  if (!('operands' in expression)) return expression;
  const operands = mapSame(expression.operands, change);
  return operands === expression.operands ? expression : { ...expression, operands };
}

/** Whether the test holds for the expression or any operand below it. The relations of subqueries are not entered. */
export function someExpression(expression: Expression, test: (part: Expression) => boolean): boolean {
  if (test(expression)) return true;
  for (const operand of operandsOf(expression)) if (someExpression(operand, test)) return true;
  return false;
}

/** Replaces references to columns, by id, also within subqueries. */
export function substitute(expression: Expression, replacements: ReadonlyMap<number, Expression>): Expression {
  if (expression.kind === 'column') return replacements.get(expression.column.id) ?? expression;
  const result = mapOperands(expression, (operand) => substitute(operand, replacements));
  if (result.kind !== 'subquery') return result;
  return update(result, { relation: substituteWithin(result.relation, replacements) });
}

/** What `substitute` needs in order to rewrite an expression above projections as one below them. */
export function replacementsOf(projections: readonly Projection[]): Map<number, Expression> {
  const replacements = new Map<number, Expression>();
  for (const { column, expression } of projections) replacements.set(column.id, expression);
  return replacements;
}

function substituteWithin(relation: Relation, replacements: ReadonlyMap<number, Expression>): Relation {
  const below = mapInputs(relation, (input) => substituteWithin(input, replacements));
  return mapExpressions(below, (expression) => substitute(expression, replacements));
}

/** Adds the ids of `referencedColumns` to a set. */
export function collectColumns(expression: Expression, ids: Set<number>): void {
  if (expression.kind === 'column') ids.add(expression.column.id);
  else if (expression.kind === 'subquery') {
    const produced = outputIds(expression.relation);
    for (const id of freeColumns(expression.relation)) ids.add(id);
    for (const operand of expression.operands)
      for (const id of referencedColumns(operand)) if (!produced.has(id)) ids.add(id);
  } else for (const operand of operandsOf(expression)) collectColumns(operand, ids);
}

/** The ids of the columns that an expression needs from outside. The set is the caller's to change. */
export function referencedColumns(expression: Expression): Set<number> {
  const ids = new Set<number>();
  collectColumns(expression, ids);
  return ids;
}

/** Whether an expression needs no column but these. */
export function usesOnly(expression: Expression, ids: ReadonlySet<number>): boolean {
  if (expression.kind === 'column') return ids.has(expression.column.id);
  if (expression.kind === 'subquery') return [...referencedColumns(expression)].every((id) => ids.has(id));
  for (const operand of operandsOf(expression)) if (!usesOnly(operand, ids)) return false;
  return true;
}

/** Whether an expression needs any of these columns. */
export function usesAny(expression: Expression, ids: ReadonlySet<number>): boolean {
  if (expression.kind === 'column') return ids.has(expression.column.id);
  if (expression.kind === 'subquery') return [...referencedColumns(expression)].some((id) => ids.has(id));
  for (const operand of operandsOf(expression)) if (usesAny(operand, ids)) return true;
  return false;
}

/** The ids of the columns that a relation takes from the queries around it. */
export const freeColumns: (relation: Relation) => ReadonlySet<number> = memoize((relation) => {
  const ids = new Set<number>();
  for (const expression of expressionsOf(relation)) collectColumns(expression, ids);
  const inputs = inputsOf(relation);
  for (const input of inputs) for (const id of freeColumns(input)) ids.add(id);
  if (ids.size > 0) for (const input of inputs) for (const { id } of outputColumns(input)) ids.delete(id);
  return ids;
});

function flatten(kind: 'and' | 'or', expression: Expression, parts: Expression[]): Expression[] {
  if (expression.kind === kind) for (const operand of expression.operands) flatten(kind, operand, parts);
  else if (expression.kind !== 'literal' || expression.value !== (kind === 'and')) parts.push(expression);
  return parts;
}

/** The operands of nested ANDs, in order. TRUE has none. */
export function conjuncts(expression: Expression): Expression[] {
  return flatten('and', expression, []);
}

/** The operands of nested ORs, in order. FALSE has none. */
export function disjuncts(expression: Expression): Expression[] {
  return flatten('or', expression, []);
}

export function isVolatile(expression: Expression): boolean {
  return someExpression(expression, (part) =>
    part.kind === 'call'
      ? part.function.volatility === 'volatile'
      : part.kind === 'subquery' && hasVolatile(part.relation),
  );
}

/** Whether running a plan twice may give different rows. */
export function hasVolatile(relation: Relation): boolean {
  return expressionsOf(relation).some(isVolatile) || inputsOf(relation).some(hasVolatile);
}

/** False only if no row can make the expression raise an error. */
export function canFail(expression: Expression): boolean {
  return someExpression(expression, (part) => (part.kind === 'call' ? !cannotFail(part) : part.kind === 'subquery'));
}

/** Whether the columns of a join's right input are among its own. */
export function keepsRightColumns({ type }: Pick<Join, 'type'>): boolean {
  return type !== 'semi' && type !== 'anti' && type !== 'mark';
}

export const outputColumns: (relation: Relation) => readonly Column[] = memoize((relation) => {
  switch (relation.kind) {
    case 'scan':
    case 'read':
      return relation.columns.map(({ column }) => column);
    case 'values':
    case 'union':
    case 'recursion':
      return relation.columns;
    case 'series':
      return [...outputColumns(relation.input), relation.column];
    case 'filter':
    case 'sort':
    case 'limit':
      return outputColumns(relation.input);
    case 'project':
      return relation.projections.map(({ column }) => column);
    case 'join': {
      const left = outputColumns(relation.left);
      if (keepsRightColumns(relation)) return left.concat(outputColumns(relation.right));
      return relation.mark ? [...left, relation.mark] : left;
    }
    case 'aggregate':
      return [...relation.keys, ...relation.calls].map(({ column }) => column);
    case 'window':
      return [...outputColumns(relation.input), ...relation.calls.map(({ column }) => column)];
    case 'with':
      return outputColumns(relation.body);
  }
});

export const outputIds: (relation: Relation) => ReadonlySet<number> = memoize((relation) => {
  const ids = new Set<number>();
  for (const { id } of outputColumns(relation)) ids.add(id);
  return ids;
});

export function inputsOf(relation: Relation): readonly Relation[] {
  switch (relation.kind) {
    case 'scan':
    case 'values':
    case 'read':
      return [];
    case 'join':
      return [relation.left, relation.right];
    case 'union':
      return relation.branches.map((branch) => branch.relation);
    case 'with':
      return [relation.definition, relation.body];
    case 'recursion':
      return [relation.seed.relation, relation.step.relation];
    default:
      return [relation.input];
  }
}

/** Visits the inputs in the order of `inputsOf`. */
export function mapInputs(relation: Relation, change: (input: Relation) => Relation): Relation {
  switch (relation.kind) {
    case 'scan':
    case 'values':
    case 'read':
      return relation;
    case 'join':
      return update(relation, { left: change(relation.left), right: change(relation.right) });
    case 'union':
      return update(relation, {
        branches: mapSame(relation.branches, (branch) => update(branch, { relation: change(branch.relation) })),
      });
    case 'with':
      return update(relation, { definition: change(relation.definition), body: change(relation.body) });
    case 'recursion':
      return update(relation, {
        seed: update(relation.seed, { relation: change(relation.seed.relation) }),
        step: update(relation.step, { relation: change(relation.step.relation) }),
      });
    default: {
      const input = change(relation.input);
      return input === relation.input ? relation : { ...relation, input };
    }
  }
}

type Change = (expression: Expression) => Expression;

/** Changes the expressions of projections or sort keys. */
function mapHolders<T extends Pick<SortKey, 'expression'>>(holders: readonly T[], change: Change): readonly T[] {
  return mapSame(holders, (holder) => {
    const expression = change(holder.expression);
    return expression === holder.expression ? holder : { ...holder, expression };
  });
}

function mapCall<T extends AggregateCall | WindowCall>(call: T, change: Change): T {
  const operands = mapSame(call.operands, (operand) => change(operand));
  const filter = call.filter && change(call.filter);
  const order = mapHolders(call.order, change);
  const same = operands === call.operands && filter === call.filter && order === call.order;
  return same ? call : { ...call, operands, filter, order };
}

function mapWindowCall(call: WindowCall, change: Change): WindowCall {
  const mapBound = (bound: FrameBound): FrameBound =>
    'offset' in bound ? update(bound, { offset: change(bound.offset) }) : bound;
  const frame = update(call.frame, { start: mapBound(call.frame.start), end: mapBound(call.frame.end) });
  return update(mapCall(call, change), { frame });
}

/** Changes the expressions of one node, not those of its inputs. */
export function mapExpressions(relation: Relation, change: Change): Relation {
  switch (relation.kind) {
    case 'values':
      return update(relation, { rows: mapSame(relation.rows, (row) => mapSame(row, (cell) => change(cell))) });
    case 'series':
      return update(relation, { count: change(relation.count) });
    case 'filter':
    case 'join': {
      const condition = change(relation.condition);
      return condition === relation.condition ? relation : { ...relation, condition };
    }
    case 'project':
      return update(relation, { projections: mapHolders(relation.projections, change) });
    case 'aggregate':
      return update(relation, {
        keys: mapHolders(relation.keys, change),
        calls: mapSame(relation.calls, (call) => mapCall(call, change)),
      });
    case 'window':
      return update(relation, {
        partition: mapSame(relation.partition, (key) => change(key)),
        order: mapHolders(relation.order, change),
        calls: mapSame(relation.calls, (call) => mapWindowCall(call, change)),
      });
    case 'sort':
      return update(relation, { keys: mapHolders(relation.keys, change) });
    default:
      return relation;
  }
}

export function expressionsOf(relation: Relation): Expression[] {
  const expressions: Expression[] = [];
  mapExpressions(relation, (expression) => {
    expressions.push(expression);
    return expression;
  });
  return expressions;
}
