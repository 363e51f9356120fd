import type { DatabaseError } from '../errors.ts';
import { BATCH_ROWS, type Batch, WIDTHS } from '../vector/vector.ts';
import type { FileBatch } from './file.ts';
import type { BadRow, ImportJob } from './job.ts';

/** How many rows of so many columns make a batch. */
export function batchRows(columns: number): number {
  return Math.max(16, Math.min(BATCH_ROWS, Math.floor(2 ** 18 / Math.max(1, columns))));
}

/** Rejects the rows that failed, together with `badRows`, and moves the others up in place. */
export function withoutFailures(
  job: ImportJob,
  batch: FileBatch,
  failures: ReadonlyMap<number, DatabaseError>,
  badRows: readonly BadRow[] = [],
): FileBatch {
  job.reject([...badRows, ...Array.from(failures, ([row, error]) => ({ line: batch.line(row), error }))]);
  if (failures.size === 0) return batch;
  const kept = Array.from({ length: batch.count }, (_, row) => row).filter((row) => !failures.has(row));
  const ends = [...failures.keys(), batch.count].sort((a, b) => a - b);
  for (let gaps = 1; gaps < ends.length; gaps++) moveUp(job, batch, ends[gaps - 1] + 1, ends[gaps], gaps);
  return { count: kept.length, vectors: batch.vectors, line: (row) => batch.line(kept[row]) };
}

function moveUp({ arena }: ImportJob, { vectors }: Batch, start: number, end: number, distance: number): void {
  const move = (address: number, width: number) =>
    arena.heap.bytes.copyWithin(address + (start - distance) * width, address + start * width, address + end * width);
  for (const { format, values, nulls } of vectors) {
    move(values, WIDTHS[format.storage]);
    move(nulls, 1);
  }
}
