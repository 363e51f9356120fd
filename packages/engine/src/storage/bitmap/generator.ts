import type { Heap } from '../../memory/heap.ts';
import type { Vector } from '../../vector/vector.ts';
import type { ColumnSource, RowGroup, TableSource } from '../cluster/table-source.ts';
import type { PageId, PageReader } from '../pages/page.ts';
import { readDeleted } from './deletion.ts';
import type { KeyColumn } from './key.ts';
import { KeyCollector } from './key-collector.ts';
import type { Postings } from './postings.ts';

/** A run is sorted in memory, and ends at either limit. Each run costs a pass over the parts of the tree it touches. */
const RUN_ROWS = 2 ** 22;
const RUN_KEY_BYTES = 16 * 2 ** 20;
const PREFETCH_GROUPS = 8;

/** The rows of a table, as an index reads them. */
export interface IndexedTable {
  readonly heap: Heap;
  readonly source: TableSource;
  /** The root of the deletion bitmap, which may be newer than `source`. */
  readonly deletions: PageId;
  /** Called between row groups, to let other work run or to cancel. */
  readonly pause?: () => Promise<void> | undefined;
}

/** The keys of the live rows from `fromRow` on, in runs of ascending row ids. */
export async function* generatePostings(
  pages: PageReader,
  { heap, source, deletions, pause }: IndexedTable,
  columns: readonly KeyColumn[],
  fromRow: number,
): AsyncGenerator<Postings> {
  const groups = source.groups.filter((group) => endOf(group) > fromRow);
  if (groups.length === 0) return;
  const inputs: ColumnSource[] = [];
  for (const { columnId } of columns) inputs.push(await source.column(columnId));
  const formats = inputs.map(({ format }) => format);

  for (let next = 0; next < groups.length; ) {
    const firstRow = Math.max(fromRow, groups[next].firstRow);
    const capacity = Math.min(RUN_ROWS, endOf(groups[groups.length - 1]) - firstRow);
    const collector = new KeyCollector(heap, columns, formats, capacity);
    do {
      for (const input of inputs) input.prefetch(groups.slice(next, next + PREFETCH_GROUPS));
      const group = groups[next++];
      const start = Math.max(fromRow, group.firstRow);
      const deleted = await readDeleted(pages, deletions, start, endOf(group) - start);
      await withVectors(inputs, group, (vectors) => {
        collector.add(vectors, start - group.firstRow, group.rowCount, deleted);
      });
      await pause?.();
    } while (next < groups.length && endOf(groups[next]) <= firstRow + capacity && collector.size < RUN_KEY_BYTES);
    yield collector.finish(firstRow);
  }
}

function endOf({ firstRow, rowCount }: RowGroup): number {
  return firstRow + rowCount;
}

async function withVectors(
  inputs: readonly ColumnSource[],
  group: RowGroup,
  use: (vectors: readonly Vector[]) => void,
): Promise<void> {
  const vectors: Vector[] = [];
  try {
    for (const input of inputs) vectors.push(await input.pin(group));
    use(vectors);
  } finally {
    for (const input of inputs.slice(0, vectors.length)) input.unpin(group);
  }
}
