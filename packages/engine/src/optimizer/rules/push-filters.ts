import { allOf, filter } from '../../plan/builder.ts';
import { type Expression, reference } from '../../plan/expression.ts';
import type { Filter, Projection, Relation, Union } from '../../plan/relation.ts';
import { conjuncts, isVolatile, outputIds, replacementsOf, substitute, usesOnly } from '../../plan/traverse.ts';
import { canInline } from '../inline.ts';
import { rule } from '../rule.ts';

/** Moves the conjuncts of a filter below any node but a join, where that keeps the same rows. */
export const pushFilters = rule('push-filters', ['filter'], (node) => {
  const { input, condition } = node;
  switch (input.kind) {
    case 'project': {
      const definitions = replacementsOf(input.projections);
      if (!canInline([condition], definitions)) return undefined;
      return { ...input, input: filter(input.input, substitute(condition, definitions)) };
    }
    case 'aggregate':
      return input.keys.length > 0 ? pushOn(node, input, input.keys) : undefined;
    case 'window':
      return pushOn(
        node,
        input,
        input.partition.flatMap((key) => (key.kind === 'column' ? [{ column: key.column, expression: key }] : [])),
      );
    case 'series':
      return pushWhere(node, input, (part) => (usesOnly(part, outputIds(input.input)) ? part : undefined));
    case 'sort':
      return input.limit === undefined ? { ...input, input: filter(input.input, condition) } : undefined;
    case 'union':
      return pushIntoBranches(input, condition);
    case 'with':
      return { ...input, body: filter(input.body, condition) };
    default:
      return undefined;
  }
});

type Unary = Extract<Relation, { input: Relation }>;

/** `translate` gives the form that a conjunct takes below `input`, if it can go there. */
function pushWhere(
  node: Filter,
  input: Unary,
  translate: (part: Expression) => Expression | undefined,
): Relation | undefined {
  const above: Expression[] = [];
  const below: Expression[] = [];
  for (const part of conjuncts(node.condition)) {
    const moved = isVolatile(part) ? undefined : translate(part);
    if (moved) below.push(moved);
    else above.push(part);
  }
  return below.length > 0 ? filter({ ...input, input: filter(input.input, allOf(below)) }, allOf(above)) : undefined;
}

/** A condition on the keys keeps or drops whole groups. */
function pushOn(node: Filter, input: Unary, keys: readonly Projection[]): Relation | undefined {
  const definitions = replacementsOf(keys);
  const ids = new Set(definitions.keys());
  return pushWhere(node, input, (part) =>
    usesOnly(part, ids) && canInline([part], definitions) ? substitute(part, definitions) : undefined,
  );
}

function pushIntoBranches(union: Union, condition: Expression): Relation {
  const branches = union.branches.map(({ relation, columns }) => {
    const renames = new Map(union.columns.map(({ id }, index) => [id, reference(columns[index])]));
    return { relation: filter(relation, substitute(condition, renames)), columns };
  });
  return { ...union, branches };
}
