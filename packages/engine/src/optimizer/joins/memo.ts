/** The search for the cheapest join order: greedy first, then exhaustive if the query is costly enough to repay it. */
import { required } from '../../errors.ts';
import { clampRows } from '../metadata/estimator.ts';

import { attachedOf, type Candidate, joinCandidate, leafCandidate, linkOf, rowsOf } from './candidate.ts';
import { isSingle, type JoinGraph, type Vertex } from './graph.ts';

/** All the plans that join the same leaves. Each subset, one for a trait, keeps only its cheapest member. */
export interface PlanSet {
  readonly rows: number;
  /** In any order. */
  cheapest: Candidate;
  /** In the order that the consumer wants. */
  ordered?: Candidate;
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
      this.sets.set(vertex.mask, { rows: vertex.rows, cheapest: leaf, ordered: isOrdered(vertex) ? leaf : undefined });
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
    let pending = this.graph.vertices.map(({ mask }) => mask);
    let pairs = pending.flatMap((mask, index) => this.pairsWith(mask, pending.slice(0, index)));
    while (pending.length > 1) {
      const { left, right } = pairs.reduce((best, pair) =>
        (pair.isConnected === best.isConnected ? pair.rows < best.rows : pair.isConnected) ? pair : best,
      );
      this.consider(left, right, true);
      const joined = left | right;
      pending = pending.filter((mask) => !(mask & joined));
      pairs = [...pairs.filter((pair) => !((pair.left | pair.right) & joined)), ...this.pairsWith(joined, pending)];
      pending.push(joined);
    }
  }

  private pairsWith(
    mask: number,
    others: readonly number[],
  ): { left: number; right: number; rows: number; isConnected: boolean }[] {
    return others.flatMap((other) => {
      const [left, right] = this.orient(other, mask);
      const link = linkOf(this.graph, left, right);
      if (!link) return [];
      const [first, second] = [left, right].map((side) => required(this.find(side), 'plan'));
      return [{ left, right, rows: rowsOf(this.graph, link, first, second), isConnected: link.isConnected }];
    });
  }

  /** Dynamic programming over every split of every set into two that have plans. Smaller masks come first. */
  private searchExhaustively(): void {
    const planned = new Uint8Array(this.graph.all + 1);
    for (let mask = 1; mask <= this.graph.all; mask++) {
      const allowsCrossProduct = this.sets.has(mask);
      const rest = mask & (mask - 1);
      for (let part = rest; part > 0; part = (part - 1) & rest) {
        if (planned[part] && planned[mask ^ part]) this.consider(...this.orient(mask ^ part, part), allowsCrossProduct);
      }
      planned[mask] = Number(isSingle(mask) || this.sets.has(mask));
    }
  }

  private orient(first: number, second: number): [left: number, right: number] {
    return attachedOf(this.graph, first) ? [second, first] : [first, second];
  }

  /** Offers the joins of two sets, with either as the build side, to the set of their union. */
  private consider(leftMask: number, rightMask: number, allowsCrossProduct: boolean): void {
    const link = linkOf(this.graph, leftMask, rightMask);
    if (!link || !(link.isConnected || allowsCrossProduct)) return;
    const [left, right] = [leftMask, rightMask].map((mask) => required(this.sets.get(mask), 'plan set'));
    let set = this.sets.get(leftMask | rightMask);
    const rows = set?.rows ?? clampRows(rowsOf(this.graph, link, left.cheapest, right.cheapest));
    for (const build of ['right', 'left'] as const) {
      const held = build === 'left' ? left : right;
      if (!set || held.cheapest.cost < set.cheapest.cost) {
        const candidate = joinCandidate(link, left.cheapest, right.cheapest, build, rows);
        set ??= { rows, cheapest: candidate };
        if (candidate.cost < set.cheapest.cost) set.cheapest = candidate;
      }
      const [first, second] = build === 'right' ? [left.ordered, right.cheapest] : [left.cheapest, right.ordered];
      const streams = held.rows <= MAX_UNSPILLED_ROWS && (build === 'right' || link.type === 'inner');
      if (!streams || !first || !second) continue;
      const candidate = joinCandidate(link, first, second, build, rows);
      if (candidate.cost < (set.ordered?.cost ?? Infinity)) set.ordered = candidate;
    }
    if (set) this.sets.set(leftMask | rightMask, set);
  }
}
