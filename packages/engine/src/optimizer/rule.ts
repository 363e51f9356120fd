import type { Column, Expression } from '../plan/expression.ts';
import type { Relation } from '../plan/relation.ts';

/** Gives an equivalent and simpler node, or undefined if it does not apply. It must not apply for ever. */
export interface Rule<Node extends Relation | Expression> {
  readonly name: string;
  readonly kinds: readonly Node['kind'][];
  apply(node: Node): Node | undefined;
}

/** A rewrite of the whole plan that runs once, since it would not know its own work if it ran again. */
export interface Pass {
  readonly name: string;
  apply(plan: Relation, context: PassContext): Relation;
}

export interface PassContext {
  readonly requiredColumns: readonly Column[];
  /** Runs the rules to a fixed point, as is done after every pass. */
  normalize(relation: Relation): Relation;
}

export function rule<Kind extends Relation['kind']>(
  name: string,
  kinds: readonly Kind[],
  apply: (node: Relation & { readonly kind: Kind }) => Relation | undefined,
): Rule<Relation> {
  return { name, kinds, apply };
}

export function expressionRule<Kind extends Expression['kind']>(
  name: string,
  kinds: readonly Kind[],
  apply: (node: Expression & { readonly kind: Kind }) => Expression | undefined,
): Rule<Expression> {
  return { name, kinds, apply };
}
