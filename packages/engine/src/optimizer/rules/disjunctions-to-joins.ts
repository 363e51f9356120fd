import { allOf, anyOf, filter, join } from '../../plan/builder.ts';
import { asComparison, type Compared, compare } from '../../plan/calls.ts';
import { digest } from '../../plan/digest.ts';
import { type Column, type Expression, newColumn, reference } from '../../plan/expression.ts';
import { groupBy } from '../../plan/immutable.ts';
import type { Relation } from '../../plan/relation.ts';
import { canFail, conjuncts, disjuncts, isVolatile, mapInputs } from '../../plan/traverse.ts';
import { BOOLEAN } from '../../types/type.ts';
import type { Pass } from '../rule.ts';

/** Up to this many operands are tested one by one, which keeps the use of indexes and of the ranges of row groups. */
const MOST_TESTED = 64;

/**
 * The operands of a long OR that differ only in their literals become the rows of a table, which a hash join searches:
 * `(a.x = 1 AND b.y < 2) OR (a.x = 3 AND b.y < 4) OR …` asks for a row of VALUES with `a.x = v.x AND b.y < v.y`.
 */
export const disjunctionsToJoins: Pass = {
  name: 'disjunctions-to-joins',
  apply: convert,
};

function convert(original: Relation): Relation {
  const node = mapInputs(original, convert);
  if (node.kind !== 'filter' && (node.kind !== 'join' || node.type !== 'inner')) return node;
  const parts = conjuncts(node.condition);
  if (!parts.some(isLong)) return node;
  // A conjunct that can fail would sink below the new join, and lose the OR as its guard.
  const lastRisky = parts.findLastIndex(canFail);
  const isMoved = (part: Expression, index: number): boolean => isLong(part) && index > lastRisky;
  const kept = allOf(parts.filter((part, index) => !isMoved(part, index)));
  return parts.filter(isMoved).reduce(searchedFor, { ...node, condition: kept });
}

function isLong(condition: Expression): boolean {
  return condition.kind === 'or' && condition.operands.length > MOST_TESTED && !isVolatile(condition);
}

/** Filters by an OR, with a mark join for each large group of its operands that has an equality to hash. */
function searchedFor(input: Relation, condition: Expression): Relation {
  let relation = input;
  const operands = groupBy(disjuncts(condition), shapeOf).flatMap((group) => {
    const template = conjuncts(group[0]);
    if (group.length <= MOST_TESTED || !template.some((part) => asTest(part)?.comparison === 'eq')) return group;
    const columns: Column[] = [];
    const tests = template.map((part) => {
      const test = asTest(part);
      if (!test) return part;
      const column = newColumn('item', test.right.type);
      columns.push(column);
      return compare(test.comparison, test.left, reference(column));
    });
    const rows = group.map((operand) => conjuncts(operand).flatMap((part) => asTest(part)?.right ?? []));
    const mark = newColumn('listed', BOOLEAN);
    relation = { ...join('mark', relation, { kind: 'values', columns, rows }, allOf(tests)), mark };
    return reference(mark);
  });
  return filter(relation, anyOf(operands));
}

/** Reads a condition as a comparison with a literal. */
function asTest(condition: Expression): Compared | undefined {
  const compared = asComparison(condition);
  return compared?.right.kind === 'literal' ? compared : undefined;
}

/** What is left of an operand without the literals that it compares with. */
function shapeOf(operand: Expression): string {
  const parts = conjuncts(operand).map((part) => {
    const test = asTest(part);
    return test ? `${digest(test.left)} ${test.comparison}` : digest(part);
  });
  return parts.join(' AND ');
}
