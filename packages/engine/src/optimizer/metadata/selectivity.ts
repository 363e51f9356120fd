/** The share of rows that a condition keeps: from statistics where there are any, and else from fixed guesses. */
import { asComparison, type Compared } from '../../plan/calls.ts';
import { digest } from '../../plan/digest.ts';
import type { Call, Expression } from '../../plan/expression.ts';
import { conjuncts } from '../../plan/traverse.ts';
import { typeBounds } from '../../types/bounds.ts';
import { comparator } from '../../types/order.ts';
import type { SqlType } from '../../types/type.ts';
import type { Value } from '../../types/value.ts';
import { type Profile, type Profiles, profileOf } from './profile.ts';

const GUESS = { equality: 0.15, comparison: 0.5, isNull: 0.1, other: 0.25 };
/** Each fixed character of a LIKE pattern is taken to keep this share, down to a floor. */
const PATTERN = { perCharacter: 0.6, floor: 0.02 };

export function selectivity(condition: Expression, profiles: Profiles): number {
  switch (condition.kind) {
    case 'literal':
      return Number(condition.value === true);
    case 'and':
      return conjunctionSelectivity(conjuncts(condition), profiles);
    case 'or':
      return 1 - condition.operands.reduce((rest, operand) => rest * (1 - selectivity(operand, profiles)), 1);
    case 'not':
      return 1 - selectivity(condition.operands[0], profiles);
    case 'isNull': {
      const profile = profileOf(condition.operands[0], profiles);
      return profile && !profile.guessed ? profile.nullShare : GUESS.isNull;
    }
    case 'notDistinct':
      return equalitySelectivity(condition.operands[0], condition.operands[1], profiles);
    case 'in':
      return listSelectivity(condition.operands[0], condition.operands.slice(1), profiles);
    case 'call':
      return callSelectivity(condition, profiles);
    default:
      return condition.kind === 'column' ? GUESS.comparison : GUESS.other;
  }
}

function callSelectivity(call: Call, profiles: Profiles): number {
  const compared = asComparison(call);
  if (!compared) return patternSelectivity(call, profiles) ?? GUESS.other;
  const { comparison, left, right } = compared;
  if (comparison === 'eq') return equalitySelectivity(left, right, profiles);
  if (comparison === 'ne') return 1 - equalitySelectivity(left, right, profiles);
  return rangeSelectivity([compared], profiles);
}

function patternSelectivity({ function: { name }, operands }: Call, profiles: Profiles): number | undefined {
  const [text, pattern] = operands;
  const profile = (name === 'like' || name === 'ilike') && profileOf(text, profiles);
  if (!profile || pattern.kind !== 'literal') return undefined;
  const characters = String(pattern.value).replace(/[%_]/g, '').length;
  return Math.max(PATTERN.perCharacter ** characters, PATTERN.floor, 1 / Math.max(1, profile.domain));
}

function listSelectivity(value: Expression, items: readonly Expression[], profiles: Profiles): number {
  const profile = profileOf(value, profiles);
  if (!profile || profile.guessed) return Math.min(GUESS.comparison, items.length * GUESS.equality);
  return Math.min(
    1,
    items.reduce((share, item) => share + valueShare(profile, item), 0),
  );
}

function equalitySelectivity(left: Expression, right: Expression, profiles: Profiles): number {
  if (right.kind === 'literal') return listSelectivity(left, [right], profiles);
  const first = profileOf(left, profiles);
  const second = profileOf(right, profiles);
  if (!first && !second) return GUESS.equality;
  const present = (1 - (first?.nullShare ?? 0)) * (1 - (second?.nullShare ?? 0));
  return present / Math.max(1, first?.domain ?? 1, second?.domain ?? 1);
}

/** A value that fills whole buckets of the histogram is commoner than the rest. */
function valueShare({ histogram, domain, nullShare }: Profile, item: Expression): number {
  const even = 1 / Math.max(1, domain);
  if (!histogram || item.kind !== 'literal' || item.value === null) return (1 - nullShare) * even;
  const order = comparator(item.type);
  const filled = histogram.filter((bound, index) => index > 0 && order(bound, histogram[index - 1]) === 0);
  const own = filled.filter((bound) => order(bound, item.value) === 0).length;
  const buckets = histogram.length - 1;
  const share = own > 0 ? (own + 1) / (buckets + 1) : (even * Math.max(1, buckets - filled.length)) / buckets;
  return (1 - nullShare) * share;
}

/** Bounds on one value are far from independent, so they are judged together. */
function conjunctionSelectivity(parts: readonly Expression[], profiles: Profiles): number {
  const ranges = new Map<string, Compared[]>();
  let share = 1;
  for (const part of parts) {
    const bound = asBound(part);
    const others = bound && ranges.get(digest(bound.left));
    if (others) others.push(bound);
    else if (bound) ranges.set(digest(bound.left), [bound]);
    else share *= selectivity(part, profiles);
  }
  for (const bounds of ranges.values()) share *= rangeSelectivity(bounds, profiles);
  return share;
}

/** Reads a condition as `value < literal` or the like. */
function asBound(condition: Expression): Compared | undefined {
  const compared = asComparison(condition);
  const isBound = compared?.right.kind === 'literal' && compared.comparison !== 'eq' && compared.comparison !== 'ne';
  return isBound ? compared : undefined;
}

function rangeSelectivity(bounds: readonly Compared[], profiles: Profiles): number {
  const profile = profileOf(bounds[0].left, profiles);
  let low = 0;
  let high = 1;
  for (const { comparison, right } of bounds) {
    const inclusive = comparison === 'le' || comparison === 'gt';
    const share =
      profile && right.kind === 'literal' ? shareBelow(profile, right.value, right.type, inclusive) : undefined;
    if (share === undefined) return GUESS.comparison ** bounds.length;
    if (comparison === 'lt' || comparison === 'le') high = Math.min(high, share);
    else low = Math.max(low, share);
  }
  return (1 - (profile?.nullShare ?? 0)) * Math.max(high - low, 0.5 / Math.max(1, profile?.domain ?? 1));
}

function positionOf(value: Value): number {
  return typeof value === 'number' || typeof value === 'bigint' ? Number(value) : Number.NaN;
}

/** The share of values below a limit. A range is a histogram of one bucket; within a bucket values lie evenly. */
function shareBelow(profile: Profile, limit: Value, type: SqlType, inclusive: boolean): number | undefined {
  const bounds = profile.histogram ?? profile.range;
  if (!bounds || limit === null) return undefined;
  const order = comparator(type);
  const above = bounds.findIndex((bound) => order(bound, limit) >= Number(inclusive));
  if (above <= 0) return above === 0 ? 0 : 1;
  const start = positionOf(bounds[above - 1]);
  const step = typeBounds(type) ? 1 : 0;
  const within = (positionOf(limit) - start + (inclusive ? step : 0)) / (positionOf(bounds[above]) - start + step);
  return (above - 1 + (Number.isFinite(within) ? within : 0.5)) / (bounds.length - 1);
}
