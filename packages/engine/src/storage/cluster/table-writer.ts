import { INTEGER } from '../../types/type.ts';
import { type Batch, plainFormat } from '../../vector/vector.ts';
import type { WriteContext } from './column-writer.ts';
import { type Descriptor, pagesOf } from './descriptor.ts';
import { GroupWriter } from './group-writer.ts';
import { absorbs } from './merging.ts';
import { RowBuffer } from './row-buffer.ts';
import { splitByGroup } from './rows.ts';
import { GROUP_ROWS } from './table-source.ts';
import { columnOf, type TableState } from './table-state.ts';

/** A row group ends early when its rows take this much memory, or this share of the limit. */
const MOST_GROUP_BYTES = 32 * 2 ** 20;
const GROUP_MEMORY_SHARE = 1 / 12;
/** New values wait in this share of the memory, so that a row group is rewritten once for many of them. */
const PATCH_MEMORY_SHARE = 1 / 6;

const POSITIONS = plainFormat(INTEGER, false);

/** New values for some rows of one row group, in the order that they came. */
interface Patch {
  readonly positions: RowBuffer;
  readonly values: RowBuffer;
}

const bytesOf = ({ positions, values }: Patch): number => positions.bytes + values.bytes;

/** One statement's changes to the columns of a table. After an error, or after `finish`, only `release` is allowed. */
export class TableWriter {
  /** The id that the next appended row gets. */
  rowCount: number;
  private readonly output: GroupWriter;
  private readonly allColumns: readonly number[];
  private readonly groupBytes: number;
  private readonly pending: RowBuffer;
  /** The row groups as they were, and as they are now. */
  private groups?: { readonly stored: readonly Descriptor[]; readonly current: Descriptor[] };
  /** The new values of `patchedColumns`, by the position of their row group. */
  private readonly patches = new Map<number, Patch>();
  private patchedColumns: readonly number[] = [];

  constructor(
    private readonly context: WriteContext,
    private readonly state: TableState,
  ) {
    this.rowCount = state.rowCount;
    this.output = new GroupWriter(context, state);
    this.allColumns = state.columns.map((_, position) => position);
    this.groupBytes = Math.min(MOST_GROUP_BYTES, context.arena.heap.limit * GROUP_MEMORY_SHARE);
    this.pending = this.buffer(this.allColumns);
  }

  /** Takes a vector for each column of the table, in its order. */
  async append(batch: Batch): Promise<void> {
    const { pending } = this;
    for (let start = 0; start < batch.count; ) {
      const count = Math.min(batch.count - start, GROUP_ROWS - pending.count);
      pending.append(batch, start, count);
      start += count;
      this.rowCount += count;
      if (pending.count === GROUP_ROWS || pending.bytes >= this.groupBytes) {
        await this.addGroup(pending);
        pending.clear();
      }
    }
  }

  /** Gives stored rows new values in some columns. Their ids stay, and the other columns' pages are not touched. */
  async update(columnIds: readonly number[], rowIds: ArrayLike<number>, batch: Batch): Promise<void> {
    const columns = columnIds.map((id) => this.state.columns.indexOf(columnOf(this.state, id)));
    if (columns.join() !== this.patchedColumns.join()) await this.writePatches(0);
    this.patchedColumns = columns;
    const { current } = await this.readGroups();
    const scratch = this.context.arena.child();
    for (const { group, count, inList, inGroup } of splitByGroup(scratch, current, rowIds)) {
      const patch = this.patches.get(group) ?? {
        positions: new RowBuffer(this.context.arena, [INTEGER]),
        values: this.buffer(columns),
      };
      this.patches.set(group, patch);
      patch.positions.append({ count, vectors: [{ format: POSITIONS, values: inGroup, nulls: 0 }] });
      patch.values.gather(batch, inList, count);
    }
    scratch.release();
    await this.writePatches(this.context.arena.heap.limit * PATCH_MEMORY_SHARE);
  }

  async finish(): Promise<TableState> {
    await this.writePatches(0);
    if (this.pending.count > 0) await this.addGroup(await this.withTail(this.pending));
    if (!this.groups) return this.state;
    const { directory, pages } = this.context;
    const groups = await directory.write(pages, this.state.groups, this.groups.current);
    return { ...this.state, ...this.output.finish(this.groups.current), groups, rowCount: this.rowCount };
  }

  release(): void {
    this.output.release();
    this.context.arena.release();
  }

  private async addGroup(rows: RowBuffer): Promise<void> {
    const { current } = await this.readGroups();
    const chunks = await this.output.write(this.allColumns, rows);
    current.push({ firstRow: this.rowCount - rows.count, rowCount: rows.count, plainBytes: rows.bytes, chunks });
  }

  /** Takes the small row groups at the end of the table out of it, and returns their rows followed by `rows`. */
  private async withTail(rows: RowBuffer): Promise<RowBuffer> {
    const { current } = await this.readGroups();
    let { count, bytes } = rows;
    let start = current.length;
    for (; start > 0; start--) {
      const { rowCount, plainBytes } = current[start - 1];
      if (!absorbs(count, rowCount) || count + rowCount > GROUP_ROWS || bytes + plainBytes > this.groupBytes) break;
      count += rowCount;
      bytes += plainBytes;
    }
    if (start === current.length) return rows;
    const merged = this.buffer(this.allColumns);
    merged.reserve(count);
    for (const [index, group] of current.splice(start).entries()) {
      await this.output.withdraw(group, this.allColumns, merged);
      this.discard(start + index, group);
    }
    merged.append(rows);
    rows.release();
    return merged;
  }

  /** Applies patches, the largest first, until those that wait take at most `keptBytes`. */
  private async writePatches(keptBytes: number): Promise<void> {
    let held = 0;
    for (const patch of this.patches.values()) held += bytesOf(patch);
    if (held <= keptBytes) return;
    for (const [position, patch] of [...this.patches].sort(([, a], [, b]) => bytesOf(b) - bytesOf(a))) {
      held -= bytesOf(patch);
      await this.writePatch(position, patch);
      if (held <= keptBytes) return;
    }
  }

  private async writePatch(position: number, { positions, values }: Patch): Promise<void> {
    const { current } = await this.readGroups();
    const group = current[position];
    const rows = this.buffer(this.patchedColumns);
    await this.output.withdraw(group, this.patchedColumns, rows);
    rows.overwrite(values, positions.vectors[0].values);
    const chunks = new Map([...group.chunks, ...(await this.output.write(this.patchedColumns, rows))]);
    current[position] = { ...group, plainBytes: Math.max(group.plainBytes, rows.bytes), chunks };
    this.discard(position, group, current[position]);
    for (const buffer of [rows, positions, values]) buffer.release();
    this.patches.delete(position);
  }

  /** Frees the pages that this writer made for a group and no longer needs. The directory frees the stored ones. */
  private discard(position: number, group: Descriptor, successor?: Descriptor): void {
    const others = [this.groups?.stored[position], successor].flatMap((other) => [...(other?.chunks.values() ?? [])]);
    const needed = pagesOf(others);
    const { directory, pages } = this.context;
    for (const page of pagesOf(group.chunks.values())) if (!needed.has(page)) directory.free(pages, page);
  }

  private async readGroups(): Promise<{ readonly current: Descriptor[] }> {
    if (!this.groups) {
      const stored = await this.context.directory.read(this.context.pages, this.state.groups);
      this.groups = { stored, current: [...stored] };
    }
    return this.groups;
  }

  private buffer(columns: readonly number[]): RowBuffer {
    return new RowBuffer(
      this.context.arena,
      columns.map((column) => this.state.columns[column].type),
    );
  }
}
