import { columnById, type TableRecord } from '../../catalog/records.ts';
import { deleteRows, type TableStorage } from '../../storage/cluster/index.ts';
import type { Batch } from '../../vector/vector.ts';
import type { Context } from '../context.ts';
import { enforceChecks, nullViolation } from './checks.ts';
import { extendIndexes, indexesOn, rebuildIndexes, rebuildTable } from './indexes.ts';
import { Rejections } from './rejections.ts';
import { nullPositions, sortedRowIds } from './rows.ts';

/**
 * A table is rebuilt once a third of its rows are deleted. So scans never waste more than that, and each deleted row
 * pays for copying two live ones. Fewer rows than the minimum cost a scan less than a rebuild would.
 */
const REBUILD_SHARE = 1 / 3;
const REBUILD_MINIMUM = 1024;

/** Gathers one statement's changes to one table, then checks and stores them, and puts the table in the catalog. */
export async function changeTable(
  context: Context,
  table: TableRecord,
  work: (change: TableChange) => Promise<void>,
  rejections = new Rejections(context.settings.error_max),
): Promise<Rejections> {
  const change = new TableChange(context, table, rejections);
  try {
    await work(change);
    const changed = await change.finish();
    if (changed !== context.directory.find(changed)) context.put(changed);
    return rejections;
  } finally {
    change.release();
  }
}

export class TableChange {
  private readonly writer: ReturnType<TableStorage['writer']>;
  private readonly deleted: Float64Array[] = [];
  private replaced: readonly number[] = [];

  constructor(
    private readonly context: Context,
    private readonly table: TableRecord,
    private readonly rejections: Rejections,
  ) {
    this.writer = context.database.tables.writer(context.writer, table.storage);
  }

  /** The row id that the next inserted row gets. */
  get nextRowId(): number {
    return this.writer.rowCount;
  }

  /** Takes whole rows, in the order of the table's columns. */
  async insert({ count, vectors }: Batch): Promise<void> {
    const { table, nextRowId } = this;
    for (const [position, column] of table.columns.entries()) {
      if (column.nullable) continue;
      for (const row of nullPositions(this.context.database.runtime.heap, vectors[position], count)) {
        this.rejections.add(nextRowId + row, nullViolation(table, column));
      }
    }
    const stored = table.storage.columns.map(
      ({ id }) => vectors[table.columns.findIndex((column) => column.id === id)],
    );
    await this.writer.append({ count, vectors: stored });
  }

  delete(rowIds: Float64Array): void {
    this.deleted.push(rowIds);
  }

  /** Deletes the old rows and appends the new ones. */
  update(rowIds: Float64Array, rows: Batch): Promise<void> {
    this.delete(rowIds);
    this.rejections.insistOn(this.nextRowId, this.nextRowId + rows.count);
    return this.insert(rows);
  }

  /** Gives rows new values in some columns, and keeps their row ids. It cannot be mixed with other changes. */
  async replace(columnIds: readonly number[], rowIds: Float64Array, values: Batch): Promise<void> {
    for (const [position, id] of columnIds.entries()) {
      const column = columnById(this.table, id);
      const nulls = nullPositions(this.context.database.runtime.heap, values.vectors[position], values.count);
      if (!column.nullable && !nulls.next().done) throw nullViolation(this.table, column);
    }
    this.replaced = columnIds;
    await this.writer.update(columnIds, rowIds, values);
  }

  async finish(): Promise<TableRecord> {
    const { context } = this;
    const isAppended = this.nextRowId > this.table.storage.rowCount;
    if (!isAppended && this.deleted.length === 0 && this.replaced.length === 0) return this.table;
    const columns = this.table.columns.map((column) => context.identities.advanced(column));
    let table: TableRecord = { ...this.table, columns, storage: await this.writer.finish() };
    table = await this.without(table, sortedRowIds([...this.deleted, this.rejections.rowIds()]));
    if (this.replaced.length > 0) table = await this.admitReplaced(table);
    if (isAppended) table = await this.admitAppended(table);
    const { deletedCount, rowCount } = table.storage;
    return deletedCount >= Math.max(REBUILD_MINIMUM, rowCount * REBUILD_SHARE) ? rebuildTable(context, table) : table;
  }

  release(): void {
    this.writer.release();
  }

  private async admitAppended(table: TableRecord): Promise<TableRecord> {
    const { context, rejections } = this;
    const fromRow = this.table.storage.rowCount;
    const { room } = rejections;
    await enforceChecks(context, table, table.checks, fromRow, rejections);
    const checked = rejections.room < room ? await this.without(table, rejections.rowIds()) : table;
    return extendIndexes(context, checked, checked.indexes, fromRow, rejections);
  }

  private async admitReplaced(table: TableRecord): Promise<TableRecord> {
    await enforceChecks(this.context, table, table.checks, 0, new Rejections(0));
    return rebuildIndexes(this.context, table, indexesOn(table, this.replaced));
  }

  private async without(table: TableRecord, rowIds: Float64Array): Promise<TableRecord> {
    return rowIds.length === 0
      ? table
      : { ...table, storage: await deleteRows(this.context.writer, table.storage, rowIds) };
  }
}
