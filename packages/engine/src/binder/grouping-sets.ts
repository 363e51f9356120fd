/** Builds the plan of a grouped query. Several grouping sets are a union of aggregates over one shared input. */
import { aggregate, coalesce, define, extend, project } from '../plan/builder.ts';
import { aggregateCall } from '../plan/calls.ts';
import { type Column, type Expression, literal, newColumn, newId, reference } from '../plan/expression.ts';
import type { AggregateCall, Branch, Projection, Relation } from '../plan/relation.ts';
import { mapExpressions, outputColumns } from '../plan/traverse.ts';
import { BIGINT } from '../types/type.ts';
import { castTo } from './coercion.ts';
import { fail } from './errors.ts';
import type { GroupingSet, GroupKeys } from './grouping.ts';
import type { Block } from './scope.ts';
import { readShared } from './shared.ts';

/** The aggregates whose results for small groups combine into those of larger ones, and what combines them. */
const COMBINERS: ReadonlyMap<string, string> = new Map([
  ['count', 'sum'],
  ['sum', 'sum'],
  ['min', 'min'],
  ['max', 'max'],
  ['bool_and', 'bool_and'],
  ['bool_or', 'bool_or'],
]);

/** What every grouping set reads. */
interface SharedInput {
  readonly definition: Relation;
  readonly keys: readonly Column[];
  /** Over the definition's columns. */
  readonly calls: readonly AggregateCall[];
}

function renew<T extends { readonly column: Column }>(item: T): T {
  return { ...item, column: newColumn(item.column.name, item.column.type) };
}

/** Groups by all the keys at once, so that the sets read groups instead of rows. */
function shareGroups(
  input: Relation,
  keys: readonly Projection[],
  calls: readonly AggregateCall[],
): SharedInput | undefined {
  const combined: AggregateCall[] = [];
  for (const { function: record, distinct, column } of calls) {
    const combiner = COMBINERS.get(record.name);
    if (!combiner || distinct || keys.length === 0) return undefined;
    combined.push(aggregateCall(combiner, reference(column)));
  }
  return { definition: aggregate(input, keys, calls), keys: keys.map(({ column }) => column), calls: combined };
}

/** Computes the keys and the operands of the calls once for each row. */
function shareRows(input: Relation, keys: readonly Projection[], calls: readonly AggregateCall[]): SharedInput {
  const projections = [...keys];
  const hoisted = mapCalls(calls, input, (expression) => {
    if (expression.kind === 'literal') return expression;
    const operand = define('operand', expression);
    projections.push(operand);
    return reference(operand.column);
  });
  return { definition: project(input, projections), keys: keys.map(({ column }) => column), calls: hoisted };
}

function mapCalls(
  calls: readonly AggregateCall[],
  input: Relation,
  change: (operand: Expression) => Expression,
): AggregateCall[] {
  const changed = mapExpressions(aggregate(input, [], calls), change);
  return changed.kind === 'aggregate' ? changed.calls.map(renew) : [];
}

/** The value of each GROUPING call within a set: one bit for each operand, 1 if the set leaves it out. */
function groupingValues({ groupings }: Block, keys: GroupKeys, set: GroupingSet): Projection[] {
  return groupings.map(({ column, operands, span }) => {
    const bits = operands.reduce((high, operand) => {
      const index =
        keys.indexOf(operand) ?? fail('grouping', 'The arguments of GROUPING must be in GROUP BY', { span });
      return high * 2n + (set.includes(index) ? 0n : 1n);
    }, 0n);
    return { column, expression: literal(bits, BIGINT) };
  });
}

/** A sum of counts is wider than a count, and NULL where there was nothing to count. */
function resultOf(original: AggregateCall, computed: Column): Expression {
  const value = castTo(reference(computed), original.type);
  return original.function.name === 'count' ? coalesce(value, literal(0n, BIGINT)) : value;
}

function bindSet(id: number, shared: SharedInput, set: GroupingSet, keys: GroupKeys, block: Block): Branch {
  const sources = outputColumns(shared.definition);
  const { relation: input, columns } = readShared(id, sources);
  const copyOf = (source: Column): Expression => reference(columns[sources.indexOf(source)]);
  const ownKeys = shared.keys.map((key, index) => (set.includes(index) ? define(key.name, copyOf(key)) : undefined));
  const calls = mapCalls(shared.calls, input, (operand) =>
    operand.kind === 'column' ? copyOf(operand.column) : operand,
  );
  const outputs = [
    ...ownKeys.map((key, index) => (key ? reference(key.column) : literal(null, shared.keys[index].type))),
    ...[...block.aggregates.values()].map((call, index) => resultOf(call, calls[index].column)),
    ...groupingValues(block, keys, set).map(({ expression }) => expression),
  ].map((expression) => define('value', expression));
  const groups = aggregate(
    input,
    ownKeys.filter((key) => key !== undefined),
    calls,
  );
  return { relation: project(groups, outputs), columns: outputs.map(({ column }) => column) };
}

/** Produces the columns of the keys, and those of the block's aggregates and GROUPING calls. */
export function groupRows(input: Relation, keys: GroupKeys, sets: readonly GroupingSet[], block: Block): Relation {
  const calls = [...block.aggregates.values()];
  if (sets.length === 1) return extend(aggregate(input, keys.projections, calls), groupingValues(block, keys, sets[0]));
  const [innerKeys, innerCalls] = [keys.projections.map(renew), calls.map(renew)];
  const shared = shareGroups(input, innerKeys, innerCalls) ?? shareRows(input, innerKeys, innerCalls);
  const id = newId();
  const columns = [...keys.projections, ...calls, ...block.groupings].map(({ column }) => column);
  const branches = sets.map((set) => bindSet(id, shared, set, keys, block));
  return { kind: 'with', id, definition: shared.definition, body: { kind: 'union', columns, branches } };
}
