/** Aggregate calls and GROUPING. Each is handed to the query that computes it, and replaced by its column. */
import type * as sql from '@caraway/sql';
import type { AggregateFunction, WindowFunction } from '../functions/function.ts';
import { digest } from '../plan/digest.ts';
import { type Expression, newColumn, reference } from '../plan/expression.ts';
import type { AggregateCall } from '../plan/relation.ts';
import { collectColumns, outputIds } from '../plan/traverse.ts';
import { valueKey } from '../types/order.ts';
import { BIGINT, VARCHAR } from '../types/type.ts';
import { apply, bindCondition, concrete, resolve } from './coercion.ts';
import { fail } from './errors.ts';
import { internalFunction } from './internal-functions.ts';
import { folded } from './literals.ts';
import { bindSortKeys, orderDigest } from './ordering.ts';
import { type Block, bind, followsGrouping, inClause, type Scope } from './scope.ts';

/** The bits of a non-negative BIGINT. */
const MAX_GROUPING_OPERANDS = 63;

export type CallParts = Omit<AggregateCall, 'function'>;

/** The aggregates that take their first argument from WITHIN GROUP (ORDER BY …), by the name used there. */
export const ORDERED_SETS: ReadonlyMap<string, string> = new Map([
  ['percentile_cont', 'quantile_cont'],
  ['percentile_disc', 'quantile_disc'],
  ['mode', 'mode'],
]);

/** A text that only equal rows share, for `count(DISTINCT (a, b))`. A row that holds NULLs is not itself NULL. */
const rowKey = internalFunction('row_key', {
  nulls: 'custom',
  evaluate: () => (values) => JSON.stringify(values.map((value) => (value === null ? null : String(valueKey(value))))),
});

function bindArguments(node: sql.Call, name: string, scope: Scope): Expression[] {
  const [first] = node.args;
  if (name === 'count' && node.args.length === 1 && first.kind === 'star') return [];
  if (name === 'count' && node.args.length === 1 && first.kind === 'row') {
    return [rowKey(VARCHAR, ...first.items.map((item) => concrete(bind(item, scope))))];
  }
  return node.args.map((argument) => folded(bind(argument, scope)));
}

/** A quantile in descending order counts from the top, which a negative fraction asks for. */
function orderedSetArguments(node: sql.Call, direct: readonly Expression[], scope: Scope): Expression[] {
  const [item, extra] = [...node.withinGroup, ...node.orderBy];
  if (extra) fail('syntax', 'This aggregate takes one sort key', extra);
  const [value, ...fractions] = node.withinGroup.length > 0 ? [bind(item.expression, scope), ...direct] : direct;
  return [value, ...fractions.map((fraction) => (item.direction === 'desc' ? folded(apply('-', fraction)) : fraction))];
}

/** Binds all that an aggregate call and a window call have in common. */
export function bindCallParts(record: AggregateFunction | WindowFunction, node: sql.Call, scope: Scope): CallParts {
  const direct = bindArguments(node, record.name, scope);
  const sorted = node.withinGroup.length > 0 || (node.orderBy.length > 0 && direct.length > 1);
  const orderedSet = sorted && [...ORDERED_SETS.values()].includes(record.name);
  const given = orderedSet ? orderedSetArguments(node, direct, scope) : direct;
  // A separator that is NULL is text, not the INTEGER that any other NULL becomes.
  const typed = given.map((operand) => (record.name === 'string_agg' ? operand : concrete(operand)));
  const { operands, type } = resolve(record, typed);
  // Of equally frequent values, `mode` takes the first in its order.
  const order = bindSortKeys(orderedSet && record.name !== 'mode' ? [] : [...node.orderBy, ...node.withinGroup], scope);
  return {
    column: newColumn(record.name, type),
    type,
    operands,
    distinct: node.distinct || (record.kind === 'aggregate' && record.distinct === true),
    filter: node.filter && bindCondition(node.filter, scope),
    order: record.kind === 'window' || record.ordered ? order : [],
  };
}

export function callDigest(name: string, { operands, distinct, filter, order }: CallParts): string {
  return `${name}(${distinct} ${operands.map(digest).join()}) ${filter && digest(filter)} ${orderDigest(order)}`;
}

/** A call belongs to the innermost query whose columns it uses, or else to the one in which it is written. */
function owningBlock(expressions: readonly Expression[], node: sql.Call, innermost: Scope): Block {
  const ids = new Set<number>();
  for (const expression of expressions) collectColumns(expression, ids);
  const supplies = ({ block }: Scope): boolean => !!block && [...ids].some((id) => outputIds(block.input).has(id));
  let owner: Scope | undefined = innermost;
  while (owner && !supplies(owner)) owner = owner.outer;
  owner ??= innermost;
  if (owner.block && followsGrouping(owner)) return owner.block;
  const hint = owner.clause === 'WHERE' ? 'Use HAVING to filter groups.' : undefined;
  return fail('grouping', `Aggregates are not allowed in ${owner.clause}`, node, hint);
}

export function bindAggregate(record: AggregateFunction, node: sql.Call, scope: Scope): Expression {
  if (node.ignoreNulls) fail('syntax', 'IGNORE NULLS needs a window function', node);
  const parts = bindCallParts(record, node, inClause(scope, 'aggregate arguments'));
  const expressions = [...parts.operands, ...parts.order.map(({ expression }) => expression)];
  const { aggregates } = owningBlock(parts.filter ? [...expressions, parts.filter] : expressions, node, scope);
  const key = callDigest(record.name, parts);
  const call = aggregates.get(key) ?? { function: record, ...parts };
  aggregates.set(key, call);
  return reference(call.column);
}

export function bindGrouping(node: sql.Call, scope: Scope): Expression {
  if (node.args.length === 0 || node.args.length > MAX_GROUPING_OPERANDS) {
    fail('undefinedFunction', `GROUPING takes from 1 to ${MAX_GROUPING_OPERANDS} arguments`, node);
  }
  const operands = node.args.map((argument) => bind(argument, scope));
  const column = newColumn('grouping', BIGINT);
  owningBlock(operands, node, scope).groupings.push({ column, operands, span: node.span });
  return reference(column);
}
