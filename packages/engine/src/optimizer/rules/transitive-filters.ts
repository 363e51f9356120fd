import { allOf, filter } from '../../plan/builder.ts';
import { digest } from '../../plan/digest.ts';
import type { Expression } from '../../plan/expression.ts';
import { findColumn } from '../../plan/immutable.ts';
import { splitJoinCondition } from '../../plan/join-keys.ts';
import type { Join, Relation } from '../../plan/relation.ts';
import { canFail, conjuncts, mapInputs, mapOperands, produces, withInputs } from '../../plan/traverse.ts';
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
      return withInputs(node, visit(input('left')), visit(input('right')));
    };
    return visit(plan);
  },
};

function inferredFor(join: Join, side: 'left' | 'right'): Expression {
  const other = side === 'left' ? 'right' : 'left';
  const keys = MATCHED_SIDES[join.type].includes(side) ? splitJoinCondition(join).keys : [];
  const inferred: Expression[] = [];
  for (const key of keys) {
    const offered = testsOn(join[other], key[other], []);
    if (offered.length === 0 || canFail(key[side])) continue;
    const onKey = (test: Expression): Expression =>
      mapOperands(test, (operand, index) => (index === 0 ? key[side] : operand));
    const known = new Set(testsOn(join[side], key[side], []).map(onKey).map(digest));
    for (const test of offered.map(onKey)) if (!known.has(digest(test))) inferred.push(test);
  }
  return allOf(inferred);
}

/** Adds the tests against literals that a value passes in every row, if they are given it as their first operand. */
function testsOn(node: Relation, value: Expression | undefined, tests: Expression[]): Expression[] {
  if (value?.kind !== 'column') return tests;
  const { id } = value.column;
  switch (node.kind) {
    case 'filter':
      testsOn(node.input, value, tests);
      for (const part of conjuncts(node.condition)) if (isTestOn(part, id)) tests.push(part);
      return tests;
    case 'project':
    case 'aggregate':
      return testsOn(
        node.input,
        findColumn(node.kind === 'project' ? node.projections : node.keys, id)?.expression,
        tests,
      );
    case 'join':
      return testsThroughJoin(node, value, id, tests);
    default:
      return tests;
  }
}

function testsThroughJoin(join: Join, value: Expression, id: number, tests: Expression[]): Expression[] {
  const side = produces(join.right, id) ? 'right' : 'left';
  const other = side === 'left' ? 'right' : 'left';
  if (join.type !== 'inner' && join.type !== 'semi')
    return side === 'left' && join.type !== 'right' && join.type !== 'full' ? testsOn(join.left, value, tests) : tests;
  const key = splitJoinCondition(join).keys.find((candidate) => isColumn(candidate[side], id));
  return testsOn(join[other], key?.[other], testsOn(join[side], value, tests));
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
