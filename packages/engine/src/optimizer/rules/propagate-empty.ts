import { empty, extend, FALSE, isLiteral, project } from '../../plan/builder.ts';
import { literal, reference } from '../../plan/expression.ts';
import type { Join, Relation, Union } from '../../plan/relation.ts';
import { outputColumns } from '../../plan/traverse.ts';
import { rule } from '../rule.ts';

/** Removes the work whose input is known to have no rows. */
export const propagateEmpty = rule(
  'propagate-empty',
  ['filter', 'project', 'series', 'aggregate', 'window', 'sort', 'limit', 'join', 'union'],
  (node) => {
    if (node.kind === 'join') return joinWithEmpty(node);
    if (node.kind === 'union') return withoutEmptyBranches(node);
    const keepsNothing =
      (node.kind === 'filter' && isLiteral(node.condition, false)) || (node.kind === 'limit' && node.count === 0);
    const isTotal = node.kind === 'aggregate' && node.keys.length === 0;
    return keepsNothing || (isEmpty(node.input) && !isTotal) ? empty(outputColumns(node)) : undefined;
  },
);

function isEmpty(relation: Relation): boolean {
  return relation.kind === 'values' && relation.rows.length === 0;
}

function padded(kept: Relation, missing: Relation): Relation {
  return extend(
    kept,
    outputColumns(missing).map((column) => ({ column, expression: literal(null, column.type) })),
  );
}

function joinWithEmpty(node: Join): Relation | undefined {
  const { type, left, right, mark } = node;
  if (isEmpty(left)) return type === 'right' || type === 'full' ? padded(right, left) : empty(outputColumns(node));
  if (!isEmpty(right)) return undefined;
  if (type === 'inner' || type === 'semi' || type === 'right') return empty(outputColumns(node));
  if (mark) return extend(left, [{ column: mark, expression: FALSE }]);
  return type === 'anti' ? left : padded(left, right);
}

function withoutEmptyBranches(node: Union): Relation | undefined {
  const branches = node.branches.filter(({ relation }) => !isEmpty(relation));
  if (branches.length === 0) return empty(node.columns);
  if (branches.length > 1) return branches.length < node.branches.length ? { ...node, branches } : undefined;
  const [{ relation, columns }] = branches;
  return project(
    relation,
    node.columns.map((column, index) => ({ column, expression: reference(columns[index]) })),
  );
}
