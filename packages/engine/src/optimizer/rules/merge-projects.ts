import { isPassThrough } from '../../plan/builder.ts';
import { expressionsOf, mapExpressions, replacementsOf, substitute } from '../../plan/traverse.ts';
import { canInline } from '../inline.ts';
import { rule } from '../rule.ts';

/** Writes a projection into the projection or aggregate above it, and drops one that computes nothing. */
export const mergeProjects = rule('merge-projects', ['project', 'aggregate'], (node) => {
  const { input } = node;
  if (node.kind === 'project' && node.projections.every(isPassThrough)) return input;
  if (input.kind !== 'project') return undefined;
  const definitions = replacementsOf(input.projections);
  if (!canInline(expressionsOf(node), definitions)) return undefined;
  return mapExpressions({ ...node, input: input.input }, (expression) => substitute(expression, definitions));
});
