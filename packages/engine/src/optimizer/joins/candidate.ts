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
  readonly cost: number;
  readonly mask: number;
}

export interface Candidate {
  readonly mask: number;
  readonly rows: number;
  readonly width: number;
  readonly cost: number;
  readonly charges: readonly Charge[];
  /** Absent for a leaf. */
  readonly join: { readonly left: Candidate; readonly right: Candidate; readonly build: 'left' | 'right' } | undefined;
}

/** How two sets of leaves join. */
export interface Link {
  readonly type: JoinType;
  readonly keys: readonly EquivalenceClass[];
  readonly hasKeys: boolean;
}

/** The executor drops a join filter that keeps more than this share. */
const USEFUL_SHARE = 0.85;

export function leafCandidate({ mask, rows, width, cost }: Vertex): Candidate {
  return { mask, rows, width, cost, charges: [{ cost, mask }], join: undefined };
}

/** The attachment of a set that is one optional leaf. */
export function attachedOf(graph: JoinGraph, mask: number): Vertex | undefined {
  return mask & graph.optional && isSingle(mask) ? graph.vertices[positionOf(mask)] : undefined;
}

/** Whether a predicate is tested where these two sets join: the first join that has its columns. */
export function appliesAt({ mask }: Predicate, left: number, right: number): boolean {
  if (mask & ~(left | right)) return false;
  return (isSingle(left) || (mask & ~left) !== 0) && (isSingle(right) || (mask & ~right) !== 0);
}

/** Undefined if the sets cannot join with `left` on the left, or only as a cross product that is not allowed. */
export function linkOf(graph: JoinGraph, left: number, right: number, allowsCrossProduct: boolean): Link | undefined {
  if (attachedOf(graph, left)) return undefined;
  const vertex = attachedOf(graph, right);
  if (vertex?.attached && vertex.attachment) {
    const { needs, keys, hasKeys } = vertex.attached;
    return needs & ~left ? undefined : { type: vertex.attachment.type, keys, hasKeys };
  }
  const { classes, predicates } = graph;
  const keys: EquivalenceClass[] = [];
  for (let index = 0; index < classes.length; index++)
    if (classes[index].mask & left && classes[index].mask & right) keys.push(classes[index]);
  let hasKeys = keys.length > 0;
  let isAllowed = hasKeys || allowsCrossProduct;
  for (let index = 0; index < predicates.length; index++) {
    if (!appliesAt(predicates[index], left, right)) continue;
    isAllowed = true;
    const [first, second] = predicates[index].sides ?? [0, 0];
    if (first && second) hasKeys ||= !(first & left || second & right) || !(first & right || second & left);
  }
  return isAllowed ? { type: 'inner', keys, hasKeys } : undefined;
}

function leastDomain(terms: readonly Term[], side: number): number {
  let domain = Infinity;
  for (let index = 0; index < terms.length; index++)
    if (terms[index].mask & side) domain = Math.min(domain, terms[index].profile.domain);
  return domain;
}

/** The larger of the two sides' domains: one pair of rows in that many agrees on the key. */
function divisorOf({ terms }: EquivalenceClass, left: number, right: number): number {
  return Math.max(1, leastDomain(terms, left), leastDomain(terms, right));
}

/** Like `keyDivisor`, for the two leaves that share the most selective set of keys. */
function combinedDivisor(keys: readonly EquivalenceClass[], left: number, right: number): number {
  if (keys.length === 1) return divisorOf(keys[0], left, right);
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
  const reached = key.terms.filter((term) => term.takesJoinFilter && term.mask & probe.mask);
  const share = reached.length > 0 ? passingShare(key, build, probe) : 1;
  if (share > USEFUL_SHARE) return;
  const thinned = reached.reduce((mask, term) => mask | term.mask, 0);
  for (let index = 0; index < charges.length; index++) {
    const { cost, mask } = charges[index];
    if (mask & thinned) charges[index] = { cost: cost * share, mask: mask | build.mask };
  }
  // The first filter on a scan sees all its rows, so that part is the same in every plan.
  for (const { mask, leafRows } of reached) charges.push({ cost: leafRows * COST.joinFilter * Math.sqrt(share), mask });
}

function tableCost({ rows, width }: Candidate): number {
  return rows * (COST.build * missFactor(rows) + width);
}

/** What a join with this build side and this many result rows costs, however cheap its probe side is. */
export function leastCost(build: Candidate, rows: number): number {
  return build.cost + tableCost(build) + rows * COST.output;
}

export function joinCandidate(
  link: Link,
  left: Candidate,
  right: Candidate,
  side: 'left' | 'right',
  rows: number,
): Candidate {
  const build = side === 'left' ? left : right;
  const probe = side === 'left' ? right : left;
  const mask = left.mask | right.mask;
  const own = probe.charges.slice();
  const lookup = link.hasKeys ? COST.probe * missFactor(build.rows) : build.rows * COST.pair;
  own.push({ cost: probe.rows * lookup, mask: probe.mask });
  const dropsUnmatched = side === 'left' || link.type === 'inner' || link.type === 'semi';
  if (dropsUnmatched) for (const key of link.keys) applyJoinFilter(own, key, build, probe);
  const charges = own.concat(build.charges);
  charges.push({ cost: tableCost(build), mask: build.mask }, { cost: rows * COST.output, mask });
  let cost = 0;
  for (let index = 0; index < charges.length; index++) cost += charges[index].cost;
  const width = left.width + (link.type === 'inner' || link.type === 'left' ? right.width : 0);
  return { mask, rows, width, cost, charges, join: { left, right, build: side } };
}
