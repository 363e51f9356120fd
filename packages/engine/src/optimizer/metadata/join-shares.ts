import { allOf } from '../../plan/builder.ts';
import type { SplitCondition } from '../../plan/join-keys.ts';
import type { JoinType } from '../../plan/relation.ts';
import { distinctCombinations, type Profile, type Profiles, profileOf } from './profile.ts';
import { selectivity } from './selectivity.ts';

export interface JoinShares {
  /** The share of all pairs of rows that match. */
  readonly pairs: number;
  /** The share of the left rows that have a match. */
  readonly matched: number;
}

/** An anti join is hardly ever written to keep nothing, whatever the distinct counts suggest. */
const LEAST_UNMATCHED = 0.1;

interface KeyProfiles {
  readonly left: Profile | undefined;
  readonly right: Profile | undefined;
}

/**
 * One pair of rows in this many agrees on all the keys. Several keys between two tables are taken to be a foreign key
 * to the smaller, whose rows are then all the combinations that there are.
 */
function keyDivisor(keys: readonly KeyProfiles[]): number {
  const groups: { first: KeyProfiles; product: number; largest: number }[] = [];
  for (const key of keys) {
    const domain = Math.max(1, key.left?.domain ?? 1, key.right?.domain ?? 1);
    const group = groups.find(
      ({ first }) => isSameOrigin(first.left, key.left) && isSameOrigin(first.right, key.right),
    );
    if (group) Object.assign(group, { product: group.product * domain, largest: Math.max(group.largest, domain) });
    else groups.push({ first: key, product: domain, largest: domain });
  }
  return groups.reduce((divisor, { first: { left, right }, product, largest }) => {
    const smaller = Math.min(left?.origin.rows ?? Infinity, right?.origin.rows ?? Infinity);
    return divisor * Math.max(largest, Math.min(product, smaller));
  }, 1);
}

function isSameOrigin(a: Profile | undefined, b: Profile | undefined): boolean {
  return a !== undefined && a.origin.node === b?.origin.node;
}

export function joinShares({ keys, residual }: SplitCondition, rightRows: number, profiles: Profiles): JoinShares {
  const sides = keys.map(({ left, right }) => ({ left: profileOf(left, profiles), right: profileOf(right, profiles) }));
  const divisor = keyDivisor(sides);
  const rest = selectivity(allOf(residual), profiles);
  const rightKeys = Math.max(
    1,
    distinctCombinations(
      sides.map(({ right }) => right),
      rightRows,
    ),
  );
  const someRowPasses = 1 - (1 - rest) ** Math.max(1, rightRows / rightKeys);
  return { pairs: rest / divisor, matched: Math.min(1, rightKeys / divisor) * someRowPasses };
}

export function joinRows(type: JoinType, leftRows: number, rightRows: number, { pairs, matched }: JoinShares): number {
  const inner = leftRows * rightRows * pairs;
  switch (type) {
    case 'inner':
      return inner;
    case 'left':
      return Math.max(leftRows, inner + leftRows * (1 - matched));
    case 'right':
      return Math.max(rightRows, inner);
    case 'full':
      return Math.max(leftRows, rightRows, inner + leftRows * (1 - matched));
    case 'semi':
      return leftRows * matched;
    case 'anti':
      return leftRows * Math.max(LEAST_UNMATCHED, 1 - matched);
    case 'mark':
    case 'single':
      return leftRows;
  }
}
