/** The distinct values that a lateral join's right input is evaluated for, and rows tagged with those values. */
import { aggregate, allOf, define, join, notDistinct } from '../../plan/builder.ts';
import { Copier, type Shared, share } from '../../plan/copy.ts';
import { type Column, type Expression, reference } from '../../plan/expression.ts';
import type { Relation } from '../../plan/relation.ts';
import { hasVolatile, outputColumns, outputIds } from '../../plan/traverse.ts';
import { isPlainScan } from '../inline.ts';

/** For the id of an outer column, the column that holds its value. */
export type Bindings = ReadonlyMap<number, Column>;

/**
 * A correlated relation computed for all outer rows at once. For the values of any outer row, the rows whose bound
 * columns hold them are what the original gives. There may be rows for other values too.
 */
export interface Unnested {
  readonly relation: Relation;
  readonly bindings: Bindings;
}

export function replacementsFor(bindings: Bindings): Map<number, Expression> {
  return new Map([...bindings].map(([id, column]) => [id, reference(column)]));
}

/** The condition that two rows are for the same outer values, as far as both are bound. */
export function sameBindings(left: Bindings, right: Bindings): Expression {
  return allOf(
    [...left].flatMap(([id, column]) => {
      const other = right.get(id);
      return other ? [notDistinct(reference(column), reference(other))] : [];
    }),
  );
}

/** The scan that these columns come from, if the nodes above it only add columns, as earlier subqueries do. */
function plainSource(node: Relation, ids: ReadonlySet<number>): Relation | undefined {
  if (![...ids].every((id) => outputIds(node).has(id))) return undefined;
  if (isPlainScan(node)) return hasVolatile(node) ? undefined : node;
  if (node.kind === 'project') return plainSource(node.input, ids);
  const keepsLeft = node.kind === 'join' && (node.type === 'left' || node.type === 'single' || node.type === 'mark');
  return keepsLeft ? plainSource(node.left, ids) : undefined;
}

export class Domain {
  /** Set once the outer rows are needed twice. */
  private shared?: Shared;

  constructor(private readonly outer: Relation) {}

  /** One row for each combination of these outer columns. */
  values(ids: ReadonlySet<number>): Unnested {
    const copier = new Copier();
    const read = copier.relation(plainSource(this.outer, ids) ?? this.sharedRows());
    const columns = outputColumns(this.outer).filter(({ id }) => ids.has(id));
    const keys = columns.map((column) => define(column.name, reference(copier.column(column))));
    const bindings = new Map(columns.map(({ id }, index) => [id, keys[index].column]));
    return { relation: aggregate(read, keys, []), bindings };
  }

  private sharedRows(): Relation {
    this.shared ??= share(this.outer);
    return this.shared.read;
  }

  /** Binds these outer columns too, by repeating rows for their values. */
  bind(rows: Unnested, ids: Iterable<number>): Unnested {
    const all = new Set([...rows.bindings.keys(), ...ids]);
    return all.size === rows.bindings.size ? rows : this.restrict(rows, all);
  }

  /** Binds `ids`, which include those already bound, and leaves no rows for values outside the domain. */
  restrict(rows: Unnested, ids: ReadonlySet<number>): Unnested {
    const { relation, bindings } = this.values(ids);
    return { relation: join('inner', rows.relation, relation, sameBindings(rows.bindings, bindings)), bindings };
  }

  /** Gives `build` the outer rows themselves. Comes after every other use of the domain. */
  finish(build: (outer: Relation, bindings: Bindings) => Relation): Relation {
    const bindings = new Map(outputColumns(this.outer).map((column) => [column.id, column]));
    return this.shared ? this.shared.wrap(build(this.shared.read, bindings)) : build(this.outer, bindings);
  }
}
