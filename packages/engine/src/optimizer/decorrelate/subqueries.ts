/** Turns every subquery into a lateral join, innermost first, and has each lateral join made an ordinary one. */
import { allOf, define, extend, filter, join, project, TRUE } from '../../plan/builder.ts';
import { Copier } from '../../plan/copy.ts';
import { type Expression, literal, newColumn, reference, type Subquery } from '../../plan/expression.ts';
import type { Branch, Filter, Join, Relation } from '../../plan/relation.ts';
import {
  conjuncts,
  expressionsOf,
  isVolatile,
  mapExpressions,
  mapInputs,
  mapOperands,
  outputColumns,
  outputIds,
  usesAny,
} from '../../plan/traverse.ts';
import { hasExactlyOneRow } from '../metadata/uniqueness.ts';
import { decorrelateJoin } from './lateral.ts';
import { type Attached, attachAny, attachExists } from './quantified.ts';

export function decorrelate(relation: Relation): Relation {
  return decorrelateNode(mapInputs(relation, decorrelate));
}

function hasSubquery(expression: Expression): boolean {
  return 'operands' in expression && (expression.kind === 'subquery' || expression.operands.some(hasSubquery));
}

/** The node's inputs are already done. */
function decorrelateNode(node: Relation): Relation {
  if (node.kind === 'join') return hasSubquery(node.condition) ? lowerJoin(node) : decorrelateJoin(node);
  if (!('input' in node) || !expressionsOf(node).some(hasSubquery)) return node;
  if (node.kind === 'filter') return lowerFilter(node);
  const lowering = new Lowering(node.input);
  const lowered = mapExpressions(node, (expression) => lowering.lower(expression, false));
  return mapInputs(lowered, () => lowering.input);
}

/** Each conjunct narrows the rows, and so the domain, for the subqueries after it. */
function lowerFilter({ input, condition }: Filter): Relation {
  const parts = conjuncts(condition);
  return parts.filter(hasSubquery).reduce(
    (relation: Relation, part) => {
      const lowering = new Lowering(relation);
      const lowered = lowering.lower(part, true);
      return filter(lowering.input, lowered);
    },
    filter(input, allOf(parts.filter((part) => !hasSubquery(part)))),
  );
}

/** Subqueries in a join's condition become a filter on its optional side, which is lateral if they use the other. */
function lowerJoin(node: Join): Relation {
  const { type, left, right, condition } = node;
  if (type === 'inner')
    return lowerFilter({ kind: 'filter', input: decorrelateJoin(join(type, left, right)), condition });
  if (type === 'right') return lowerJoin(join('left', right, left, condition));
  if (type === 'full') return splitFullJoin(node);
  const parts = conjuncts(condition);
  const filtered = lowerFilter({ kind: 'filter', input: right, condition: allOf(parts.filter(hasSubquery)) });
  return decorrelateJoin({ ...node, right: filtered, condition: allOf(parts.filter((part) => !hasSubquery(part))) });
}

/** A full join is a left join and the right rows that have no match. */
function splitFullJoin(node: Join): Relation {
  const columns = outputColumns(node);
  const copyOf = (relation: Join): Branch => {
    const copier = new Copier();
    const copy = decorrelateNode(copier.relation(relation));
    const present = outputIds(relation);
    const projections = columns.map((column) =>
      define(column.name, present.has(column.id) ? reference(copier.column(column)) : literal(null, column.type)),
    );
    return { relation: project(copy, projections), columns: projections.map(({ column }) => column) };
  };
  const branches = [copyOf({ ...node, type: 'left' }), copyOf(join('anti', node.right, node.left, node.condition))];
  return { kind: 'union', columns, branches };
}

/** Replaces the subqueries in expressions by columns, which it joins to `input`. */
class Lowering {
  constructor(public input: Relation) {}

  /** `asCondition` says that NULL and FALSE mean the same here. */
  lower(expression: Expression, asCondition: boolean): Expression {
    if (expression.kind === 'subquery') {
      const attached = this.attach(expression, asCondition);
      this.input = attached.relation;
      return attached.value;
    }
    const { kind } = expression;
    const last = kind === 'case' ? expression.operands.length - 1 : 0;
    return mapOperands(expression, (operand, index) =>
      this.lower(operand, kind === 'and' || kind === 'or' ? asCondition : index < last && index % 2 === 0),
    );
  }

  private attach({ mode, relation, operands }: Subquery, asCondition: boolean): Attached {
    if (mode === 'exists') return attachExists(this.input, decorrelate(withoutPresentation(relation)), TRUE);
    if (mode === 'scalar' || hasExactlyOneRow(relation)) return this.attachScalar(relation, operands[0]);
    const test = this.evaluateOnce(operands[0], outputIds(relation));
    const inner = new Lowering(decorrelate(relation));
    const lowered = inner.lower(test, asCondition);
    return attachAny(this.input, inner.input, lowered, asCondition);
  }

  private attachScalar(relation: Relation, operand: Expression): Attached {
    const column = newColumn(operand.kind === 'column' ? operand.column.name : 'subquery', operand.type);
    const right = decorrelate(project(relation, [{ column, expression: operand }]));
    return { relation: decorrelateJoin(join('single', this.input, right)), value: reference(column) };
  }

  /** Makes columns of the parts of a test that must be evaluated once for an outer row, not once for each pair. */
  private evaluateOnce(test: Expression, inner: ReadonlySet<number>): Expression {
    if (usesAny(test, inner)) {
      return test.kind === 'subquery' ? test : mapOperands(test, (operand) => this.evaluateOnce(operand, inner));
    }
    const lowered = this.lower(test, false);
    if (!isVolatile(lowered)) return lowered;
    const projection = define('value', lowered);
    this.input = extend(this.input, [projection]);
    return reference(projection.column);
  }
}

/** Drops what cannot change whether there is a row. */
function withoutPresentation(relation: Relation): Relation {
  const isIdle =
    relation.kind === 'project' ||
    relation.kind === 'sort' ||
    (relation.kind === 'aggregate' && relation.keys.length > 0) ||
    (relation.kind === 'limit' && relation.offset === 0 && relation.count !== 0);
  return isIdle ? withoutPresentation(relation.input) : relation;
}
