import { isLiteral } from '../../plan/builder.ts';
import { keepsRightColumns, replacementsOf, substitute } from '../../plan/traverse.ts';
import { canInline } from '../inline.ts';
import { hasAtMostOneRow } from '../metadata/uniqueness.ts';
import { rule } from '../rule.ts';

/** A join that only asks whether there is a match cares for neither order nor repeats, and may need just one row. */
export const simplifyExistence = rule('simplify-existence', ['join'], (node) => {
  if (keepsRightColumns(node)) return undefined;
  const { right, condition } = node;
  if (right.kind === 'sort' && right.limit === undefined) return { ...node, right: right.input };
  const isDistinct = right.kind === 'aggregate' && right.keys.length > 0 && right.calls.length === 0;
  if (right.kind === 'project' || isDistinct) {
    const definitions = replacementsOf(right.kind === 'project' ? right.projections : right.keys);
    if (!canInline([condition], definitions)) return undefined;
    return { ...node, right: right.input, condition: substitute(condition, definitions) };
  }
  if (!isLiteral(condition, true) || hasAtMostOneRow(right)) return undefined;
  return { ...node, right: { kind: 'limit', input: right, offset: 0, count: 1 } };
});
