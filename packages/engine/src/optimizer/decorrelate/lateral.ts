/** Makes a lateral join an ordinary one: by moving the correlation up into the join if it can, else by unnesting. */
import { allOf, and, define, extend, filter, isLiteral, join, passThrough, project } from '../../plan/builder.ts';
import { type Expression, reference } from '../../plan/expression.ts';
import { update } from '../../plan/immutable.ts';
import { asEquality } from '../../plan/join-keys.ts';
import type { Join, Projection, Relation } from '../../plan/relation.ts';
import {
  canFail,
  conjuncts,
  freeColumns,
  isVolatile,
  keepsRightColumns,
  mapInputs,
  mapOperands,
  outputColumns,
  outputIds,
  referencedColumns,
  replacementsOf,
  substitute,
  usesAny,
  usesOnly,
} from '../../plan/traverse.ts';
import { hasExactlyOneRow } from '../metadata/uniqueness.ts';
import { unnestJoin } from './unnest.ts';

function dependsOn(relation: Relation, outer: ReadonlySet<number>): boolean {
  for (const id of freeColumns(relation)) if (outer.has(id)) return true;
  return false;
}

export function decorrelateJoin(original: Join): Relation {
  const node = withPlainestType(original);
  if (freeColumns(node.right).size === 0) return node;
  const outer = outputIds(node.left);
  if (!dependsOn(node.right, outer)) return node;
  const peeled = peel(node);
  if (peeled) return peeled;
  const conditions: Expression[] = [];
  const right = liftConditions(node.right, outer, conditions);
  if (!dependsOn(right, outer)) return { ...node, right, condition: and(allOf(conditions), node.condition) };
  return unnestJoin(withKeysOnLeft(node));
}

function withPlainestType(node: Join): Join {
  const alwaysMatches =
    (node.type === 'single' || node.type === 'left') && isLiteral(node.condition, true) && hasExactlyOneRow(node.right);
  return alwaysMatches ? { ...node, type: 'inner' } : node;
}

/** Moves the top node of the right input above the join, where it sees the left columns anyway. */
function peel(node: Join): Relation | undefined {
  const { type, left, right, condition } = node;
  if (right.kind === 'project' && !keepsRightColumns(node)) {
    if (right.projections.some(({ expression }) => isVolatile(expression))) return undefined;
    const inlined = substitute(condition, replacementsOf(right.projections));
    return decorrelateJoin({ ...node, right: right.input, condition: inlined });
  }
  if (type !== 'inner' || (right.kind !== 'project' && right.kind !== 'series' && right.kind !== 'filter'))
    return undefined;
  if (right.kind === 'filter' && !hasExactlyOneRow(right.input)) return undefined;
  const input = decorrelateJoin(join(type, left, right.input));
  if (right.kind !== 'project') return filter({ ...right, input }, condition);
  return filter(project(input, [...outputColumns(left).map(passThrough), ...right.projections]), condition);
}

/** Takes out the conjuncts that use `outer` and can as well be applied to the result, which gains their columns. */
function liftConditions(node: Relation, outer: ReadonlySet<number>, lifted: Expression[]): Relation {
  if (!dependsOn(node, outer)) return node;
  const lift = (input: Relation): Relation => liftConditions(input, outer, lifted);
  const remainder = (condition: Expression): Expression => {
    const kept: Expression[] = [];
    for (const part of conjuncts(condition)) (usesAny(part, outer) ? lifted : kept).push(part);
    return allOf(kept);
  };
  switch (node.kind) {
    case 'filter':
      return filter(lift(node.input), remainder(node.condition));
    case 'sort':
    case 'series':
      return { ...node, input: lift(node.input) };
    case 'with':
      return { ...node, body: lift(node.body) };
    case 'project': {
      const first = lifted.length;
      const input = lift(node.input);
      const needed = referencedColumns(allOf(lifted.slice(first)));
      const added = outputColumns(input).filter(({ id }) => needed.has(id) && !outputIds(node).has(id));
      return project(input, [...node.projections, ...added.map(passThrough)]);
    }
    case 'join':
      if (node.type === 'inner') return join('inner', lift(node.left), lift(node.right), remainder(node.condition));
      if (node.type === 'full') return node;
      return node.type === 'right' ? { ...node, right: lift(node.right) } : { ...node, left: lift(node.left) };
    default:
      return node;
  }
}

/** An equality can stand in for the domain only if its outer side is a column, so casts move to the left input. */
function withKeysOnLeft(node: Join): Join {
  const outer = outputIds(node.left);
  const keys: Projection[] = [];
  const asColumn = (side: Expression): Expression => {
    const isKey = side.kind === 'call' && usesAny(side, outer) && usesOnly(side, outer);
    if (!isKey || canFail(side) || isVolatile(side)) return side;
    const key = define('key', side);
    keys.push(key);
    return reference(key.column);
  };
  const visit = (relation: Relation): Relation => {
    if (!dependsOn(relation, outer)) return relation;
    const below = mapInputs(relation, visit);
    if (below.kind !== 'filter') return below;
    const parts = conjuncts(below.condition).map((part) => (asEquality(part) ? mapOperands(part, asColumn) : part));
    return update(below, { condition: allOf(parts) });
  };
  const right = visit(node.right);
  return { ...node, left: extend(node.left, keys), right };
}
