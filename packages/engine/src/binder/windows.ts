/** Window calls. Those with one partition and order share a Window node, and each is replaced by its column. */
import type * as sql from '@caraway/sql';
import { required } from '../errors.ts';
import type { AggregateFunction, WindowFunction } from '../functions/function.ts';
import { builtins } from '../functions/registry.ts';
import { didYouMean } from '../functions/suggest.ts';
import { digest } from '../plan/digest.ts';
import { type Expression, literal, newColumn, reference } from '../plan/expression.ts';
import type { Frame, FrameBound, Relation, SortKey, Window, WindowCall } from '../plan/relation.ts';
import { BIGINT, DATE, DOUBLE, INTERVAL, isNumericType } from '../types/type.ts';
import { bindCallParts, callDigest } from './aggregates.ts';
import { apply, bindAs, castTo, concrete, constantOf, resolve, unify } from './coercion.ts';
import { at, fail } from './errors.ts';
import { folded } from './literals.ts';
import { bindSortKeys, orderDigest } from './ordering.ts';
import { itemsOf } from './predicates.ts';
import { allowsWindows, bind, bindAgain, inClause, keyOf, type Scope } from './scope.ts';

const DEFAULT_FRAME: Frame = { unit: 'range', start: { kind: 'unbounded' }, end: { kind: 'current' }, exclude: 'none' };

/** Each is one more level of the plan. */
const MAX_WINDOWS = 200;

const SIDES: readonly sql.FrameBound['side'][] = ['preceding', 'current row', 'following'];

/** Merges in the named window that a window builds on. A named one can build only on those before it. */
function withBase(node: sql.Window, named: readonly sql.NamedWindow[]): sql.Window {
  const { base: name } = node;
  if (!name) return node;
  const index = named.findIndex((window) => keyOf(window.name) === keyOf(name));
  if (index < 0) {
    const names = named.map((window) => window.name.text);
    fail('undefinedObject', `Window "${name.text}" does not exist`, name, didYouMean(name.text, names));
  }
  const base = withBase(named[index].window, named.slice(0, index));
  const inherit = <T>(own: readonly T[], inherited: readonly T[], clause: string): readonly T[] => {
    if (own.length > 0 && inherited.length > 0) fail('windowing', `Window "${name.text}" already has ${clause}`, node);
    return own.length > 0 ? own : inherited;
  };
  if (node.frame && base.frame) fail('windowing', `Window "${name.text}" already has a frame`, node);
  return {
    ...node,
    partitionBy: inherit(node.partitionBy, base.partitionBy, 'a PARTITION BY'),
    orderBy: inherit(node.orderBy, base.orderBy, 'an ORDER BY'),
    frame: node.frame ?? base.frame,
  };
}

function checkBounds({ start, end, span }: sql.Frame): void {
  if (start.side === 'following' && !start.offset)
    fail('windowing', 'A frame cannot start at UNBOUNDED FOLLOWING', start);
  if (end.side === 'preceding' && !end.offset) fail('windowing', 'A frame cannot end at UNBOUNDED PRECEDING', end);
  if (SIDES.indexOf(start.side) > SIDES.indexOf(end.side)) {
    fail('windowing', 'A frame cannot end before it starts', { span });
  }
}

function bindOffset(node: sql.Expression, unit: Frame['unit'], scope: Scope): Expression {
  const offset = folded(unit === 'range' ? bind(node, scope) : bindAs(node, BIGINT, scope));
  const value = constantOf(isNumericType(offset.type) ? castTo(offset, DOUBLE) : offset);
  if (value === null || (typeof value === 'number' && value < 0)) {
    fail('invalidParameter', 'A frame offset cannot be NULL or negative', node);
  }
  return offset;
}

function boundOf({ side }: sql.FrameBound, offset: Expression | undefined): FrameBound {
  if (side === 'current row') return { kind: 'current' };
  return offset ? { kind: side, offset } : { kind: 'unbounded' };
}

/** A RANGE offset becomes the bound itself, `key ± offset`, and the key is widened to the bounds' type. */
function bindFrame(node: sql.Window, order: readonly SortKey[], scope: Scope): [Frame, readonly SortKey[]] {
  const { frame } = node;
  if (!frame) return [DEFAULT_FRAME, order];
  checkBounds(frame);
  const { unit, start, end } = frame;
  const exclude = frame.exclude === 'current row' ? 'current' : (frame.exclude ?? 'none');
  const frameOf = ([from, to]: readonly (Expression | undefined)[]): Frame => {
    return { unit, start: boundOf(start, from), end: boundOf(end, to), exclude };
  };
  const offsets = [start, end].map(({ offset }) => offset && bindOffset(offset, unit, scope));
  if (unit !== 'range' || !offsets.some(Boolean)) return [frameOf(offsets), order];
  if (order.length !== 1) fail('windowing', 'RANGE with an offset needs exactly one sort key', frame);
  const [key] = order;
  // A TIME would wrap around at midnight, so it is given a day.
  const linear = (value: Expression): Expression =>
    value.type.kind === 'time' ? apply('+', literal(0, DATE), value) : value;
  const bounds = [start, end].map((bound, index) => {
    const offset = offsets[index];
    if (!offset) return linear(key.expression);
    const operator = (bound.side === 'preceding') === key.descending ? '+' : '-';
    const value = linear(bindAgain(key.expression, node.orderBy[0].expression, scope));
    const isDuration = offset.type.kind === 'varchar' && !isNumericType(value.type);
    return at(bound, () => apply(operator, value, isDuration ? castTo(offset, INTERVAL) : offset));
  });
  const [expression, ...limits] = unify([linear(key.expression), ...bounds], 'RANGE');
  return [frameOf(limits.map((limit, index) => offsets[index] && limit)), [{ ...key, expression }]];
}

function windowCallDigest(call: WindowCall): string {
  const { unit, start, end, exclude } = call.frame;
  const bounds = [start, end].map((bound) => ('offset' in bound ? bound.kind + digest(bound.offset) : bound.kind));
  return `${callDigest(call.function.name, call)} ${unit} ${bounds.join()} ${exclude} ${call.ignoreNulls}`;
}

export function bindWindowCall(record: AggregateFunction | WindowFunction, node: sql.Call, scope: Scope): Expression {
  const { block, clause } = scope;
  if (!block || !allowsWindows(clause)) {
    const hint = clause === 'WHERE' || clause === 'HAVING' ? 'Use QUALIFY to filter on one.' : undefined;
    fail('windowing', `Window functions are not allowed in ${clause}`, node, hint);
  }
  if (record.kind === 'window' && (node.distinct || node.filter || node.orderBy.length > 0)) {
    fail('notSupported', `${record.name} does not take DISTINCT, FILTER or ORDER BY in its arguments`, node);
  }
  const inner = inClause(scope, 'window arguments');
  const over = withBase(required(node.over, 'OVER clause'), block.namedWindows);
  const partition = over.partitionBy.flatMap(itemsOf).map((key) => concrete(bind(key, inner)));
  const [frame, order] = bindFrame(over, bindSortKeys(over.orderBy, inner), inner);
  const call = { ...bindCallParts(record, node, inner), function: record, frame, ignoreNulls: node.ignoreNulls };
  const key = `${partition.map(digest).join()} ${orderDigest(order)}`;
  const window = block.windows.get(key) ?? { partition, order, calls: new Map<string, WindowCall>() };
  const signature = windowCallDigest(call);
  const shared = window.calls.get(signature) ?? call;
  window.calls.set(signature, shared);
  if (block.windows.set(key, window).size > MAX_WINDOWS) {
    fail('tooComplex', `A query can have at most ${MAX_WINDOWS} different windows`, node);
  }
  return reference(shared.column);
}

/** Adds a column that numbers the rows of each partition: from 1, or with `cume_dist` as a share of them all. */
export function numberRows(
  input: Relation,
  partition: readonly Expression[] = [],
  order: readonly SortKey[] = [],
  name: 'row_number' | 'cume_dist' = 'row_number',
): { relation: Window; number: Expression } {
  const record = builtins.get(name);
  if (record.kind !== 'window') throw new Error(`${name} is not a window function`);
  const column = newColumn(name, resolve(record, []).type);
  const call = { column, type: column.type, function: record, operands: [], distinct: false, order: [] };
  const calls = [{ ...call, frame: DEFAULT_FRAME, ignoreNulls: false }];
  return { relation: { kind: 'window', input, partition, order, calls }, number: reference(column) };
}
