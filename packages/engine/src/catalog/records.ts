/** What the catalog stores of each object. Records are immutable, and plain JSON. */
import { required } from '../errors.ts';
import type { TableBitmaps, TableIndex } from '../storage/bitmap/index.ts';
import type { TableState } from '../storage/cluster/index.ts';
import type { PageId, PageReader } from '../storage/pages/page.ts';
import type { QualifiedName } from './catalog.ts';
import type { HistogramRecord } from './histogram.ts';
import type { Index, TableColumn } from './table.ts';

export interface ColumnRecord extends TableColumn {
  /** The text of the DEFAULT expression. */
  readonly default?: string;
  /** The numbers are in decimal digits, since JSON has no 64-bit integers. */
  readonly identity?: { readonly always: boolean; readonly next: string; readonly increment: string };
  /** Columns with the same number share pages. Without one, a column has pages of its own. */
  readonly cluster?: number;
  readonly histogram?: HistogramRecord;
}

export interface IndexRecord extends Index {
  /** Set if the index exists to enforce a constraint, and so cannot be dropped on its own. */
  readonly constraint?: 'primary key' | 'unique';
  readonly root: PageId;
}

export interface CheckRecord {
  readonly name: string;
  readonly sql: string;
}

export interface TableRecord extends QualifiedName {
  readonly kind: 'table';
  readonly columns: readonly ColumnRecord[];
  readonly nextColumnId: number;
  readonly checks: readonly CheckRecord[];
  readonly indexes: readonly IndexRecord[];
  readonly storage: TableState;
}

export interface ViewRecord extends QualifiedName {
  readonly kind: 'view';
  readonly columnNames: readonly string[];
  readonly sql: string;
  /** The result's columns when the view was created. */
  readonly columns: readonly Omit<TableColumn, 'id'>[];
}

export type CatalogRecord = TableRecord | ViewRecord;

export function sameName(left: string, right: string): boolean {
  return left.toLowerCase() === right.toLowerCase();
}

export function columnById({ columns }: Pick<TableRecord, 'columns'>, id: number): ColumnRecord {
  // Until a column is dropped, its id is its position.
  const column = columns[id]?.id === id ? columns[id] : columns.find((candidate) => candidate.id === id);
  return required(column, 'column of a table');
}

export function keyColumns(table: TableRecord, index: Index): ColumnRecord[] {
  return index.keys.map(({ columnId }) => columnById(table, columnId));
}

export function storedIndex(table: TableRecord, index: IndexRecord): TableIndex {
  const types = keyColumns(table, index).map(({ type }) => type);
  return {
    columns: index.keys.map((key, at) => ({ ...key, type: types[at] })),
    unique: index.unique,
    root: index.root,
  };
}

export function bitmapsOf(table: TableRecord, pages: PageReader): TableBitmaps {
  const { deletions, rowCount } = table.storage;
  const indexes = table.indexes.map((index) => storedIndex(table, index));
  return { pages, indexes, deletions, rowCount };
}
