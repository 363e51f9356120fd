/** The choices that are made by cost: join order, build sides, early aggregation, and whether to sort. */

import { update } from '../plan/immutable.ts';
import type { Aggregate, Join, Relation, Sort } from '../plan/relation.ts';
import { mapInputs, withInputs } from '../plan/traverse.ts';
import { assemble } from './joins/assemble.ts';
import type { Candidate } from './joins/candidate.ts';
import { CostModel, sortCost } from './joins/cost.ts';
import { earlyAggregations, mayAggregateEarly } from './joins/early-aggregation.ts';
import { JoinGraph, type Vertex } from './joins/graph.ts';
import { shrinkRegion } from './joins/large-regions.ts';
import { Memo } from './joins/memo.ts';
import { isReorderable, type Region, regionOf } from './joins/region.ts';
import { Estimator } from './metadata/estimator.ts';
import { type Ordering, orderingBelow, provides, satisfies } from './metadata/ordering.ts';
import { mergeProjects } from './rules/merge-projects.ts';

export const CHOICES = ['order-joins', 'aggregate-early', 'remove-sorts'] as const;

/** A sort that the consumer will add, as an enforcer, if the rows do not come in its order. */
interface Wish {
  readonly ordering: Ordering;
  readonly limit?: number;
}

/** Early aggregation must promise this share of the cost or less, since it rests on estimated group counts. */
const EARLY_AGGREGATION_MARGIN = 0.8;

export class Planner {
  private readonly costs: CostModel;

  constructor(
    plan: Relation,
    private readonly disabled: ReadonlySet<string>,
  ) {
    this.costs = new CostModel(new Estimator(plan));
  }

  plan(node: Relation, wish?: Wish): Relation {
    if (this.isRegion(node)) return this.planRegion(this.regionOf(node), wish);
    switch (node.kind) {
      case 'sort':
        return this.planSort(node);
      case 'project': {
        const ordering = wish && orderingBelow(node, wish.ordering);
        const planned = update(node, { input: this.plan(node.input, ordering && { ...wish, ordering }) });
        const isStacked = planned.input.kind === 'project' && node.input.kind !== 'project';
        return (isStacked && mergeProjects.apply(planned)) || planned;
      }
      case 'aggregate':
        return this.planAggregate(node);
      case 'join':
        return this.chooseBuildSide(withInputs(node, this.plan(node.left), this.plan(node.right)));
      default:
        return mapInputs(node, (input) => this.plan(input));
    }
  }

  private makes(choice: (typeof CHOICES)[number]): boolean {
    return !this.disabled.has(choice);
  }

  private isRegion(node: Relation): boolean {
    return isReorderable(node) && this.makes('order-joins');
  }

  private regionOf(node: Relation): Region {
    const region = regionOf(node, (leaf) => this.plan(leaf));
    return shrinkRegion(region, this.costs.estimator, (part) => this.planRegion(part));
  }

  private planSort(node: Sort): Relation {
    if (!this.makes('remove-sorts')) return update(node, { input: this.plan(node.input) });
    const input = this.plan(node.input, { ordering: node.keys, limit: node.limit });
    if (!satisfies(input, node.keys)) return update(node, { input });
    return node.limit === undefined ? input : { kind: 'limit', input, offset: 0, count: node.limit };
  }

  private chooseBuildSide(join: Join): Join {
    const { estimator } = this.costs;
    return this.makes('order-joins') && estimator.rows(join.left) < estimator.rows(join.right)
      ? { ...join, build: 'left' }
      : join;
  }

  private planRegion(region: Region, wish?: Wish): Relation {
    const graph = new JoinGraph(region, this.costs);
    const isOrdered = ({ relation }: Vertex): boolean => wish !== undefined && provides(relation, wish.ordering);
    const { cheapest, ordered, rows } = new Memo(graph, isOrdered).best;
    const isSortDearer = ordered && ordered.cost < cheapest.cost + sortCost(rows, wish?.limit);
    return isSortDearer ? this.assemble(graph, ordered, true) : this.assemble(graph, cheapest);
  }

  private assemble(graph: JoinGraph, candidate: Candidate, keepsOrder = false): Relation {
    const relation = assemble(graph, candidate, keepsOrder);
    this.costs.record(relation, candidate.cost);
    return relation;
  }

  private planAggregate(node: Aggregate): Relation {
    if (!this.isRegion(node.input)) return update(node, { input: this.plan(node.input) });
    const graph = new JoinGraph(this.regionOf(node.input), this.costs);
    const memo = new Memo(graph, () => false);
    const plain: Aggregate = { ...node, input: this.assemble(graph, memo.best.cheapest) };
    if (!this.makes('aggregate-early') || !mayAggregateEarly(node, graph)) return plain;
    let best: Relation = plain;
    let limit = this.costs.cost(plain) * EARLY_AGGREGATION_MARGIN;
    const planOf = (mask: number): Relation | undefined => {
      const candidate = memo.find(mask);
      return candidate && candidate.cost < limit ? this.assemble(graph, candidate) : undefined;
    };
    for (const { region, finish } of earlyAggregations(node, graph, this.costs.estimator, planOf)) {
      const alternative = finish(this.planRegion(region));
      if (this.costs.cost(alternative) < limit) [best, limit] = [alternative, this.costs.cost(alternative)];
    }
    return best;
  }
}
