/**
 * Loads fields as typed values. The first batch chooses the types. If a later value needs another, the rest of the file
 * is only surveyed, and then it is loaded again from its text, so no value ever passes through a type that was too narrow.
 */
import { type DatabaseError, required } from '../../errors.ts';
import { withoutFailures } from '../batches.ts';
import { checkColumns, distinctNames, matchColumns } from '../columns.ts';
import type { FileBatch } from '../file.ts';
import type { ImportJob } from '../job.ts';
import { FieldColumn } from './field-column.ts';
import type { FieldSource, FieldTable } from './field-table.ts';
import { Readings } from './readings.ts';

/** Makes the target undo a load whose columns turned out wrong. */
class ColumnsChanged extends Error {}

export async function loadFields(job: ImportJob, source: FieldSource): Promise<void> {
  const loader = new FieldLoader(job, source);
  while (!(await loader.load())) job.restart();
}

class FieldLoader {
  private readonly readings: Readings;
  private readonly columns: FieldColumn[] = [];

  constructor(
    private readonly job: ImportJob,
    private readonly source: FieldSource,
  ) {
    this.readings = new Readings(source.notation, job.settings);
  }

  /** Reads the file once, and says whether its rows were loaded. */
  async load(): Promise<boolean> {
    const { job, columns } = this;
    const tables = this.source.read();
    try {
      const first = this.convert(required((await tables.next()).value, 'first batch'));
      for (const column of columns) column.changed = false;
      const open = columns.filter((column) => column.settle());
      if (open.length === 0 && this.source.fixedNames) job.bytes?.lastReading();
      const batches = this.batches(first, tables);
      // Records that have named no column yet may still do so, and a table can be given no records at all.
      const described = columns.length > 0 ? columns.map(({ name, type }) => ({ name, type })) : job.target.existing;
      if (described) await job.load(described, batches);
      else await batches.next();
      return true;
    } catch (error) {
      if (error instanceof ColumnsChanged) return false;
      throw error;
    } finally {
      await tables.return(undefined);
    }
  }

  private async *batches(first: FileBatch, tables: AsyncGenerator<FieldTable>): AsyncGenerator<FileBatch> {
    const { job, columns } = this;
    const changed = (): boolean => columns.some((column) => column.changed);
    const hasValues = ({ count, vectors }: FileBatch): boolean => count > 0 && vectors.length > 0;
    if (hasValues(first)) yield first;
    await job.advance(first.count);
    for await (const table of tables) {
      const batch = this.convert(table);
      if (hasValues(batch) && !changed()) yield batch;
      await job.advance(batch.count);
    }
    if (changed()) throw new ColumnsChanged();
    for (const column of columns) column.checkDoubt();
    checkColumns(
      columns.map(({ name }) => name),
      job.target,
    );
  }

  private convert(table: FieldTable): FileBatch {
    if (table.names.length > this.columns.length) this.addColumns(table.names);
    const failures = new Map<number, DatabaseError>();
    for (const column of this.columns) column.convert(table, failures);
    const vectors = this.columns.map(({ vector }) => required(vector, 'converted column'));
    const batch = { count: table.count, vectors, line: (row: number) => table.line(row) };
    return withoutFailures(this.job, batch, failures, table.badRows);
  }

  private addColumns(names: readonly string[]): void {
    const { job, columns, readings } = this;
    const { emptyIsNull = false } = this.source.notation;
    for (const { name, type } of matchColumns(distinctNames(names), job.target).slice(columns.length)) {
      const choices = type ? readings.of(type) : readings.guesses;
      const column = new FieldColumn(job, name, columns.length, choices, !type, emptyIsNull);
      column.changed = true;
      columns.push(column);
    }
  }
}
