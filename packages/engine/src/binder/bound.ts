/** What the binder is given, and what it gives back. */
import type { Catalog, CatalogEntry, StoredTable } from '../catalog/catalog.ts';
import type { FunctionRegistry } from '../functions/registry.ts';
import type { Column, Literal } from '../plan/expression.ts';
import type { Relation } from '../plan/relation.ts';
import type { SqlType } from '../types/type.ts';

export type NullOrder =
  'nulls_last' | 'nulls_first' | 'nulls_first_on_asc_last_on_desc' | 'nulls_last_on_asc_first_on_desc';

export interface BindOptions {
  readonly catalog: Catalog;
  /** Left out to describe a statement: the plan then holds `parameter` expressions, and cannot run. */
  readonly parameters?: readonly Literal[];
  readonly integerDivision?: boolean;
  readonly nullOrder?: NullOrder;
  /** The built-in functions by default. */
  readonly functions?: FunctionRegistry;
}

export interface BoundPlan {
  readonly relation: Relation;
  /** The type that the context of each parameter asks for; `null` where nothing does. */
  readonly parameterTypes: readonly SqlType[];
  /** Every table and view that is read, also through views. */
  readonly dependencies: ReadonlySet<CatalogEntry>;
  /** False if the plan holds the time at which it was bound, as `now()` does, and so must not be cached. */
  readonly reusable: boolean;
}

export interface BoundQuery extends BoundPlan {
  /** Distinct columns of `relation`, under the result's names. None has the type `null`. */
  readonly columns: readonly Column[];
}

/** What becomes of one row of a write. `keep` is a matched row that an update would leave as it is. */
export const rowAction = { insert: 0, update: 1, delete: 2, keep: 3 } as const;

export type RowAction = keyof typeof rowAction;

/**
 * A write, as a query that yields the rows to change. No row id comes twice. Columns that the caller does not ask the
 * optimizer for are never read.
 */
export interface BoundWrite extends BoundPlan {
  readonly target: StoredTable;
  /** One action for all rows, or an INTEGER column of `rowAction` codes. */
  readonly action: Exclude<RowAction, 'keep'> | Column;
  /** BIGINT. Absent if every row is an insert, and NULL in those that are. */
  readonly rowId?: Column;
  /** The whole new row (for a delete, the old one), in the table's column order and types. */
  readonly values: readonly Column[];
  /** The ids of the table columns that an update may change. */
  readonly assigned: readonly number[];
}
