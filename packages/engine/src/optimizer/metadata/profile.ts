/** Estimates of the values that a column or an expression takes. */
import { tryCall } from '../../plan/evaluate.ts';
import type { Call, Expression } from '../../plan/expression.ts';
import { findColumn } from '../../plan/immutable.ts';
import type { Scan } from '../../plan/relation.ts';
import { typeBounds } from '../../types/bounds.ts';
import type { Value } from '../../types/value.ts';
import { monotonicOperand } from './monotonicity.ts';

export interface Profile {
  readonly distinct: number;
  /**
   * How many values the rows draw from. A filter on another column lowers `distinct` and leaves this as it is, which
   * makes it the right divisor for an equality.
   */
  readonly domain: number;
  readonly nullShare: number;
  readonly range: readonly [min: Value, max: Value] | undefined;
  readonly histogram: readonly Value[] | undefined;
  /** The node that made the values, how many rows it had, and how many of those are still represented. */
  readonly origin: { readonly node: object; readonly rows: number; readonly survivors: number };
  /** The counts are only upper limits. */
  readonly guessed: boolean;
}

/** Finds the profile of a column by its id. */
export type Profiles = (id: number) => Profile | undefined;

/** How many different values there are among `draws` made from `values`. */
export function distinctAfterDrawing(values: number, draws: number): number {
  return values <= 1 ? Math.min(1, draws) : -values * Math.expm1(draws * Math.log1p(-1 / values));
}

/** How many of `distinct` values, spread evenly over `rows`, are left when a random share of the rows is. */
export function distinctAfterSampling(distinct: number, rows: number, share: number): number {
  if (share >= 1 || distinct <= 0) return distinct;
  return distinct * (1 - (1 - share) ** Math.max(1, rows / distinct));
}

export function sampled(profile: Profile, rows: number, share: number): Profile {
  if (share >= 1) return profile;
  const { distinct, origin } = profile;
  const survivors = distinctAfterSampling(origin.survivors, rows, share);
  return {
    ...profile,
    distinct: distinctAfterSampling(distinct, rows, share),
    origin: { node: origin.node, rows: origin.rows, survivors },
  };
}

/** For values of which nothing is known but their number. */
export function unknownProfile(node: object, rows: number): Profile {
  const origin = { node, rows, survivors: rows };
  return { distinct: rows, domain: rows, nullShare: 0, range: undefined, histogram: undefined, origin, guessed: true };
}

export function scanProfile(scan: Scan, id: number): Profile {
  const rows = Math.max(1, scan.table.rowCount);
  const source = findColumn(scan.columns, id)?.source;
  if (typeof source !== 'number') return unknownProfile(scan, rows);
  const { distinctCount, nullCount, min, max, order, histogram } = scan.table.statistics(source);
  const distinct = order === 'strictlyAscending' ? rows : Math.max(1, Math.min(distinctCount, rows));
  return {
    distinct,
    domain: distinct,
    nullShare: Math.min(1, nullCount / rows),
    range: min === undefined || max === undefined ? undefined : [min, max],
    histogram,
    origin: { node: scan, rows, survivors: rows },
    guessed: false,
  };
}

export function profileOf(expression: Expression, profiles: Profiles): Profile | undefined {
  if (expression.kind === 'column') return profiles(expression.column.id);
  if (!('operands' in expression)) return { ...unknownProfile(expression, 1), guessed: false };
  const inputs = expression.operands
    .filter(({ kind }) => kind !== 'literal')
    .map((operand) => profileOf(operand, profiles));
  if (inputs.length === 0 || !inputs.every((input) => input !== undefined)) return undefined;
  const mapped = expression.kind === 'call' ? monotonicProfile(expression, inputs[0]) : undefined;
  if (mapped) return mapped;
  const [{ origin, nullShare }] = inputs.toSorted((a, b) => b.origin.rows - a.origin.rows);
  const limit = expression.type.kind === 'boolean' ? 2 : origin.rows;
  const combinations = (field: 'distinct' | 'domain'): number =>
    Math.min(
      limit,
      inputs.reduce((product, input) => product * input[field], 1),
    );
  return {
    ...unknownProfile(expression, 1),
    distinct: combinations('distinct'),
    domain: combinations('domain'),
    nullShare,
    origin,
  };
}

/** A monotonic call maps the ends of a range to the ends of its own, and an integer range limits the count. */
function monotonicProfile(call: Call, input: Profile): Profile | undefined {
  const movement = monotonicOperand(call);
  if (!movement) return undefined;
  const ends = input.range?.map((end) =>
    tryCall(
      call,
      call.operands.map((operand) => (operand.kind === 'literal' ? operand.value : end)),
    ),
  );
  const [low, high] = (movement.direction === 'increasing' ? ends : ends?.reverse()) ?? [];
  const range =
    low === undefined || low === null || high === undefined || high === null ? undefined : ([low, high] as const);
  const span = range && typeBounds(call.type) ? Number(high) - Number(low) + 1 : Infinity;
  const guessed = input.guessed || (!movement.strict && span > input.domain);
  const [distinct, domain] = [Math.min(input.distinct, span), Math.min(input.domain, span)];
  return { ...input, distinct, domain, range, histogram: undefined, guessed };
}

/** How many combinations these values form among `rows` rows. Values of one origin form no more than it has rows. */
export function distinctCombinations(profiles: readonly (Profile | undefined)[], rows: number): number {
  const byOrigin = new Map<object, number>();
  for (const profile of profiles) {
    if (!profile) return rows;
    const { node, survivors } = profile.origin;
    byOrigin.set(node, Math.min(survivors, (byOrigin.get(node) ?? 1) * Math.max(1, profile.distinct)));
  }
  let product = 1;
  let largest = 0;
  for (const count of byOrigin.values()) {
    product = Math.min(1e300, product * count);
    largest = Math.max(largest, count);
  }
  return Math.min(rows, Math.max(distinctAfterDrawing(product, rows), largest));
}
