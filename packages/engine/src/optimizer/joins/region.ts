/** A region is a tree of joins taken apart, so that it can be put together in any order. */
import type { Expression } from '../../plan/expression.ts';
import type { Join, Relation } from '../../plan/relation.ts';
import { flatten, isVolatile, outputColumns } from '../../plan/traverse.ts';

export interface Leaf {
  readonly relation: Relation;
  /**
   * Set for the right input of a left, semi, anti or mark join. It joins in that way, as the right input, to any
   * set of leaves that has the columns which its condition uses.
   */
  readonly attachment?: Pick<Join, 'type' | 'condition' | 'mark'>;
}

/** A leaf with an attachment comes after the leaves that it needs. The conditions filter the result of all joins. */
export interface Region {
  readonly leaves: readonly Leaf[];
  readonly conditions: readonly Expression[];
}

/** A single join stays where it is: on rows that the query has dropped, it could fail. */
export function isReorderable(node: Relation): boolean {
  if (node.kind === 'filter') return isReorderable(node.input) && !isVolatile(node.condition);
  if (node.kind !== 'join' || isVolatile(node.condition)) return false;
  return node.type !== 'right' && node.type !== 'full' && node.type !== 'single';
}

/** Takes a tree of joins apart. `planLeaf` gives the final form of each leaf. */
export function regionOf(root: Relation, planLeaf: (relation: Relation) => Relation): Region {
  const leaves: Leaf[] = [];
  const conditions: Expression[] = [];
  const visit = (node: Relation): void => {
    if (node.kind === 'filter' && isReorderable(node)) {
      visit(node.input);
      flatten('and', [node.condition], conditions);
    } else if (node.kind === 'join' && isReorderable(node)) {
      const { type, left, right, condition, mark } = node;
      visit(left);
      if (type === 'inner') {
        visit(right);
        flatten('and', [condition], conditions);
      } else leaves.push({ relation: planLeaf(right), attachment: { type, condition, mark } });
    } else leaves.push({ relation: planLeaf(node) });
  };
  visit(root);
  return { leaves, conditions };
}

/** For the id of each column, the position of the leaf that brings it. */
export function columnOwners(leaves: readonly Leaf[]): Map<number, number> {
  const owners = new Map<number, number>();
  leaves.forEach(({ relation, attachment }, index) => {
    for (const { id } of outputColumns(relation)) owners.set(id, index);
    if (attachment?.mark) owners.set(attachment.mark.id, index);
  });
  return owners;
}
