/** A region with more leaves than a mask has bits is planned a connected part at a time. */
import type { Expression } from '../../plan/expression.ts';
import type { Relation } from '../../plan/relation.ts';
import { referencedColumns } from '../../plan/traverse.ts';
import type { Estimator } from '../metadata/estimator.ts';
import { MAX_LEAVES } from './graph.ts';
import { columnOwners, type Region } from './region.ts';

/** Replaces parts of a region by their plans until it is small enough. */
export function shrinkRegion(region: Region, estimator: Estimator, planPart: (part: Region) => Relation): Region {
  if (region.leaves.length <= MAX_LEAVES) return region;
  const owners = columnOwners(region.leaves);
  const leavesOf = (expression: Expression): number[] =>
    [...referencedColumns(expression)].map((id) => owners.get(id) ?? -1);
  const edges = region.conditions.map(leavesOf);
  const needs = region.leaves.map(({ attachment }, index) =>
    attachment ? leavesOf(attachment.condition).filter((leaf) => leaf !== index) : undefined,
  );
  const chosen = growPart(
    region.leaves.map(({ relation }) => estimator.rows(relation)),
    edges,
    needs,
  );
  const part = (inside: boolean): Region => ({
    leaves: region.leaves.filter((_, index) => chosen.has(index) === inside),
    conditions: region.conditions.filter((_, index) => edges[index].every((leaf) => chosen.has(leaf)) === inside),
  });
  const { leaves, conditions } = part(false);
  return shrinkRegion({ leaves: [{ relation: planPart(part(true)) }, ...leaves], conditions }, estimator, planPart);
}

/** Starts at the smallest leaf and keeps adding the smallest that is connected, or else the smallest of all. */
function growPart(
  rows: readonly number[],
  edges: readonly (readonly number[])[],
  needs: readonly (readonly number[] | undefined)[],
): Set<number> {
  const bySize = [...rows.keys()].sort((a, b) => rows[a] - rows[b]);
  const chosen = new Set<number>();
  const adjacent = new Set<number>();
  while (chosen.size < MAX_LEAVES) {
    const open = bySize.filter(
      (leaf) =>
        !chosen.has(leaf) && (!needs[leaf] || (chosen.size > 0 && needs[leaf].every((other) => chosen.has(other)))),
    );
    const next = open.find((leaf) => adjacent.has(leaf) || needs[leaf]) ?? open[0];
    chosen.add(next);
    for (const edge of edges) if (edge.includes(next)) for (const leaf of edge) adjacent.add(leaf);
  }
  return chosen;
}
