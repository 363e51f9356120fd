import { allOf, filter } from '../../plan/builder.ts';
import { digest } from '../../plan/digest.ts';
import type { Expression } from '../../plan/expression.ts';
import { splitJoinCondition } from '../../plan/join-keys.ts';
import type { Join, Relation } from '../../plan/relation.ts';
import { canFail, conjuncts, mapInputs, mapOperands, outputIds, update } from '../../plan/traverse.ts';
import type { Pass } from '../rule.ts';
import { MATCHED_SIDES } from './push-join-filters.ts';

/** A longer list costs more to test twice than the join's own filter does. */
const MAX_LIST_LENGTH = 100;

/** From `a.x = b.y AND a.x < 5` follows `b.y < 5`. Works from the top, so that a test reaches every equal column. */
export const transitiveFilters: Pass = {
  name: 'transitive-filters',
  apply(plan, { normalize }) {
    const visit = (node: Relation): Relation => {
      if (node.kind !== 'join') return mapInputs(node, visit);
      const input = (side: 'left' | 'right'): Relation => normalize(filter(node[side], inferredFor(node, side)));
      return update(node, { left: visit(input('left')), right: visit(input('right')) });
    };
    return visit(plan);
  },
};

function inferredFor(join: Join, side: 'left' | 'right'): Expression {
  const other = side === 'left' ? 'right' : 'left';
  const keys = MATCHED_SIDES[join.type].includes(side) ? splitJoinCondition(join).keys : [];
  return allOf(
    keys.flatMap((key) => {
      const offered = canFail(key[side]) ? [] : testsOn(join[other], key[other]);
      if (offered.length === 0) return [];
      const onKey = (test: Expression): Expression =>
        mapOperands(test, (operand, index) => (index === 0 ? key[side] : operand));
      const known = new Set(testsOn(join[side], key[side]).map(onKey).map(digest));
      return offered.map(onKey).filter((test) => !known.has(digest(test)));
    }),
  );
}

/** Tests against literals that a value passes in every row, if they are given it as their first operand. */
function testsOn(node: Relation, value: Expression | undefined): Expression[] {
  if (value?.kind !== 'column') return [];
  const { id } = value.column;
  switch (node.kind) {
    case 'filter':
      return [...testsOn(node.input, value), ...conjuncts(node.condition).filter((part) => isTestOn(part, id))];
    case 'project':
    case 'aggregate': {
      const projections = node.kind === 'project' ? node.projections : node.keys;
      return testsOn(node.input, projections.find(({ column }) => column.id === id)?.expression);
    }
    case 'join':
      return testsThroughJoin(node, value, id);
    default:
      return [];
  }
}

function testsThroughJoin(join: Join, value: Expression, id: number): Expression[] {
  const [side, other] = outputIds(join.left).has(id) ? (['left', 'right'] as const) : (['right', 'left'] as const);
  if (join.type !== 'inner' && join.type !== 'semi')
    return side === 'left' && join.type !== 'right' && join.type !== 'full' ? testsOn(join.left, value) : [];
  const key = splitJoinCondition(join).keys.find((candidate) => isColumn(candidate[side], id));
  return [...testsOn(join[side], value), ...testsOn(join[other], key?.[other])];
}

function isColumn(expression: Expression, id: number): boolean {
  return expression.kind === 'column' && expression.column.id === id;
}

function isTestOn(test: Expression, id: number): boolean {
  if (test.kind !== 'in' && (test.kind !== 'call' || (test.function.comparison ?? 'ne') === 'ne')) return false;
  const { operands } = test;
  return (
    operands.length <= MAX_LIST_LENGTH &&
    operands.every((operand, index) => (index === 0 ? isColumn(operand, id) : operand.kind === 'literal'))
  );
}
