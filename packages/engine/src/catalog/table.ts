import type { SqlType } from '../types/type.ts';
import type { Value } from '../types/value.ts';

export interface TableColumn {
  /** Names the column in storage. It survives a rename and is never used again in its table. */
  readonly id: number;
  readonly name: string;
  readonly type: SqlType;
  /** False only under NOT NULL or PRIMARY KEY. */
  readonly nullable: boolean;
}

export interface Index {
  readonly name: string;
  readonly unique: boolean;
  readonly keys: readonly { readonly columnId: number; readonly descending: boolean }[];
}

/** Gathered while rows are loaded. Deletes do not shrink them, so the NULL count and the range are outer limits. */
export interface ColumnStatistics {
  readonly nullCount: number;
  /** An estimate. */
  readonly distinctCount: number;
  /** Absent where no range is kept. */
  readonly min?: Value;
  readonly max?: Value;
  /** A proof, not an estimate: there is no NULL, and in row id order the values never fall, or always rise. */
  readonly order?: 'ascending' | 'strictlyAscending';
  /** Set by ANALYZE: ascending values with an equal share of the rows that are not NULL between each two. */
  readonly histogram?: readonly Value[];
}

/** A table as the binder and the optimizer see it in one snapshot. */
export interface Table {
  readonly schema: string;
  readonly name: string;
  readonly columns: readonly TableColumn[];
  readonly indexes: readonly Index[];
  /** Live rows, exactly. */
  readonly rowCount: number;
  statistics(columnId: number): ColumnStatistics;
}
