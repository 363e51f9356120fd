import { allOf, filter } from '../../plan/builder.ts';
import { compare } from '../../plan/calls.ts';
import type { Expression } from '../../plan/expression.ts';
import type { Relation } from '../../plan/relation.ts';
import { appliesAt, attachedOf, type Candidate } from './candidate.ts';
import { type EquivalenceClass, type JoinGraph, positionOf, type Term } from './graph.ts';

/** The tree of joins that a candidate stands for. An inner join gets its build side on the right. */
export function assemble(graph: JoinGraph, candidate: Candidate, keepsOrder = false): Relation {
  if (!candidate.join) return graph.vertices[positionOf(candidate.mask)].relation;
  const { left, right, build } = candidate.join;
  const conditions = graph.predicates
    .filter((predicate) => appliesAt(predicate, left.mask, right.mask))
    .map(({ expression }) => expression);
  const attachment = attachedOf(graph, right.mask)?.attachment;
  if (attachment) {
    const joined: Relation = {
      kind: 'join',
      ...attachment,
      left: assemble(graph, left, keepsOrder),
      keepsOrder,
      right: assemble(graph, right),
      build,
    };
    return filter(joined, allOf(conditions));
  }
  const probe = build === 'right' ? left : right;
  const held = build === 'right' ? right : left;
  const crossing = graph.classes.filter(({ mask }) => mask & left.mask && mask & right.mask);
  const keys = crossing.map((equal) =>
    equate(termsWithin(equal, probe.mask, crossing), termsWithin(equal, held.mask, crossing)),
  );
  const condition = allOf(keys.concat(conditions));
  return {
    kind: 'join',
    type: 'inner',
    left: assemble(graph, probe, keepsOrder),
    right: assemble(graph, held),
    condition,
    keepsOrder,
  };
}

/** The equalities that make all these terms equal. */
function equate(left: readonly Term[], right: readonly Term[]): Expression {
  const equalities = left.map((term) => compare('eq', term.expression, right[0].expression));
  for (let index = 1; index < right.length; index++)
    equalities.push(compare('eq', left[0].expression, right[index].expression));
  return allOf(equalities);
}

/**
 * The terms of a class on one side of a join. If they are from several leaves, a join below has equated them and one
 * stands for all: that of the leaf with the most keys here, which keeps a key of several columns together.
 */
function termsWithin(equal: EquivalenceClass, side: number, keys: readonly EquivalenceClass[]): readonly Term[] {
  const terms = equal.terms.filter(({ mask }) => mask & side);
  if (terms.length === 1 || terms.every(({ mask }) => mask === terms[0].mask)) return terms;
  const keyCount = (term: Term): number => keys.filter(({ mask }) => mask & term.mask).length;
  return terms.sort((a, b) => keyCount(b) - keyCount(a) || a.leafRows - b.leafRows).slice(0, 1);
}
