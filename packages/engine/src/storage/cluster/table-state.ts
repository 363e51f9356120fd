/** What the catalog keeps of a table's storage. It is plain JSON, and a change gives a new object. */
import { required } from '../../errors.ts';
import { type Bounds, fromInteger, spanOf, typeBounds } from '../../types/bounds.ts';
import type { SqlType } from '../../types/type.ts';
import type { Value } from '../../types/value.ts';
import { plainFormat } from '../../vector/vector.ts';
import { markDeleted } from '../bitmap/deletion.ts';
import { NO_PAGE, type PageId, type PageWriter } from '../pages/page.ts';
import type { Encoding, Order } from './encoding/chunk.ts';

export interface TableState {
  readonly columns: readonly ColumnState[];
  /** The btree from first row id to row group descriptor. */
  readonly groups: PageId;
  /** The id of the next row, so deleted rows count. */
  readonly rowCount: number;
  /** The root of the deletion bitmap. */
  readonly deletions: PageId;
  readonly deletedCount: number;
  /** The page of the sketches from which distinct counts are estimated. */
  readonly sketches: PageId;
}

export interface ColumnDefinition {
  /** Never used again in the table, even after the column is dropped. */
  readonly id: number;
  readonly type: SqlType;
  /** Columns with the same number share their pages. Without one, a column is a cluster of its own. */
  readonly cluster?: number;
}

export interface ColumnState extends ColumnDefinition {
  readonly nullCount: number;
  /** The estimate of the column's sketch. */
  readonly distinctCount: number;
  /** Outer limits of the integers or floats that represent the values, as text because JSON has no exact form. */
  readonly range?: readonly [min: string, max: string];
  /** Exact, with deleted rows counted. */
  readonly order?: Order;
  /** Present for text and BLOB. */
  readonly dictionary?: DictionaryState;
}

export interface DictionaryState {
  /** Runs of entries in code order, each a chunk with a page of its own. */
  readonly segments: readonly { readonly page: PageId; readonly count: number; readonly encoding: Encoding }[];
  /** Set once the column has gone on as plain text. The entries remain for the row groups written before. */
  readonly closed: boolean;
}

function emptyColumn({ id, type, cluster }: ColumnDefinition, nullCount: number): ColumnState {
  const dictionary = plainFormat(type).storage === 'text' ? { segments: [], closed: false } : undefined;
  return { id, type, cluster, nullCount, distinctCount: 0, dictionary };
}

export function emptyTable(definitions: readonly ColumnDefinition[]): TableState {
  const columns = definitions.map((definition) => emptyColumn(definition, 0));
  return { columns, groups: NO_PAGE, rowCount: 0, deletions: NO_PAGE, deletedCount: 0, sketches: NO_PAGE };
}

/** Writes nothing: a row group that has no chunk for a column holds NULLs in it. */
export function addColumn(state: TableState, definition: ColumnDefinition): TableState {
  return { ...state, columns: [...state.columns, emptyColumn(definition, state.rowCount)] };
}

/** `rowIds` ascend. Those that are deleted already are not counted again. */
export async function deleteRows(pages: PageWriter, state: TableState, rowIds: ArrayLike<number>): Promise<TableState> {
  const { root, added } = await markDeleted(pages, state.deletions, rowIds);
  return { ...state, deletions: root, deletedCount: state.deletedCount + added };
}

export function liveRows(state: TableState): number {
  return state.rowCount - state.deletedCount;
}

export function columnOf(state: TableState, id: number): ColumnState {
  return required(
    state.columns.find((column) => column.id === id),
    'column in storage',
  );
}

export function dictionarySize({ segments }: DictionaryState): number {
  return segments.reduce((size, { count }) => size + count, 0);
}

/** Absent unless the column is represented by integers and has held a value. */
export function integerBounds({ type, range }: ColumnState): Bounds | undefined {
  return range && typeBounds(type) && { min: BigInt(range[0]), max: BigInt(range[1]) };
}

export function columnStatistics(
  state: TableState,
  id: number,
): { nullCount: number; distinctCount: number; min?: Value; max?: Value; order?: Order } {
  const column = columnOf(state, id);
  const { type, nullCount, range, order, dictionary } = column;
  const bounds = integerBounds(column);
  const counted = dictionary && !dictionary.closed ? dictionarySize(dictionary) : Math.max(1, column.distinctCount);
  const estimate = order === 'strictlyAscending' ? state.rowCount : counted;
  const distinctCount = Math.min(estimate, state.rowCount - nullCount, bounds ? spanOf(bounds) : estimate);
  if (bounds)
    return { nullCount, distinctCount, order, min: fromInteger(bounds.min, type), max: fromInteger(bounds.max, type) };
  return { nullCount, distinctCount, ...(range && { min: Number(range[0]), max: Number(range[1]) }) };
}
