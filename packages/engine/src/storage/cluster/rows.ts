/** Reads rows of a table into plain vectors, for whatever works on whole rows. Queries scan the source directly. */
import type { Arena } from '../../memory/arena.ts';
import { Region } from '../../memory/region.ts';
import { allocateVector, BATCH_ROWS, type Batch, plainFormat, type Vector } from '../../vector/vector.ts';
import { hasBit } from '../bitmap/bits.ts';
import { copyRows } from './copy-rows.ts';
import type { ColumnSource, RowGroup, TableSource } from './table-source.ts';

/** The rows of a list that lie in one row group. The addresses are those of u32 positions. */
export interface GroupRows {
  /** The position of the row group in its table. */
  readonly group: number;
  readonly count: number;
  readonly inList: number;
  readonly inGroup: number;
}

function findGroup(groups: readonly RowGroup[], rowId: number): number {
  let low = 0;
  let high = groups.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >>> 1;
    if (groups[middle].firstRow <= rowId) low = middle;
    else high = middle - 1;
  }
  if (!(rowId >= 0 && rowId < groups[low]?.firstRow + groups[low]?.rowCount)) throw new Error(`No row ${rowId}`);
  return low;
}

export function splitByGroup(arena: Arena, groups: readonly RowGroup[], rowIds: ArrayLike<number>): GroupRows[] {
  const lists = new Map<number, number[]>();
  let list: number[] = [];
  let [start, end] = [0, 0];
  for (let position = 0; position < rowIds.length; position++) {
    if (rowIds[position] < start || rowIds[position] >= end) {
      const group = findGroup(groups, rowIds[position]);
      start = groups[group].firstRow;
      end = start + groups[group].rowCount;
      list = lists.get(group) ?? [];
      lists.set(group, list);
    }
    list.push(position);
  }
  return Array.from(lists, ([group, positions]) => {
    const count = positions.length;
    const inList = arena.allocate(8 * count);
    const { words } = arena.heap;
    for (let index = 0; index < count; index++) {
      words[(inList >>> 2) + index] = positions[index];
      words[(inList >>> 2) + count + index] = rowIds[positions[index]] - groups[group].firstRow;
    }
    return { group, count, inList, inGroup: inList + 4 * count };
  });
}

async function openColumns(source: TableSource, columnIds: readonly number[]): Promise<ColumnSource[]> {
  const columns: ColumnSource[] = [];
  for (const id of columnIds) columns.push(await source.column(id));
  return columns;
}

/** Rows by id, in the order given, whether or not they are deleted. The batch lives as long as `arena`. */
export async function fetchRows(
  arena: Arena,
  source: TableSource,
  columnIds: readonly number[],
  rowIds: ArrayLike<number>,
): Promise<Batch> {
  const columns = await openColumns(source, columnIds);
  const vectors = columns.map(({ format }) => allocateVector(arena, plainFormat(format.type), rowIds.length));
  const region = new Region(arena);
  const scratch = arena.child();
  for (const { group: position, count, inList, inGroup } of splitByGroup(scratch, source.groups, rowIds)) {
    const group = source.groups[position];
    for (const column of columns) column.prefetch([group]);
    for (const [index, column] of columns.entries()) {
      const rows = { vector: await column.pin(group), positions: inGroup };
      copyRows(arena.runtime, rows, { vector: vectors[index], positions: inList }, count, region);
      column.unpin(group);
    }
  }
  scratch.release();
  return { count: rowIds.length, vectors };
}

/** The rows from `fromRow` on that are not deleted, with their ids. Both are valid until the next are asked for. */
export async function* liveBatches(
  parent: Arena,
  source: TableSource,
  columnIds: readonly number[],
  fromRow = 0,
): AsyncGenerator<{ batch: Batch; rowIds: Float64Array }> {
  const columns = await openColumns(source, columnIds);
  const groups = source.groups.filter(({ firstRow, rowCount }) => firstRow + rowCount > fromRow);
  const capacity = groups.reduce((most, { rowCount }) => Math.max(most, Math.min(BATCH_ROWS, rowCount)), 0);
  const arena = parent.child();
  try {
    const vectors = columns.map(({ format }) => allocateVector(arena, plainFormat(format.type), capacity));
    const positions = arena.allocate(4 * capacity);
    const rowIds = new Float64Array(capacity);
    for (const [index, group] of groups.entries()) {
      for (const column of columns) column.prefetch(groups.slice(index, index + 2));
      const deleted = await source.deleted(group);
      const pinned: Vector[] = [];
      try {
        for (const column of columns) pinned.push(await column.pin(group));
        for (let row = Math.max(0, fromRow - group.firstRow); row < group.rowCount; ) {
          const { words } = arena.heap;
          let count = 0;
          for (; row < group.rowCount && count < capacity; row++) {
            if (deleted && hasBit(deleted, row)) continue;
            words[(positions >>> 2) + count] = row;
            rowIds[count++] = group.firstRow + row;
          }
          for (const [column, vector] of pinned.entries()) {
            copyRows(arena.runtime, { vector, positions }, { vector: vectors[column] }, count);
          }
          if (count > 0) yield { batch: { count, vectors }, rowIds: rowIds.subarray(0, count) };
        }
      } finally {
        for (const column of columns) column.unpin(group);
      }
    }
  } finally {
    arena.release();
  }
}
