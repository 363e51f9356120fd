import type { Expression } from '../plan/expression.ts';
import type { Relation } from '../plan/relation.ts';
import { mapExpressions, mapInputs, mapOperands } from '../plan/traverse.ts';
import type { Rule } from './rule.ts';

/** Rules in their order, found by the kind of node. */
export class RuleSet<Node extends Relation | Expression> {
  private readonly byKind = new Map<string, Rule<Node>[]>();

  constructor(rules: readonly Rule<Node>[]) {
    for (const rule of rules)
      for (const kind of rule.kinds) this.byKind.set(kind, [...(this.byKind.get(kind) ?? []), rule]);
  }

  /** The result of the first rule that applies. */
  apply(node: Node, disabled: ReadonlySet<string>): Node | undefined {
    for (const rule of this.byKind.get(node.kind) ?? []) {
      const result = disabled.has(rule.name) ? undefined : rule.apply(node);
      if (result && result !== node) return result;
    }
    return undefined;
  }
}

/** Applies rules from the leaves up until none applies anywhere. A node that has settled is not visited again. */
export class Rewriter {
  private readonly settled = new Set<Relation | Expression>();

  constructor(
    private readonly relationRules: RuleSet<Relation>,
    private readonly expressionRules: RuleSet<Expression>,
    private readonly disabled: ReadonlySet<string>,
  ) {}

  readonly relation = (original: Relation): Relation => this.settle(original, this.relationRules, this.relationParts);

  private readonly expression = (original: Expression): Expression =>
    'operands' in original ? this.settle(original, this.expressionRules, this.expressionParts) : original;

  private readonly relationParts = (node: Relation): Relation =>
    mapExpressions(mapInputs(node, this.relation), this.expression);

  private readonly expressionParts = (node: Expression): Expression => mapOperands(node, this.expression);

  private settle<Node extends Relation | Expression>(
    original: Node,
    rules: RuleSet<Node>,
    settleParts: (node: Node) => Node,
  ): Node {
    let node = original;
    while (!this.settled.has(node)) {
      node = settleParts(node);
      const next = rules.apply(node, this.disabled);
      if (next) node = next;
      else this.settled.add(node);
    }
    return node;
  }
}
