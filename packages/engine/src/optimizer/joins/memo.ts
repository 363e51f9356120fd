/** The search for the cheapest join order: greedy first, then exhaustive if the query is costly enough to repay it. */
import { required } from '../../errors.ts';
import { clampRows } from '../metadata/estimator.ts';
import {
  attachedOf,
  type Candidate,
  joinCandidate,
  type Link,
  leafCandidate,
  leastCost,
  linkOf,
  rowsOf,
} from './candidate.ts';
import type { JoinGraph, Vertex } from './graph.ts';

/** All the plans that join the same leaves. Each subset, one for a trait, keeps only its cheapest member. */
export interface PlanSet {
  readonly mask: number;
  readonly rows: number;
  /** In any order. */
  cheapest: Candidate;
  /** In the order that the consumer wants. */
  ordered: Candidate | undefined;
}

/** Two sets that can be joined. */
interface Pair {
  readonly left: PlanSet;
  readonly right: PlanSet;
  readonly link: Link;
  readonly rows: number;
}

/** A join keeps its probe side's order only if it does not spill, so its table must be small. */
const MAX_UNSPILLED_ROWS = 50_000;
const MAX_EXHAUSTIVE_LEAVES = 12;
/** The exhaustive search looks at 3^n splits. It runs if the greedy plan costs more than this many ns for each. */
const WORTH_PER_SPLIT = 300;

export class Memo {
  private readonly sets = new Map<number, PlanSet>();

  /** `isOrdered` tells the leaves whose rows come in the wanted order. */
  constructor(
    private readonly graph: JoinGraph,
    isOrdered: (vertex: Vertex) => boolean,
  ) {
    for (const vertex of graph.vertices) {
      const leaf = leafCandidate(vertex);
      this.sets.set(vertex.mask, {
        mask: vertex.mask,
        rows: vertex.rows,
        cheapest: leaf,
        ordered: isOrdered(vertex) ? leaf : undefined,
      });
    }
    this.searchGreedily();
    const { length } = graph.vertices;
    const isWorthwhile = this.best.cheapest.cost > WORTH_PER_SPLIT * 3 ** length;
    if (length > 2 && length <= MAX_EXHAUSTIVE_LEAVES && isWorthwhile) this.searchExhaustively();
  }

  get best(): PlanSet {
    return required(this.sets.get(this.graph.all), 'plan for all leaves');
  }

  /** The cheapest plan that was found for these leaves, if any was. */
  find(mask: number): Candidate | undefined {
    return this.sets.get(mask)?.cheapest;
  }

  /** Joins the two sets with the smallest result, again and again. A cross product is the last resort. */
  private searchGreedily(): void {
    let pending = [...this.sets.values()];
    let pairs = this.pairsAmong(pending, false);
    while (pending.length > 1) {
      const offered = pairs.length > 0 ? pairs : this.pairsAmong(pending, true);
      const joined = this.consider(offered.reduce((best, pair) => (pair.rows < best.rows ? pair : best)));
      pending = pending.filter(({ mask }) => !(mask & joined.mask));
      pairs = pairs.filter(({ left, right }) => !((left.mask | right.mask) & joined.mask));
      for (const other of pending) {
        const pair = this.pairOf(other, joined, false);
        if (pair) pairs.push(pair);
      }
      pending.push(joined);
    }
  }

  private pairsAmong(sets: readonly PlanSet[], allowsCrossProduct: boolean): Pair[] {
    const pairs: Pair[] = [];
    for (let second = 1; second < sets.length; second++) {
      for (let first = 0; first < second; first++) {
        const pair = this.pairOf(sets[first], sets[second], allowsCrossProduct);
        if (pair) pairs.push(pair);
      }
    }
    return pairs;
  }

  /** Dynamic programming over every split of every set into two that have plans. Smaller masks come first. */
  private searchExhaustively(): void {
    const planned: (PlanSet | undefined)[] = [undefined];
    for (let mask = 1; mask <= this.graph.all; mask++) {
      let set = this.sets.get(mask);
      const allowsCrossProduct = set !== undefined;
      const rest = mask & (mask - 1);
      for (let part = rest; part > 0; part = (part - 1) & rest) {
        const first = planned[mask ^ part];
        const second = planned[part];
        const pair = first && second && this.pairOf(first, second, allowsCrossProduct, set?.rows);
        if (pair) set = this.consider(pair);
      }
      planned.push(set);
    }
  }

  /** An optional leaf goes on the right. The rows of the result are estimated unless they are `known`. */
  private pairOf(first: PlanSet, second: PlanSet, allowsCrossProduct: boolean, known?: number): Pair | undefined {
    const left = attachedOf(this.graph, first.mask) ? second : first;
    const right = left === first ? second : first;
    const link = linkOf(this.graph, left.mask, right.mask, allowsCrossProduct);
    return link && { left, right, link, rows: known ?? rowsOf(this.graph, link, left.cheapest, right.cheapest) };
  }

  /** Offers the joins of two sets, with either as the build side, to the set of their union. */
  private consider({ left, right, link, rows: estimate }: Pair): PlanSet {
    const mask = left.mask | right.mask;
    const rows = clampRows(estimate);
    const known = this.sets.get(mask);
    const set = known ?? {
      mask,
      rows,
      cheapest: joinCandidate(link, left.cheapest, right.cheapest, 'right', rows),
      ordered: undefined,
    };
    if (!known) this.sets.set(mask, set);
    else set.cheapest = cheaper(set.cheapest, link, left.cheapest, right.cheapest, 'right', rows);
    set.cheapest = cheaper(set.cheapest, link, left.cheapest, right.cheapest, 'left', rows);
    if (left.ordered && right.rows <= MAX_UNSPILLED_ROWS)
      set.ordered = cheaper(set.ordered, link, left.ordered, right.cheapest, 'right', rows);
    if (right.ordered && left.rows <= MAX_UNSPILLED_ROWS && link.type === 'inner')
      set.ordered = cheaper(set.ordered, link, left.cheapest, right.ordered, 'left', rows);
    return set;
  }
}

/** The join of two candidates, unless the best plan so far costs no more. */
function cheaper(
  best: Candidate | undefined,
  link: Link,
  left: Candidate,
  right: Candidate,
  build: 'left' | 'right',
  rows: number,
): Candidate {
  if (best && leastCost(build === 'left' ? left : right, rows) >= best.cost) return best;
  const candidate = joinCandidate(link, left, right, build, rows);
  return best && best.cost <= candidate.cost ? best : candidate;
}
