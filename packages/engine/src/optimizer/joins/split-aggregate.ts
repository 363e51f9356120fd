/** Aggregate calls computed in two steps: over parts of each group, and then over the partial results. */
import { caseOf, coalesce } from '../../plan/builder.ts';
import { aggregateCall, call, cast, compare } from '../../plan/calls.ts';
import { type Expression, literal, reference } from '../../plan/expression.ts';
import type { AggregateCall } from '../../plan/relation.ts';
import { BIGINT, DOUBLE, isNumericType } from '../../types/type.ts';

/** Combines a partial result over a group, by the aggregate function of this name. */
export type Merge = (name: string, partial: Expression) => Expression;

export interface SplitCall {
  readonly partials: readonly AggregateCall[];
  /** The value of the whole call. */
  finish(merge: Merge): Expression;
}

const MERGE_THEMSELVES = new Set(['sum', 'min', 'max', 'any_value', 'bool_and', 'bool_or']);
const ZERO = literal(0n, BIGINT);

export function canSplit({ function: { name }, distinct, order, operands }: AggregateCall): boolean {
  if (distinct || order.length > 0) return false;
  return name === 'count' || MERGE_THEMSELVES.has(name) || (name === 'avg' && isNumericType(operands[0].type));
}

/**
 * For a call that can be split. The partial results may be missing, for a row that an outer join padded: `count(*)`
 * then counts that row, and every other call is taken to skip it.
 */
export function splitCall(whole: AggregateCall): SplitCall {
  const { name } = whole.function;
  const partial = (of: string): AggregateCall => ({ ...aggregateCall(of, ...whole.operands), filter: whole.filter });
  const total = (merge: Merge, count: AggregateCall): Expression => {
    const value = reference(count.column);
    const counted = whole.operands.length === 0 ? coalesce(value, literal(1n, BIGINT)) : value;
    return coalesce(cast(merge('sum', counted), BIGINT), ZERO);
  };
  if (name === 'count') {
    const count = partial(name);
    return { partials: [count], finish: (merge) => total(merge, count) };
  }
  if (MERGE_THEMSELVES.has(name)) {
    const part = partial(name);
    return { partials: [part], finish: (merge) => cast(merge(name, reference(part.column)), whole.type) };
  }
  const [sum, count] = [partial('sum'), partial('count')];
  const finish = (merge: Merge): Expression => {
    const rows = total(merge, count);
    const mean = call('/', cast(merge('sum', reference(sum.column)), DOUBLE), cast(rows, DOUBLE));
    return caseOf(compare('gt', rows, ZERO), mean, literal(null, DOUBLE));
  };
  return { partials: [sum, count], finish };
}
