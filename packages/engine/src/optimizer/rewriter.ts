import type { Expression } from '../plan/expression.ts';
import type { Relation } from '../plan/relation.ts';
import { mapExpressions, mapInputs, mapOperands } from '../plan/traverse.ts';
import type { Rule } from './rule.ts';

/** Rules in their order, found by the kind of node. */
export class RuleSet<Node extends Relation | Expression> {
  private readonly byKind = new Map<string, Rule<Node>['apply'][]>();

  constructor(private readonly rules: readonly Rule<Node>[]) {
    for (const { kinds, apply } of rules)
      for (const kind of kinds) this.byKind.set(kind, [...(this.byKind.get(kind) ?? []), apply]);
  }

  without(disabled: ReadonlySet<string>): RuleSet<Node> {
    return disabled.size === 0 ? this : new RuleSet(this.rules.filter(({ name }) => !disabled.has(name)));
  }

  /** The result of the first rule that applies, or else the node itself. */
  apply(node: Node): Node {
    const rules = this.byKind.get(node.kind) ?? [];
    for (let index = 0; index < rules.length; index++) {
      const result = rules[index](node);
      if (result && result !== node) return result;
    }
    return node;
  }
}

/** Applies rules from the leaves up until none applies anywhere. A node that has settled is not visited again. */
export class Rewriter {
  private readonly settled = new Set<Relation | Expression>();

  constructor(
    private readonly relationRules: RuleSet<Relation>,
    private readonly expressionRules: RuleSet<Expression>,
  ) {}

  readonly relation = (original: Relation): Relation => {
    let node = original;
    while (node.kind !== 'scan' && !this.settled.has(node)) {
      const parts = mapExpressions(mapInputs(node, this.relation), this.expression);
      node = this.relationRules.apply(parts);
      if (node === parts) this.settled.add(node);
    }
    return node;
  };

  private readonly expression = (original: Expression): Expression => {
    let node = original;
    while ('operands' in node && !this.settled.has(node)) {
      const parts = mapOperands(node, this.expression);
      node = this.expressionRules.apply(parts);
      if (node === parts) this.settled.add(node);
    }
    return node;
  };
}
