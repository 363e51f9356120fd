import type { Table } from '../catalog/table.ts';
import type { AggregateFunction, WindowFunction } from '../functions/function.ts';
import type { SqlType } from '../types/type.ts';
import type { IndexCount, IndexFilter } from './access.ts';
import type { Column, Expression } from './expression.ts';

/** Defines a column. One that only refers to `column` itself passes it through. */
export interface Projection {
  readonly column: Column;
  readonly expression: Expression;
}

export interface SortKey {
  readonly expression: Expression;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** Reads the live rows of a table in row id order. */
export interface Scan {
  readonly kind: 'scan';
  readonly table: Table;
  /** `source` is the id of a table column, or the BIGINT row id. */
  readonly columns: readonly { readonly column: Column; readonly source: number | 'rowId' }[];
  /** Set last by the optimizer. The rows that any of these does not find may be left out. */
  readonly indexFilters?: readonly IndexFilter[];
}

/** Rows of expressions that refer to no column. `SELECT 1` reads one row of no columns; no rows is the empty relation. */
export interface Values {
  readonly kind: 'values';
  readonly columns: readonly Column[];
  readonly rows: readonly (readonly Expression[])[];
}

/** Repeats each input row `count` (a BIGINT; none if NULL or negative) times, numbering the copies from 0 in `column`. */
export interface Series {
  readonly kind: 'series';
  readonly input: Relation;
  readonly count: Expression;
  readonly column: Column;
}

/** The operands of an AND may run in any order, except that one which can fail runs after all those before it. */
export interface Filter {
  readonly kind: 'filter';
  readonly input: Relation;
  readonly condition: Expression;
}

export interface Project {
  readonly kind: 'project';
  readonly input: Relation;
  readonly projections: readonly Projection[];
}

/**
 * - `semi`, `anti`: the left rows that have, or have not, a match.
 * - `mark`: every left row, with whether it has a match (never NULL) in `mark`.
 * - `single`: a left join in which a second match for one left row is 21000.
 */
export type JoinType = 'inner' | 'left' | 'right' | 'full' | 'semi' | 'anti' | 'mark' | 'single';

/** Until the optimizer has run, `right` may refer to columns of `left`: that is a lateral join. */
export interface Join {
  readonly kind: 'join';
  readonly type: JoinType;
  readonly left: Relation;
  readonly right: Relation;
  readonly condition: Expression;
  readonly mark?: Column;
  /**
   * The input that is read first and held in a table, `right` by default; any type can build either. Its keys then
   * filter the scans of the other input, through projections, joins and grouping keys.
   */
  readonly build?: 'left' | 'right';
  /** The result must keep the order of the other input, so the join may not spill. Set only for a small table. */
  readonly keepsOrder?: boolean;
}

export interface AggregateCall {
  readonly column: Column;
  readonly type: SqlType;
  readonly function: AggregateFunction;
  /** None for `count(*)`. */
  readonly operands: readonly Expression[];
  readonly distinct: boolean;
  readonly filter?: Expression;
  readonly order: readonly SortKey[];
}

/** Without keys it gives exactly one row. With keys and no calls it is DISTINCT. */
export interface Aggregate {
  readonly kind: 'aggregate';
  readonly input: Relation;
  readonly keys: readonly Projection[];
  readonly calls: readonly AggregateCall[];
  /** Set last by the optimizer, over a scan whose `indexFilters` answer all its conditions. */
  readonly indexCount?: IndexCount;
}

/**
 * For ROWS and GROUPS, `offset` is a BIGINT count. For RANGE it is the bound itself, such as `key - 5`, in the type of
 * the one sort key.
 */
export type FrameBound =
  | { readonly kind: 'unbounded' | 'current' }
  | { readonly kind: 'preceding' | 'following'; readonly offset: Expression };

export interface Frame {
  readonly unit: 'rows' | 'range' | 'groups';
  readonly start: FrameBound;
  readonly end: FrameBound;
  readonly exclude: 'none' | 'current' | 'group' | 'ties';
}

export interface WindowCall extends Omit<AggregateCall, 'function'> {
  readonly function: AggregateFunction | WindowFunction;
  readonly frame: Frame;
  readonly ignoreNulls: boolean;
}

/** Adds a column for each call to the input's. */
export interface Window {
  readonly kind: 'window';
  readonly input: Relation;
  readonly partition: readonly Expression[];
  readonly order: readonly SortKey[];
  readonly calls: readonly WindowCall[];
}

/** A stable sort. With `limit`, it keeps only that many first rows. */
export interface Sort {
  readonly kind: 'sort';
  readonly input: Relation;
  readonly keys: readonly SortKey[];
  readonly limit?: number;
}

export interface Limit {
  readonly kind: 'limit';
  readonly input: Relation;
  readonly offset: number;
  readonly count?: number;
}

/** A relation, and those of its columns that line up, with the same types, with another node's. */
export interface Branch {
  readonly relation: Relation;
  readonly columns: readonly Column[];
}

/** UNION ALL. The other set operations are built from this and `Aggregate`. */
export interface Union {
  readonly kind: 'union';
  readonly columns: readonly Column[];
  readonly branches: readonly Branch[];
}

/** Computes `definition` at most once, for each `Read` of `id` within `body`. Gives the rows of `body`. */
export interface With {
  readonly kind: 'with';
  readonly id: number;
  readonly definition: Relation;
  readonly body: Relation;
}

/** Gives the seed's rows, then runs `step` until it adds none. Within `step`, a `Read` of `id` gives the last round's. */
export interface Recursion {
  readonly kind: 'recursion';
  readonly id: number;
  readonly columns: readonly Column[];
  readonly seed: Branch;
  readonly step: Branch;
  readonly distinct: boolean;
}

export interface Read {
  readonly kind: 'read';
  readonly id: number;
  /** `source` is a column of the `With`'s definition, or of the `Recursion`. */
  readonly columns: readonly { readonly column: Column; readonly source: Column }[];
}

export type Relation =
  | Scan
  | Values
  | Series
  | Filter
  | Project
  | Join
  | Aggregate
  | Window
  | Sort
  | Limit
  | Union
  | With
  | Recursion
  | Read;
