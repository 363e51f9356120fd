import { project } from '../../plan/builder.ts';
import { Copier } from '../../plan/copy.ts';
import { reference } from '../../plan/expression.ts';
import type { Read, Relation } from '../../plan/relation.ts';
import { hasVolatile, inputsOf, mapInputs } from '../../plan/traverse.ts';
import { isPlainScan } from '../inline.ts';
import { rule } from '../rule.ts';

/** Puts a definition in place of its reads if there is only one, or if reading the table again is as cheap. */
export const inlineDefinitions = rule('inline-definitions', ['with'], ({ id, definition, body }) => {
  const reads = countReads(body, id);
  if (reads === 0) return body;
  if ((reads > 1 && !isPlainScan(definition)) || hasVolatile(definition)) return undefined;
  const inline = ({ columns }: Read): Relation => {
    const copier = new Copier();
    const input = reads > 1 ? copier.relation(definition) : definition;
    return project(
      input,
      columns.map(({ column, source }) => ({ column, expression: reference(copier.column(source)) })),
    );
  };
  const visit = (node: Relation): Relation =>
    node.kind === 'read' && node.id === id ? inline(node) : mapInputs(node, visit);
  return visit(body);
});

function countReads(node: Relation, id: number): number {
  if (node.kind === 'read') return Number(node.id === id);
  return inputsOf(node).reduce((count, input) => count + countReads(input, id), 0);
}
