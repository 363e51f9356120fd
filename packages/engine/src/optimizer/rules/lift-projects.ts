import { passThrough, project } from '../../plan/builder.ts';
import type { Join, Relation } from '../../plan/relation.ts';
import { isVolatile, outputColumns, replacementsOf, substitute } from '../../plan/traverse.ts';
import { canInline } from '../inline.ts';
import { rule } from '../rule.ts';

/** Moves a projection from between two joins to above them, so that they can be reordered together. */
export const liftProjects = rule('lift-projects', ['join'], (node) => {
  if (node.type === 'right' || node.type === 'full') return undefined;
  return lift(node, 'left') ?? (node.type === 'inner' ? lift(node, 'right') : undefined);
});

function lift(node: Join, side: 'left' | 'right'): Relation | undefined {
  const between = node[side];
  if (between.kind !== 'project') return undefined;
  const { input, projections } = between;
  if ((input.kind === 'filter' ? input.input : input).kind !== 'join') return undefined;
  const definitions = replacementsOf(projections);
  if (projections.some(({ expression }) => isVolatile(expression)) || !canInline([node.condition], definitions))
    return undefined;
  const others = outputColumns(node).filter(({ id }) => !definitions.has(id));
  const joined = { ...node, [side]: input, condition: substitute(node.condition, definitions) };
  return project(joined, [...projections, ...others.map(passThrough)]);
}
