import type { Expression, Query } from '@caraway/sql';
import type { SqlType } from '../types/type.ts';
import type { Value } from '../types/value.ts';
import type { Table } from './table.ts';

export const DEFAULT_SCHEMA = 'main';

export interface QualifiedName {
  readonly schema: string;
  readonly name: string;
}

/** What a column gets when a write gives it nothing. An identity's `next` is called once for each such row. */
export type ColumnDefault =
  | { readonly kind: 'expression'; readonly expression: Expression }
  | { readonly kind: 'identity'; readonly always: boolean; next(): bigint };

/** PRIMARY KEY and UNIQUE constraints appear as the table's unique indexes. */
export interface StoredTable extends QualifiedName {
  readonly kind: 'table';
  readonly table: Table;
  columnDefault(columnId: number): ColumnDefault | undefined;
}

export interface View extends QualifiedName {
  readonly kind: 'view';
  /** Renames the query's first columns. */
  readonly columnNames: readonly string[];
  readonly query: Query;
}

/** A table whose rows are worked out from the catalog when a query names it, such as `information_schema.tables`. */
export interface VirtualTable extends QualifiedName {
  readonly kind: 'virtual';
  readonly columns: readonly { readonly name: string; readonly type: SqlType }[];
  rows(): readonly (readonly Value[])[];
}

export type CatalogEntry = StoredTable | View | VirtualTable;

/** The names that a statement can use, in one snapshot. */
export interface Catalog {
  /** Both names are given in lower case. */
  find(schema: string, name: string): CatalogEntry | undefined;
  /** For hints and completion. */
  entries(): Iterable<CatalogEntry>;
}
