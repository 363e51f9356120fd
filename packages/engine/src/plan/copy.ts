/** Using a relation twice. A plan is a tree, so the second use needs columns of its own. */
import { type Column, type Expression, newColumn, newId, reference } from './expression.ts';
import type { Branch, Read, Relation } from './relation.ts';
import { mapExpressions, mapInputs, mapOperands, outputColumns } from './traverse.ts';

/** Copies relations with new ids for all that they define. References to anything outside stay as they are. */
export class Copier {
  private readonly columns = new Map<number, Column>();
  private readonly definitions = new Map<number, number>();

  /** The copy of a column that has been copied. */
  column(column: Column): Column {
    return this.columns.get(column.id) ?? column;
  }

  expression(expression: Expression): Expression {
    if (expression.kind === 'column') return reference(this.column(expression.column));
    const copy =
      expression.kind === 'subquery' ? { ...expression, relation: this.relation(expression.relation) } : expression;
    return mapOperands(copy, (operand) => this.expression(operand));
  }

  relation(relation: Relation): Relation {
    // A Read comes before the end of the node that it reads, so that node's names are chosen on the way down.
    if (relation.kind === 'with' || relation.kind === 'recursion') this.definitions.set(relation.id, newId());
    if (relation.kind === 'recursion') for (const column of relation.columns) this.define(column);
    const below = mapInputs(relation, (input) => this.relation(input));
    return this.rename(mapExpressions(below, (expression) => this.expression(expression)));
  }

  private define(column: Column): Column {
    const copy = this.columns.get(column.id) ?? newColumn(column.name, column.type);
    this.columns.set(column.id, copy);
    return copy;
  }

  private defineEach<T extends { readonly column: Column }>(items: readonly T[]): T[] {
    return items.map((item) => ({ ...item, column: this.define(item.column) }));
  }

  private branch({ relation, columns }: Branch): Branch {
    return { relation, columns: columns.map((column) => this.column(column)) };
  }

  private rename(node: Relation): Relation {
    const id = 'id' in node ? (this.definitions.get(node.id) ?? node.id) : 0;
    switch (node.kind) {
      case 'scan':
        return { ...node, columns: this.defineEach(node.columns) };
      case 'values':
        return { ...node, columns: node.columns.map((column) => this.define(column)) };
      case 'series':
        return { ...node, column: this.define(node.column) };
      case 'project':
        return { ...node, projections: this.defineEach(node.projections) };
      case 'join':
        return { ...node, mark: node.mark && this.define(node.mark) };
      case 'aggregate':
        return { ...node, keys: this.defineEach(node.keys), calls: this.defineEach(node.calls) };
      case 'window':
        return { ...node, calls: this.defineEach(node.calls) };
      case 'union': {
        const columns = node.columns.map((column) => this.define(column));
        return { ...node, columns, branches: node.branches.map((branch) => this.branch(branch)) };
      }
      case 'with':
        return { ...node, id };
      case 'recursion': {
        const columns = node.columns.map((column) => this.column(column));
        return { ...node, id, columns, seed: this.branch(node.seed), step: this.branch(node.step) };
      }
      case 'read': {
        const columns = this.defineEach(node.columns).map((item) => ({ ...item, source: this.column(item.source) }));
        return { ...node, id, columns };
      }
      case 'filter':
      case 'sort':
      case 'limit':
        return node;
    }
  }
}

export interface Shared {
  /** Stands in for the relation, with the same columns. A copy of it reads the same rows again. */
  readonly read: Read;
  /** Puts the `With` around the plan that holds the reads. */
  wrap(body: Relation): Relation;
}

/** Arranges for a relation to be computed once however often it is used. */
export function share(relation: Relation): Shared {
  const copier = new Copier();
  const definition = copier.relation(relation);
  const id = newId();
  const columns = outputColumns(relation).map((column) => ({ column, source: copier.column(column) }));
  return { read: { kind: 'read', id, columns }, wrap: (body) => ({ kind: 'with', id, definition, body }) };
}
