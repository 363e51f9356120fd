import type { Bounds } from '../../types/bounds.ts';
import type { Format, Vector } from '../../vector/vector.ts';

/** The most rows in a row group. */
export const GROUP_ROWS = 65_536;

/** A run of row ids at whose ends all the clusters of a table are cut. */
export interface RowGroup {
  readonly firstRow: number;
  /** Deleted rows included. */
  readonly rowCount: number;
}

/** What is known of one column in one row group without reading it. */
export interface Zone {
  readonly nullCount: number;
  /** Of the integers or dictionary codes in the vector. Absent for other storage, and when every value is NULL. */
  readonly bounds?: Bounds;
}

export interface ColumnSource {
  /**
   * The same for every row group: the narrowest storage for the table's bounds, nullable only if a NULL is stored,
   * codes if every row group uses the column's dictionary, and otherwise `offsets` for text.
   */
  readonly format: Format;
  zone(group: RowGroup): Zone;
  /** Starts reading the pages that are not cached. A failure surfaces when the group is pinned. */
  prefetch(groups: readonly RowGroup[]): void;
  /** The group's values, which stay in memory until `unpin`. There is no promise when they are cached. */
  pin(group: RowGroup): Vector | Promise<Vector>;
  unpin(group: RowGroup): void;
}

/** One table in one snapshot, as a scan reads it. */
export interface TableSource {
  /** In row id order. */
  readonly groups: readonly RowGroup[];
  readonly hasDeletions: boolean;
  /** The column with this id. Its dictionary stays in memory until `close`. */
  column(id: number): Promise<ColumnSource>;
  /** One bit for each row of the group, from the least significant, set if it is deleted; undefined if none is. */
  deleted(group: RowGroup): Promise<Uint8Array | undefined>;
  /** Unpins whatever is still pinned. */
  close(): void;
}
