/** Loads the columns of a format that has its own types. */
import type { DatabaseError } from '../../errors.ts';
import { batchRows, withoutFailures } from '../batches.ts';
import { checkColumns, distinctNames, matchColumns } from '../columns.ts';
import type { FileBatch } from '../file.ts';
import type { ImportJob } from '../job.ts';
import { ColumnLoader } from './column-loader.ts';
import { fileFault, type SourceColumn } from './decoding.ts';
import type { RunGroup } from './run.ts';

/** A batch ends early when its text takes this share of the memory limit. */
const TEXT_MEMORY_SHARE = 1 / 16;

export async function loadColumns(
  job: ImportJob,
  format: string,
  sources: readonly SourceColumn[],
  groups: AsyncIterable<RunGroup>,
): Promise<void> {
  job.unit = 'Row';
  const names = distinctNames(sources.map(({ name }) => name));
  checkColumns(names, job.target);
  const columns = matchColumns(names, job.target).map(({ name, type }, index) => ({
    name,
    type: type ?? sources[index].type,
  }));
  const capacity = batchRows(columns.length);
  const textBytes = (job.arena.heap.limit * TEXT_MEMORY_SHARE) / columns.length;
  const loaders = columns.map((column, index) => new ColumnLoader(job.arena, sources[index], column, capacity));
  const vectors = loaders.map(({ vector }) => vector);

  function eachColumn(work: (loader: ColumnLoader, column: number) => void): void {
    for (const [column, loader] of loaders.entries()) {
      try {
        work(loader, column);
      } catch (cause) {
        throw fileFault(format, cause, names[column]);
      }
    }
  }

  async function* batches(): AsyncGenerator<FileBatch> {
    let rowsBefore = 0;
    for await (const group of groups) {
      for (const end = rowsBefore + group.rowCount; rowsBefore < end && columns.length > 0; ) {
        let count = Math.min(capacity, end - rowsBefore);
        eachColumn((loader, column) => {
          count = loader.available(group.columns[column], count, textBytes);
        });
        const failures = new Map<number, DatabaseError>();
        eachColumn((loader) => loader.load(count, failures));
        const batch = withoutFailures(job, { count, vectors, line: (row) => rowsBefore + row + 1 }, failures);
        if (batch.count > 0) yield batch;
        rowsBefore += count;
        await job.advance(batch.count);
      }
    }
  }
  await job.load(columns, batches());
}
