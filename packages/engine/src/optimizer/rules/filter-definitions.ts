import { allOf, anyOf, filter, TRUE } from '../../plan/builder.ts';
import { type Expression, reference } from '../../plan/expression.ts';
import type { Relation } from '../../plan/relation.ts';
import { inputsOf, mapInputs, outputColumns, substitute } from '../../plan/traverse.ts';
import { impliedCondition } from '../implied.ts';
import type { Pass } from '../rule.ts';

/** A shared definition need not compute the rows that every reader rejects. */
export const filterDefinitions: Pass = {
  name: 'filter-definitions',
  apply(plan, { normalize }) {
    const visit = (node: Relation): Relation => {
      if (node.kind !== 'with') return mapInputs(node, visit);
      const body = visit(node.body);
      const wanted = anyOf(readConditions(body, node.id));
      // One conjunct a column, so that each can sink as far as its own column allows.
      const parts = outputColumns(node.definition).map(({ id }) => impliedCondition(wanted, new Set([id])));
      return { ...node, body, definition: visit(normalize(filter(node.definition, allOf(parts)))) };
    };
    return visit(plan);
  },
};

/** The condition on each read, in terms of the definition's columns. */
function readConditions(node: Relation, id: number): Expression[] {
  const read = node.kind === 'filter' ? node.input : node;
  if (read.kind !== 'read' || read.id !== id) return inputsOf(node).flatMap((input) => readConditions(input, id));
  const sources = new Map(read.columns.map(({ column, source }) => [column.id, reference(source)]));
  return [node.kind === 'filter' ? substitute(node.condition, sources) : TRUE];
}
