/** Removes the columns that nothing above uses, and the joins, windows and aggregate calls that only made them. */
import { isLiteral, singleRow } from '../../plan/builder.ts';
import type { Column } from '../../plan/expression.ts';
import { mapSame, update } from '../../plan/immutable.ts';
import type { Branch, Join, Relation, Union, Values } from '../../plan/relation.ts';
import { collectColumns, expressionsOf, mapInputs, outputColumns } from '../../plan/traverse.ts';
import { hasExactlyOneRow, matchesAtMostOnce } from '../metadata/uniqueness.ts';
import type { Pass } from '../rule.ts';

export const pruneColumns: Pass = {
  name: 'prune-columns',
  apply: (plan, { requiredColumns }) => new Pruner(requiredColumns).prune(plan),
};

function keep<T>(items: readonly T[], test: (item: T, index: number) => boolean): readonly T[] {
  const kept = items.filter(test);
  return kept.length === items.length ? items : kept;
}

class Pruner {
  /** Ids are unique and users are visited before producers, so one growing set serves the whole plan. */
  private readonly used = new Set<number>();

  constructor(required: readonly Column[]) {
    this.use(required);
  }

  readonly prune = (original: Relation): Relation => {
    const node = this.narrow(original);
    if (node.kind === 'scan' || node.kind === 'values') return node;
    if (node.kind === 'window' && node.calls.length === 0) return this.prune(node.input);
    if (node.kind === 'aggregate' && node.keys.length + node.calls.length === 0) return singleRow();
    if (node.kind === 'join' && this.isIdle(node)) return this.prune(node.left);
    if (node.kind === 'with') {
      const body = this.prune(node.body);
      return update(node, { body, definition: this.prune(node.definition) });
    }
    for (const expression of expressionsOf(node)) collectColumns(expression, this.used);
    return mapInputs(node, this.prune);
  };

  private usedOf<T extends { readonly column: Column }>(items: readonly T[]): readonly T[] {
    const kept: T[] = [];
    for (let index = 0; index < items.length; index++)
      if (this.used.has(items[index].column.id)) kept.push(items[index]);
    return kept.length === items.length ? items : kept;
  }

  private use(columns: readonly Column[]): void {
    for (const { id } of columns) this.used.add(id);
  }

  /** The node without its unused outputs. Notes the columns that it uses other than through expressions. */
  private narrow(node: Relation): Relation {
    switch (node.kind) {
      case 'scan':
        return update(node, { columns: this.usedOf(node.columns) });
      case 'read': {
        const columns = this.usedOf(node.columns);
        this.use(columns.map(({ source }) => source));
        return update(node, { columns });
      }
      case 'project':
        return update(node, { projections: this.usedOf(node.projections) });
      case 'aggregate':
        return update(node, { calls: this.usedOf(node.calls) });
      case 'window':
        return update(node, { calls: this.usedOf(node.calls) });
      case 'values':
        return this.narrowValues(node);
      case 'union':
        return this.narrowUnion(node);
      case 'recursion':
        this.use([...node.seed.columns, ...node.step.columns]);
        return node;
      default:
        return node;
    }
  }

  private usedPositions(columns: readonly Column[]): (item: unknown, index: number) => boolean {
    const flags = columns.map(({ id }) => this.used.has(id));
    return (_, index) => flags[index];
  }

  private narrowValues(node: Values): Values {
    const isUsed = this.usedPositions(node.columns);
    const columns = keep(node.columns, isUsed);
    return columns === node.columns ? node : { ...node, columns, rows: node.rows.map((row) => row.filter(isUsed)) };
  }

  private narrowUnion(node: Union): Union {
    const isUsed = this.usedPositions(node.columns);
    const branches = mapSame(
      node.branches,
      (branch): Branch => update(branch, { columns: keep(branch.columns, isUsed) }),
    );
    for (const { columns } of branches) this.use(columns);
    return update(node, { columns: keep(node.columns, isUsed), branches });
  }

  /** Whether a join gives each left row exactly once and adds nothing that is used. */
  private isIdle(join: Join): boolean {
    if (join.mark) return !this.used.has(join.mark.id);
    const isOptional = join.type === 'left';
    if (!isOptional && (join.type !== 'inner' || !isLiteral(join.condition, true))) return false;
    if (!isOptional && !hasExactlyOneRow(join.right)) return false;
    if (outputColumns(join.right).some(({ id }) => this.used.has(id))) return false;
    return !isOptional || matchesAtMostOnce(join, 'right');
  }
}
