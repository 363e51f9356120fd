/**
 * Where the columns of a batch are. Values are not copied from operator to operator: a filter or a join only writes
 * new positions, and a projection only names expressions, which the kernel that consumes them computes.
 */
import { required } from '../../errors.ts';
import type { Column, Expression } from '../../plan/expression.ts';
import { referencedColumns } from '../../plan/traverse.ts';
import { type Format, type Vector, WIDTHS } from '../../vector/vector.ts';
import { type Register, register } from './kernel.ts';
import type { Operand } from './operand.ts';
import type { Row } from './row.ts';

/** The position of a row that an outer join made up. */
export const MISSING = -1;

/** Columns that are read at the same positions: one table, or the rows of one hash table. */
export interface Source {
  /** Points at a u32 for each row: an index into vectors, or the address of a stored row. */
  readonly positions?: Register;
  /** Whether a position may be `MISSING`, which makes every column NULL. */
  readonly optional: boolean;
}

/** Row `i` of the batch is at position `i`. */
export const DENSE: Source = { optional: false };

interface Stored {
  readonly format: Format;
  readonly source: Source;
}

export interface VectorField extends Stored {
  readonly kind: 'vector';
  readonly values: Register;
  readonly nulls: Register;
}

/** A value at an offset in a stored row, and its NULL flag at another. */
export interface RowField extends Stored {
  readonly kind: 'row';
  readonly offset: number;
  readonly nullOffset: number;
}

/** The position itself, plus the 64-bit number that `first` points at. */
export interface CounterField extends Stored {
  readonly kind: 'counter';
  readonly first: Register;
}

export type Field = VectorField | RowField | CounterField;

/** A value that is computed from `columns` in a way that no SQL expression says. It has no side effects. */
export interface Formula {
  readonly kind: 'formula';
  readonly columns: Iterable<number>;
  emit(row: Row): Operand;
}

export type Binding = Field | Formula | { readonly kind: 'expression'; readonly expression: Expression };

export function isField(binding: Binding): binding is Field {
  return 'source' in binding;
}

export function vectorField(format: Format, vector?: Vector): VectorField {
  return { kind: 'vector', format, source: DENSE, values: register(vector?.values), nulls: register(vector?.nulls) };
}

export function pointAt(field: VectorField, vector: Vector, start = 0): void {
  field.values.value = vector.values + start * WIDTHS[field.format.storage];
  field.nulls.value = vector.nulls + start;
}

export function formula(expression: Expression): Formula {
  return { kind: 'formula', columns: referencedColumns(expression), emit: (row) => row.evaluate(expression) };
}

/** The binding of each column, by id. */
export class Layout {
  readonly bindings: ReadonlyMap<number, Binding>;

  constructor(bindings: Iterable<readonly [number, Binding]> = []) {
    this.bindings = new Map(bindings);
  }

  static of(columns: readonly Pick<Column, 'id'>[], bindings: readonly Binding[]): Layout {
    return new Layout(columns.map(({ id }, index) => [id, bindings[index]]));
  }

  get(id: number): Binding {
    return required(this.bindings.get(id), `column #${id}`);
  }

  with(other: Layout): Layout {
    return new Layout([...this.bindings, ...other.bindings]);
  }

  /** Those of the columns that are here, and the columns that they are computed from. */
  restrict(ids: Iterable<number>): Layout {
    const kept = new Map<number, Binding>();
    const pending = [...ids];
    for (const id of pending) {
      const binding = this.bindings.get(id);
      if (!binding || kept.has(id)) continue;
      kept.set(id, binding);
      if (binding.kind === 'formula') pending.push(...binding.columns);
      if (binding.kind === 'expression') pending.push(...referencedColumns(binding.expression));
    }
    return new Layout(kept);
  }

  fields(): [id: number, field: Field][] {
    return [...this.bindings].filter((entry): entry is [number, Field] => isField(entry[1]));
  }

  /** Looks through the names that projections gave. */
  resolve(expression: Expression): Expression {
    const binding = expression.kind === 'column' ? this.get(expression.column.id) : undefined;
    return binding?.kind === 'expression' ? this.resolve(binding.expression) : expression;
  }

  mapSources(change: (source: Source) => Source): Layout {
    return new Layout(
      Array.from(this.bindings, ([id, binding]) => [
        id,
        isField(binding) ? { ...binding, source: change(binding.source) } : binding,
      ]),
    );
  }
}

/** A layout over stored rows, read at the addresses that `positions` points at. */
export function rowsAt(layout: Layout, positions: Register): { readonly layout: Layout; readonly source: Source } {
  const source: Source = { positions, optional: false };
  return { layout: layout.mapSources(() => source), source };
}

/** The format in which a field's values are seen, which an outer join makes nullable. */
export function visibleFormat({ format, source }: Field): Format {
  return source.optional ? { ...format, nullable: true } : format;
}
