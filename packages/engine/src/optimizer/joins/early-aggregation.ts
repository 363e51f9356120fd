/** Aggregating some leaves of a region before the rest are joined, after Yan and Larson's eager aggregation. */
import { aggregate, passThrough, project } from '../../plan/builder.ts';
import { aggregateCall } from '../../plan/calls.ts';
import { isCast } from '../../plan/casts.ts';
import { type Expression, reference } from '../../plan/expression.ts';
import type { Aggregate, AggregateCall, Relation } from '../../plan/relation.ts';
import {
  canFail,
  collectColumns,
  expressionsOf,
  inputsOfCall,
  isVolatile,
  outputColumns,
  outputIds,
  someExpression,
} from '../../plan/traverse.ts';
import type { Estimator } from '../metadata/estimator.ts';
import { isNullWhen } from '../metadata/nullability.ts';
import { isUnique } from '../metadata/uniqueness.ts';
import { attachedOf } from './candidate.ts';
import { isSingle, type JoinGraph } from './graph.ts';
import type { Region } from './region.ts';
import { canSplit, type Merge, type SplitCall, splitCall } from './split-aggregate.ts';

export interface EarlyAggregation {
  /** The region with one aggregated leaf in place of those that it covers. */
  readonly region: Region;
  /** Completes the aggregate over the region's plan. */
  finish(joined: Relation): Relation;
}

/** Below this many rows, or with more than this share left, a second aggregate costs more to compile than it saves. */
const MIN_ROWS = 20_000;
const MAX_SHARE = 0.75;
const MAX_TRIES = 4;

/** Whether it is safe to aggregate early, and some leaf is large enough for that to pay. */
export function mayAggregateEarly(node: Aggregate, graph: JoinGraph): boolean {
  if (graph.vertices.every(({ rows }) => rows < MIN_ROWS) || !node.calls.every(canSplit)) return false;
  return !expressionsOf(node).some(isVolatile) && !node.calls.flatMap(inputsOfCall).some(mayFailOnDroppedRows);
}

/** `planOf` gives the plan for a set of leaves, if it has a promising one. */
export function* earlyAggregations(
  node: Aggregate,
  graph: JoinGraph,
  estimator: Estimator,
  planOf: (mask: number) => Relation | undefined,
): Generator<EarlyAggregation> {
  for (const mask of coveringSets(graph, node.calls.flatMap(inputsOfCall))) {
    const below = canAggregate(graph, mask, node.calls) ? planOf(mask) : undefined;
    if (!below || estimator.rows(below) < MIN_ROWS) continue;
    const others = graph.vertices.filter((vertex) => !(vertex.mask & mask));
    const attachment = attachedOf(graph, mask)?.attachment;
    const conditions = graph.region.conditions.filter(
      (condition) => isSingle(mask) || (graph.maskOf(condition) || graph.all) & ~mask,
    );
    const attachments = [attachment, ...others.map((vertex) => vertex.attachment)].flatMap(
      (each) => each?.condition ?? [],
    );
    const keys = columnsUsed(below, [...node.keys.map(({ expression }) => expression), ...conditions, ...attachments]);
    const groups = estimator.distinct(
      below,
      keys.map(({ expression }) => expression),
    );
    if (keys.length === 0 || groups > estimator.rows(below) * MAX_SHARE) continue;
    const splits = node.calls.map(splitCall);
    const relation = aggregate(
      below,
      keys,
      splits.flatMap(({ partials }) => partials),
    );
    const leaves = [{ relation, attachment }, ...others.map(({ relation, attachment }) => ({ relation, attachment }))];
    yield { region: { leaves, conditions }, finish: (joined) => finishAggregate(node, splits, joined) };
  }
}

/** Overflow of DECIMAL arithmetic is let pass, as it is when a filter moves below a join. */
function mayFailOnDroppedRows(expression: Expression): boolean {
  return someExpression(expression, (part) => {
    if (part.kind !== 'call' || (part.type.kind === 'decimal' && !isCast(part))) return false;
    return canFail({ ...part, operands: part.operands.map(({ type }) => ({ kind: 'parameter', index: 0, type })) });
  });
}

/** The leaves that the calls use (or the largest, if they use none), alone and then with each neighbour. */
function coveringSets(graph: JoinGraph, inputs: readonly Expression[]): number[] {
  const largest = graph.vertices.reduce((best, vertex) => (vertex.rows > best.rows ? vertex : best));
  const core = inputs.reduce((mask, input) => mask | graph.maskOf(input), 0) || largest.mask;
  const adjacent = graph.classes.reduce((all, { mask }) => (mask & core ? all | mask : all), 0) & ~core;
  const neighbours = graph.vertices.filter(({ mask }) => mask & adjacent).sort((a, b) => b.rows - a.rows);
  return [core, ...neighbours.map(({ mask }) => core | mask)].filter((mask) => mask !== graph.all).slice(0, MAX_TRIES);
}

/** The right input of a left join can be aggregated only alone, and for calls that skip its padding. */
function canAggregate(graph: JoinGraph, mask: number, calls: readonly AggregateCall[]): boolean {
  if (!(mask & graph.optional)) return true;
  const vertex = isSingle(mask) ? attachedOf(graph, mask) : undefined;
  if (vertex?.attachment?.type !== 'left') return false;
  const padded = outputIds(vertex.relation);
  return calls.every(({ filter, operands }) => !filter && operands.every((operand) => isNullWhen(operand, padded)));
}

function columnsUsed(relation: Relation, expressions: readonly Expression[]): Aggregate['keys'] {
  const ids = new Set<number>();
  for (const expression of expressions) collectColumns(expression, ids);
  return outputColumns(relation)
    .filter(({ id }) => ids.has(id))
    .map(passThrough);
}

/** If each group is a single row by now, its partial results are the final ones. */
function finishAggregate(node: Aggregate, splits: readonly SplitCall[], joined: Relation): Relation {
  const isGrouped =
    node.keys.length > 0 &&
    isUnique(
      joined,
      node.keys.map(({ expression }) => expression),
    );
  const calls: AggregateCall[] = [];
  const merge: Merge = (name, partial) => {
    if (isGrouped) return partial;
    const call = aggregateCall(name, partial);
    calls.push(call);
    return reference(call.column);
  };
  const results = node.calls.map(({ column }, index) => ({ column, expression: splits[index].finish(merge) }));
  if (isGrouped) return project(joined, [...node.keys, ...results]);
  return project(aggregate(joined, node.keys, calls), [
    ...node.keys.map(({ column }) => passThrough(column)),
    ...results,
  ]);
}
