/**
 * Reading and rebuilding expressions and relations. Whatever is unchanged keeps its identity, and so its caches.
 *
 * These run thousands of times for a query, mostly before the JavaScript engine has optimized them. So they count
 * through arrays instead of iterating, and allocate nothing for a node that stays the same.
 */
import { cannotFail } from './casts.ts';
import type { Column, Expression } from './expression.ts';
import { findColumn, type Holder, mapSame, memoize, update } from './immutable.ts';
import type { AggregateCall, FrameBound, Join, Projection, Relation, SortKey, WindowCall } from './relation.ts';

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
  if (!('operands' in expression)) return false;
  const { operands } = expression;
  for (let index = 0; index < operands.length; index++) if (someExpression(operands[index], test)) return true;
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
  for (let index = 0; index < projections.length; index++)
    replacements.set(projections[index].column.id, projections[index].expression);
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
  } else if ('operands' in expression) {
    const { operands } = expression;
    for (let index = 0; index < operands.length; index++) collectColumns(operands[index], ids);
  }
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
  if (!('operands' in expression)) return true;
  const { operands } = expression;
  for (let index = 0; index < operands.length; index++) if (!usesOnly(operands[index], ids)) return false;
  return true;
}

/** Whether an expression needs any of these columns. */
export function usesAny(expression: Expression, ids: ReadonlySet<number>): boolean {
  if (expression.kind === 'column') return ids.has(expression.column.id);
  if (expression.kind === 'subquery') return [...referencedColumns(expression)].some((id) => ids.has(id));
  return 'operands' in expression && expression.operands.some((operand) => usesAny(operand, ids));
}

const NO_IDS: ReadonlySet<number> = new Set();

/** The ids of the columns that a relation takes from the queries around it. */
export function freeColumns(relation: Relation): ReadonlySet<number> {
  return relation.kind === 'scan' ? NO_IDS : freeColumnsOfOperator(relation);
}

const freeColumnsOfOperator = memoize((relation: Relation): ReadonlySet<number> => {
  const ids = new Set<number>();
  for (const expression of expressionsOf(relation)) collectColumns(expression, ids);
  const inputs = inputsOf(relation);
  for (const input of inputs) for (const id of freeColumns(input)) ids.add(id);
  for (const id of ids) if (inputs.some((input) => produces(input, id))) ids.delete(id);
  return ids;
});

/** Adds the operands of nested ANDs or ORs to `parts`, without their neutral element. */
export function flatten(kind: 'and' | 'or', expressions: readonly Expression[], parts: Expression[]): Expression[] {
  for (let index = 0; index < expressions.length; index++) {
    const part = expressions[index];
    if (part.kind === kind) flatten(kind, part.operands, parts);
    else if (part.kind !== 'literal' || part.value !== (kind === 'and')) parts.push(part);
  }
  return parts;
}

/** The operands of nested ANDs, in order. TRUE has none. */
export function conjuncts(expression: Expression): Expression[] {
  return flatten('and', [expression], []);
}

/** The operands of nested ORs, in order. FALSE has none. */
export function disjuncts(expression: Expression): Expression[] {
  return flatten('or', [expression], []);
}

export function isVolatile(expression: Expression): boolean {
  if (!('operands' in expression)) return false;
  if (expression.kind === 'call' && expression.function.volatility === 'volatile') return true;
  return expression.operands.some(isVolatile) || (expression.kind === 'subquery' && hasVolatile(expression.relation));
}

/** Whether running a plan twice may give different rows. */
export function hasVolatile(relation: Relation): boolean {
  return expressionsOf(relation).some(isVolatile) || inputsOf(relation).some(hasVolatile);
}

/** False only if no row can make the expression raise an error. */
export function canFail(expression: Expression): boolean {
  if (!('operands' in expression)) return false;
  const isRisky = expression.kind === 'call' ? !cannotFail(expression) : expression.kind === 'subquery';
  return isRisky || expression.operands.some(canFail);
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
  if (relation.kind === 'filter') return outputIds(relation.input);
  const columns = outputColumns(relation);
  const ids = new Set<number>();
  for (let index = 0; index < columns.length; index++) ids.add(columns[index].id);
  return ids;
});

/** Whether a column is among a relation's own. For a few columns this is cheaper than `outputIds`. */
export function produces(relation: Relation, id: number): boolean {
  switch (relation.kind) {
    case 'scan':
    case 'read':
      return findColumn<Holder>(relation.columns, id) !== undefined;
    case 'project':
      return findColumn(relation.projections, id) !== undefined;
    case 'filter':
      return produces(relation.input, id);
    case 'join':
      return (
        (keepsRightColumns(relation) ? produces(relation.right, id) : relation.mark?.id === id) ||
        produces(relation.left, id)
      );
    default:
      return outputIds(relation).has(id);
  }
}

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

export function withInputs(join: Join, left: Relation, right: Relation): Join {
  return left === join.left && right === join.right ? join : { ...join, left, right };
}

/** Visits the inputs in the order of `inputsOf`. */
export function mapInputs(relation: Relation, change: (input: Relation) => Relation): Relation {
  switch (relation.kind) {
    case 'scan':
    case 'values':
    case 'read':
      return relation;
    case 'join':
      return withInputs(relation, change(relation.left), change(relation.right));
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
  if (holders.length === 0) return holders;
  return mapSame(holders, (holder) => {
    const expression = change(holder.expression);
    return expression === holder.expression ? holder : { ...holder, expression };
  });
}

function mapCall<T extends AggregateCall | WindowCall>(call: T, change: Change): T {
  const operands = mapSame(call.operands, change);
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
      return update(relation, { rows: mapSame(relation.rows, (row) => mapSame(row, change)) });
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
        partition: mapSame(relation.partition, change),
        order: mapHolders(relation.order, change),
        calls: mapSame(relation.calls, (call) => mapWindowCall(call, change)),
      });
    case 'sort':
      return update(relation, { keys: mapHolders(relation.keys, change) });
    default:
      return relation;
  }
}

export function inputsOfCall({ operands, filter, order }: Omit<AggregateCall, 'function'>): Expression[] {
  return [...operands, ...(filter ? [filter] : []), ...order.map(({ expression }) => expression)];
}

export function expressionsOf(relation: Relation): readonly Expression[] {
  if (relation.kind === 'filter' || relation.kind === 'join') return [relation.condition];
  if (relation.kind === 'project') return relation.projections.map(({ expression }) => expression);
  const expressions: Expression[] = [];
  mapExpressions(relation, (expression) => {
    expressions.push(expression);
    return expression;
  });
  return expressions;
}
