/** A region with all that the search needs worked out beforehand. A set of leaves is a mask of bits. */
import { required } from '../../errors.ts';
import { digest } from '../../plan/digest.ts';
import { type Expression, operandsOf } from '../../plan/expression.ts';
import { asEquality, splitJoinCondition } from '../../plan/join-keys.ts';
import type { Relation } from '../../plan/relation.ts';
import { outputColumns } from '../../plan/traverse.ts';
import { type JoinShares, joinShares } from '../metadata/join-shares.ts';
import { type Profile, type Profiles, profileOf, unknownProfile } from '../metadata/profile.ts';
import { selectivity } from '../metadata/selectivity.ts';
import { type CostModel, reachesScan, widthOf } from './cost.ts';
import { columnOwners, type Leaf, type Region } from './region.ts';

/** Masks are 32-bit integers. */
export const MAX_LEAVES = 30;

/** One side of an equality, over one leaf. */
export interface Term {
  readonly expression: Expression;
  readonly mask: number;
  readonly leafRows: number;
  readonly profile: Profile;
  readonly takesJoinFilter: boolean;
}

/** Terms that are all equal in the result. Any two of them make a join key. */
export interface EquivalenceClass {
  readonly terms: readonly Term[];
  readonly mask: number;
}

/** A condition that is in no equivalence class. */
export interface Predicate {
  readonly expression: Expression;
  readonly mask: number;
  readonly selectivity: number;
  /** For an equality, the leaves of its two sides. */
  readonly sides?: readonly [number, number];
}

export interface Vertex extends Leaf {
  readonly mask: number;
  readonly rows: number;
  readonly width: number;
  readonly cost: number;
  readonly attached?: {
    readonly needs: number;
    readonly shares: JoinShares;
    readonly hasKeys: boolean;
    /** For each key, its right term with the terms that equal its left. */
    readonly keys: readonly EquivalenceClass[];
  };
}

function termKey(expression: Expression): number | string {
  return expression.kind === 'column' ? expression.column.id : digest(expression);
}

function classOf(terms: readonly Term[]): EquivalenceClass {
  return { terms, mask: terms.reduce((mask, term) => mask | term.mask, 0) };
}

export function isSingle(mask: number): boolean {
  return mask !== 0 && (mask & (mask - 1)) === 0;
}

export function positionOf(bit: number): number {
  return 31 - Math.clz32(bit);
}

export class JoinGraph {
  readonly all: number;
  /** The leaves that have an attachment. */
  readonly optional: number;
  readonly vertices: readonly Vertex[];
  readonly classes: readonly EquivalenceClass[];
  readonly predicates: Predicate[] = [];
  private readonly owners: ReadonlyMap<number, number>;
  private readonly termGroups = new Map<number | string, Term[]>();
  private readonly profiles: Profiles;

  constructor(
    readonly region: Region,
    private readonly costs: CostModel,
  ) {
    const { leaves, conditions } = region;
    this.all = 2 ** leaves.length - 1;
    this.optional = leaves.reduce((mask, leaf, index) => (leaf.attachment ? mask | (1 << index) : mask), 0);
    this.owners = columnOwners(leaves);
    this.profiles = (id) => {
      const { relation, attachment } = leaves[required(this.owners.get(id), 'leaf')];
      return id === attachment?.mark?.id ? undefined : costs.estimator.column(relation, id);
    };
    for (const condition of conditions) this.addCondition(condition);
    this.classes = [...new Set(this.termGroups.values())].map(classOf);
    this.vertices = leaves.map((leaf, index) => this.vertexOf(leaf, 1 << index));
  }

  maskOf(expression: Expression): number {
    if (expression.kind === 'column') return 1 << required(this.owners.get(expression.column.id), 'leaf');
    return operandsOf(expression).reduce((mask, operand) => mask | this.maskOf(operand), 0);
  }

  private addCondition(expression: Expression): void {
    const equality = asEquality(expression);
    const sides = equality && ([this.maskOf(equality.left), this.maskOf(equality.right)] as const);
    const mask = sides ? sides[0] | sides[1] : this.maskOf(expression);
    if (sides?.every(isSingle) && !isSingle(mask) && !(mask & this.optional) && equality && !equality.nullsEqual) {
      this.equate(equality.left, equality.right);
      return;
    }
    // The padding of an outer join is not in its leaf's statistics.
    const profiles = mask & this.optional && !sides ? () => undefined : this.profiles;
    this.predicates.push({ expression, mask: mask || this.all, selectivity: selectivity(expression, profiles), sides });
  }

  private equate(left: Expression, right: Expression): void {
    const first = this.termsEqualTo(left);
    const second = this.termsEqualTo(right);
    if (first === second) return;
    const merged = first.concat(second);
    for (const { expression } of merged) this.termGroups.set(termKey(expression), merged);
  }

  private termsEqualTo(expression: Expression): Term[] {
    const known = this.termGroups.get(termKey(expression));
    if (known) return known;
    const mask = this.maskOf(expression);
    const { relation } = this.region.leaves[positionOf(mask)];
    const leafRows = this.costs.estimator.rows(relation);
    const profile = profileOf(expression, this.profiles) ?? unknownProfile(relation, leafRows);
    return [{ expression, mask, leafRows, profile, takesJoinFilter: reachesScan(relation, expression) }];
  }

  private vertexOf({ relation, attachment }: Leaf, mask: number): Vertex {
    const rows = this.costs.estimator.rows(relation);
    const attached = attachment && this.attach(relation, attachment.condition, mask);
    const width = widthOf(outputColumns(relation));
    return { relation, attachment, attached, mask, rows, width, cost: this.costs.cost(relation) };
  }

  private attach(right: Relation, condition: Expression, mask: number): Vertex['attached'] {
    const { keys, residual } = splitJoinCondition({ right, condition });
    return {
      needs: this.maskOf(condition) & ~mask,
      shares: joinShares({ keys, residual }, this.costs.estimator.rows(right), this.profiles),
      hasKeys: keys.length > 0,
      keys: keys
        .filter(({ left, nullsEqual }) => !nullsEqual && isSingle(this.maskOf(left)))
        .map(({ left, right }) => classOf([...this.termsEqualTo(left), ...this.termsEqualTo(right)])),
    };
  }
}
