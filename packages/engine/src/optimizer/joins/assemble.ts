import { allOf, filter, join } from '../../plan/builder.ts';
import { compare } from '../../plan/calls.ts';
import type { Expression } from '../../plan/expression.ts';
import type { Relation } from '../../plan/relation.ts';
import { appliesAt, attachedOf, type Candidate } from './candidate.ts';
import { type EquivalenceClass, type JoinGraph, positionOf, type Term } from './graph.ts';

/** The tree of joins that a candidate stands for. An inner join gets its build side on the right. */
export function assemble(graph: JoinGraph, candidate: Candidate): Relation {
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
      left: assemble(graph, left),
      right: assemble(graph, right),
      build,
    };
    return filter(joined, allOf(conditions));
  }
  const [probe, held] = build === 'right' ? [left, right] : [right, left];
  const keys = graph.classes.flatMap((equal) => equalitiesOf(equal, probe.mask, held.mask));
  return join('inner', assemble(graph, probe), assemble(graph, held), allOf([...keys, ...conditions]));
}

/** The equalities that make all of a class's terms within two sets equal. */
function equalitiesOf({ terms }: EquivalenceClass, leftMask: number, rightMask: number): Expression[] {
  const [left, right] = [leftMask, rightMask].map((side) => unequated(terms.filter(({ mask }) => mask & side)));
  if (left.length === 0 || right.length === 0) return [];
  return [
    ...left.map((term) => compare('eq', term.expression, right[0].expression)),
    ...right.slice(1).map((term) => compare('eq', left[0].expression, term.expression)),
  ];
}

/** Terms from several leaves have been equated by a join below, so the one with the fewest values stands for all. */
function unequated(terms: readonly Term[]): readonly Term[] {
  if (terms.every(({ mask }) => mask === terms[0].mask)) return terms;
  return [terms.reduce((best, term) => (term.profile.distinct < best.profile.distinct ? term : best))];
}
