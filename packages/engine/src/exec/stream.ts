/** What operators give to and ask of each other. */

import type { Table } from '../catalog/table.ts';
import type { Expression } from '../plan/expression.ts';
import type { Measurement } from '../plan/measurement.ts';
import type { Relation } from '../plan/relation.ts';
import { collectColumns } from '../plan/traverse.ts';
import type { TableBitmaps } from '../storage/bitmap/index.ts';
import type { TableSource } from '../storage/cluster/table-source.ts';
import type { PageWriter } from '../storage/pages/page.ts';
import type { Workspace } from './kernels/kernel.ts';
import type { Layout } from './kernels/layout.ts';
import type { MarkedRows } from './kernels/mask-passes.ts';
import type { Threshold } from './kernels/threshold.ts';
import type { Scheduler } from './scheduler.ts';
import type { KeySet } from './tables/key-set.ts';

/** The rows of a running operator. Kernels are generated from the layout once, and then run for every batch. */
export interface Stream {
  readonly layout: Layout;
  /** No more rows than this will come. It sizes tables and proves that sums fit. */
  readonly maxRows: number;
  /** Yields the size of each batch, never 0, while the layout's registers point at it. */
  readonly batches: AsyncIterable<number> | Iterable<number>;
  /** The keys of those join filters of the demand that every row is certain to pass. */
  readonly matched?: readonly KeySet[];
  /** Only for a demand that `takesMarks`. The layout is then over all the rows of a batch, and its size counts these. */
  readonly marked?: MarkedRows;
}

/** Says that a join, or a sort with a limit, has no use for a row unless `key` is in `keys`. It may be ignored. */
export interface KeyFilter {
  readonly key: Expression;
  readonly keys: KeySet | Threshold;
}

export interface JoinFilter extends KeyFilter {
  readonly keys: KeySet;
}

/** What a consumer needs of its input. */
export interface Demand {
  readonly columns: ReadonlySet<number>;
  readonly filters: readonly KeyFilter[];
  /** False when the order of the rows cannot be seen in the result. */
  readonly ordered: boolean;
  /** Only of a scan or the filter over one: whether, given the stored columns, `Stream.marked` would do. */
  readonly takesMarks?: (stored: Layout) => boolean;
}

/** The rows of a `With` or of the last round of a `Recursion`, under the ids of the defining columns. */
export type SharedRows = (query: Query) => Promise<Stream>;

export type Profile = Map<Relation, Measurement>;

/** One running query, as seen from one pipeline. */
export interface Query extends Workspace {
  readonly scheduler: Scheduler;
  /** Under EXPLAIN ANALYZE. `open` fills it, and so may an operator that does the work of two nodes. */
  readonly profile?: Profile;
  readonly shared: ReadonlyMap<number, SharedRows>;
  /** How many times the rows in this pipeline have been cut into partitions. */
  readonly cuts: number;
  /** The pages that operators spill to. They are freed when the query ends. */
  temporary(): PageWriter;
  openTable(table: Table): Promise<TableSource>;
  openBitmaps(table: Table): TableBitmaps;
  /** Starts an operator. One that must see all its input, as a sort does, has done so when this resolves. */
  open(this: Query, relation: Relation, demand: Demand): Promise<Stream>;
}

/** A query whose pipeline is freed by releasing `arena`, a child of the given query's. */
export function subpipeline(query: Query): Query {
  return { ...query, arena: query.arena.child() };
}

export function columnsOf(expressions: Iterable<Expression>, others: Iterable<number> = []): Set<number> {
  const columns = new Set(others);
  for (const expression of expressions) collectColumns(expression, columns);
  return columns;
}

/** Runs `step` on every batch, and passes on those that it leaves rows in. */
export async function* mapBatches(input: Stream, step: (count: number) => number): AsyncGenerator<number> {
  for await (const count of input.batches) {
    const kept = step(count);
    if (kept > 0) yield kept;
  }
}

export async function drain(input: Stream, step: (count: number) => unknown): Promise<void> {
  for await (const count of input.batches) step(count);
}
