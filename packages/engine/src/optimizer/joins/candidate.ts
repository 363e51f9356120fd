/**
 * Ways to join two sets of leaves, and their costs.
 *
 * A join sends the keys of its build side into the scans of its probe side, so what a subplan costs depends on the
 * joins above it. Its cost is therefore kept as charges, each with the leaves whose thinning would lower it.
 */
import type { JoinType } from '../../plan/relation.ts';
import { joinRows } from '../metadata/join-shares.ts';
import { distinctAfterSampling } from '../metadata/profile.ts';
import { COST, missFactor } from './cost.ts';
import {
  type EquivalenceClass,
  isSingle,
  type JoinGraph,
  type Predicate,
  positionOf,
  type Term,
  type Vertex,
} from './graph.ts';

interface Charge {
  cost: number;
  mask: number;
}

export interface Candidate {
  readonly mask: number;
  readonly rows: number;
  readonly width: number;
  readonly cost: number;
  readonly charges: readonly Charge[];
  /** Absent for a leaf. */
  readonly join?: { readonly left: Candidate; readonly right: Candidate; readonly build: 'left' | 'right' };
}

/** How two sets of leaves join. */
export interface Link {
  readonly type: JoinType;
  readonly keys: readonly EquivalenceClass[];
  readonly hasKeys: boolean;
  /** False for a cross product. */
  readonly isConnected: boolean;
}

/** The executor drops a join filter that keeps more than this share. */
const USEFUL_SHARE = 0.85;

export function leafCandidate({ mask, rows, width, cost }: Vertex): Candidate {
  return { mask, rows, width, cost, charges: [{ cost, mask }] };
}

/** The attachment of a set that is one optional leaf. */
export function attachedOf(graph: JoinGraph, mask: number): Vertex | undefined {
  return mask & graph.optional && isSingle(mask) ? graph.vertices[positionOf(mask)] : undefined;
}

/** Whether a predicate is tested where these two sets join: the first join that has its columns. */
export function appliesAt({ mask }: Predicate, left: number, right: number): boolean {
  const isDoneIn = (side: number): boolean => (mask & ~side) === 0 && !isSingle(side);
  return (mask & ~(left | right)) === 0 && !isDoneIn(left) && !isDoneIn(right);
}

/** Undefined if the sets cannot join with `left` on the left. */
export function linkOf(graph: JoinGraph, left: number, right: number): Link | undefined {
  if (attachedOf(graph, left)) return undefined;
  const { attached, attachment } = attachedOf(graph, right) ?? {};
  if (attached && attachment) {
    const { needs, keys, hasKeys } = attached;
    return needs & ~left ? undefined : { type: attachment.type, keys, hasKeys, isConnected: true };
  }
  const keys = graph.classes.filter(({ mask }) => mask & left && mask & right);
  let [hasKeys, isConnected] = [keys.length > 0, keys.length > 0];
  for (const predicate of graph.predicates) {
    if (!appliesAt(predicate, left, right)) continue;
    isConnected = true;
    const [first, second] = predicate.sides ?? [0, 0];
    if (first && second) hasKeys ||= !(first & left || second & right) || !(first & right || second & left);
  }
  return { type: 'inner', keys, hasKeys, isConnected };
}

function leastDomain(terms: readonly Term[], side: number): number {
  let domain = Infinity;
  for (const term of terms) if (term.mask & side) domain = Math.min(domain, term.profile.domain);
  return domain;
}

/** The larger of the two sides' domains: one pair of rows in that many agrees on the key. */
function divisorOf({ terms }: EquivalenceClass, left: number, right: number): number {
  return Math.max(1, leastDomain(terms, left), leastDomain(terms, right));
}

/** Like `keyDivisor`, for the two leaves that share the most selective set of keys. */
function combinedDivisor(keys: readonly EquivalenceClass[], left: number, right: number): number {
  const product = (classes: readonly EquivalenceClass[]): number =>
    classes.reduce((divisor, key) => divisor * divisorOf(key, left, right), 1);
  let excess = 1;
  for (const { terms } of keys.slice(0, -1)) {
    for (const a of terms.filter(({ mask }) => mask & left)) {
      for (const b of terms.filter(({ mask }) => mask & right)) {
        const shared = keys.filter(({ mask }) => mask & a.mask && mask & b.mask);
        const smaller = Math.min(a.profile.origin.rows, b.profile.origin.rows);
        excess = Math.max(
          excess,
          product(shared) / Math.max(smaller, ...shared.map((key) => divisorOf(key, left, right))),
        );
      }
    }
  }
  return product(keys) / excess;
}

export function rowsOf(graph: JoinGraph, link: Link, left: Candidate, right: Candidate): number {
  const shares = attachedOf(graph, right.mask)?.attached?.shares;
  let rows = shares
    ? joinRows(link.type, left.rows, right.rows, shares)
    : (left.rows * right.rows) / combinedDivisor(link.keys, left.mask, right.mask);
  for (const predicate of graph.predicates)
    if (appliesAt(predicate, left.mask, right.mask)) rows *= predicate.selectivity;
  return rows;
}

/** The share of a leaf's rows that are still represented in a candidate's result. */
function survivingShare(candidate: Candidate, leaf: number): number {
  if (!candidate.join) return 1;
  const { left, right } = candidate.join;
  const input = left.mask & leaf ? left : right;
  return survivingShare(input, leaf) * Math.min(1, candidate.rows / input.rows);
}

/** The share of the probe side's rows that pass the join filter on one key. */
function passingShare(key: EquivalenceClass, build: Candidate, probe: Candidate): number {
  let distinct = build.rows;
  for (const { mask, profile, leafRows } of key.terms) {
    if (!(mask & build.mask)) continue;
    distinct = Math.min(distinct, distinctAfterSampling(profile.distinct, leafRows, survivingShare(build, mask)));
  }
  return distinct / divisorOf(key, build.mask, probe.mask);
}

/** Lowers the charges that a join filter spares, and adds that of testing it. */
function applyJoinFilter(charges: Charge[], key: EquivalenceClass, build: Candidate, probe: Candidate): void {
  const share = passingShare(key, build, probe);
  if (share > USEFUL_SHARE) return;
  const reached = key.terms.filter((term) => term.takesJoinFilter && term.mask & probe.mask);
  const thinned = reached.reduce((mask, term) => mask | term.mask, 0);
  for (const charge of charges) {
    if (!(charge.mask & thinned)) continue;
    charge.cost *= share;
    charge.mask |= build.mask;
  }
  // The first filter on a scan sees all its rows, so that part is the same in every plan.
  for (const { mask, leafRows } of reached) charges.push({ cost: leafRows * COST.joinFilter * Math.sqrt(share), mask });
}

export function joinCandidate(
  link: Link,
  left: Candidate,
  right: Candidate,
  side: 'left' | 'right',
  rows: number,
): Candidate {
  const [build, probe] = side === 'left' ? [left, right] : [right, left];
  const mask = left.mask | right.mask;
  const misses = missFactor(build.rows);
  const charges = probe.charges.map(({ cost, mask }) => ({ cost, mask }));
  charges.push({ cost: probe.rows * (link.hasKeys ? COST.probe * misses : build.rows * COST.pair), mask: probe.mask });
  const dropsUnmatched = side === 'left' || link.type === 'inner' || link.type === 'semi';
  if (dropsUnmatched) for (const key of link.keys) applyJoinFilter(charges, key, build, probe);
  charges.push(...build.charges);
  charges.push({ cost: build.rows * (COST.build * misses + build.width), mask: build.mask });
  charges.push({ cost: rows * COST.output, mask });
  const width = left.width + (link.type === 'inner' || link.type === 'left' ? right.width : 0);
  const cost = charges.reduce((sum, charge) => sum + charge.cost, 0);
  return { mask, rows, width, cost, charges, join: { left, right, build: side } };
}
