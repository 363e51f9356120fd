import { allOf, and } from '../../plan/builder.ts';
import type { Relation } from '../../plan/relation.ts';
import { conjuncts, keepsRightColumns, mapInputs, outputIds } from '../../plan/traverse.ts';
import { impliedCondition } from '../implied.ts';
import type { Pass } from '../rule.ts';
import { MATCHED_SIDES } from './push-join-filters.ts';

/** From `(a.x = 1 AND b.y = 2) OR (a.x = 3 AND b.y = 4)` in a join follow `a.x IN (1, 3)` and `b.y IN (2, 4)`. */
export const deriveTableFilters: Pass = {
  name: 'derive-table-filters',
  apply: derive,
};

function derive(original: Relation): Relation {
  const node = mapInputs(original, derive);
  if (node.kind !== 'join') return node;
  const alternatives = conjuncts(node.condition).filter((part) => part.kind === 'or');
  if (alternatives.length === 0) return node;
  const tables = MATCHED_SIDES[node.type].flatMap((side) => tablesOf(node[side]));
  const derived = tables.map((table) => impliedCondition(allOf(alternatives), outputIds(table)));
  return { ...node, condition: and(node.condition, allOf(derived)) };
}

function tablesOf(node: Relation): Relation[] {
  if (node.kind !== 'join') return [node];
  return keepsRightColumns(node) ? [...tablesOf(node.left), ...tablesOf(node.right)] : tablesOf(node.left);
}
