import type { Batch } from '../../vector/vector.ts';
import { NO_PAGE, type PageId } from '../pages/page.ts';
import { ChunkReader, SHARED_PAGE_BYTES } from './chunk-reader.ts';
import { ColumnWriter, type WriteContext } from './column-writer.ts';
import { type Chunk, chunkOf, type Descriptor, orderOf } from './descriptor.ts';
import type { EncodedChunk } from './encoding/encode.ts';
import type { RowBuffer } from './row-buffer.ts';
import { Sketches } from './sketches.ts';
import type { TableState } from './table-state.ts';

/**
 * A row group is added to the sketches once it has this many rows, or this share of the table's. Merging brings every
 * row there, so a small commit need not rewrite their page.
 */
const SKETCHED_ROWS = 2048;
const SKETCHED_SHARE = 1 / 32;

/** Turns rows into the pages of a row group, and back. `columns` are always positions in the table. */
export class GroupWriter {
  private readonly writers: readonly ColumnWriter[];
  private readonly reader: ChunkReader;
  private sketches?: Sketches;

  constructor(
    private readonly context: WriteContext,
    private readonly state: TableState,
  ) {
    this.writers = state.columns.map((column) => new ColumnWriter(context, column));
    this.reader = new ChunkReader(context.pages);
  }

  /** Appends to `rows` the chunks of a group that `write` is going to replace. */
  async withdraw(group: Descriptor, columns: readonly number[], rows: RowBuffer): Promise<void> {
    const writers = columns.map((column) => this.writers[column]);
    const chunks = await Promise.all(
      writers.map(({ state }) => this.reader.read(chunkOf(group, state.id), group.rowCount)),
    );
    for (const [index, writer] of writers.entries()) {
      if (chunks[index].shape.encoding === 'codes') await writer.openDictionary();
    }
    const scratch = this.context.arena.child();
    rows.append({
      count: group.rowCount,
      vectors: writers.map((writer, index) => writer.withdraw(scratch, chunks[index])),
    });
    scratch.release();
  }

  /** Writes the pages of a batch from a `RowBuffer`, and returns its chunks by column id. */
  async write(columns: readonly number[], { count, vectors }: Batch): Promise<Map<number, Chunk>> {
    const sketched = count >= Math.min(SKETCHED_ROWS, this.state.rowCount * SKETCHED_SHARE);
    const encoded = new Map<ColumnWriter, EncodedChunk>();
    for (const [index, column] of columns.entries()) {
      const writer = this.writers[column];
      const wasCoded = writer.coded;
      if (wasCoded) await writer.openDictionary();
      encoded.set(writer, writer.encode(vectors[index], count));
      // An open dictionary counts its own values, and hands them to the sketch when it closes.
      if (writer.coded || !(sketched || wasCoded || this.sketches)) continue;
      this.sketches ??= await Sketches.read(this.context.arena, this.context.pages, this.state);
      const entries = wasCoded ? writer.dictionary?.view : undefined;
      if (entries) this.sketches.add(column, entries.entries, entries.size);
      this.sketches.add(column, vectors[index], count);
    }
    const chunks = this.writePages(encoded);
    await this.context.pages.drain();
    return chunks;
  }

  finish(groups: readonly Descriptor[]): Pick<TableState, 'columns' | 'sketches'> {
    const { sketches } = this;
    const columns = this.writers.map((writer) => ({ ...writer.finish(), order: orderOf(groups, writer.state.id) }));
    if (!sketches) return { columns, sketches: this.state.sketches };
    return {
      columns: columns.map((column, position) => ({ ...column, distinctCount: sketches.estimate(position) })),
      sketches: sketches.write(this.context.pages),
    };
  }

  release(): void {
    for (const writer of this.writers) writer.release();
  }

  private writePages(encoded: ReadonlyMap<ColumnWriter, EncodedChunk>): Map<number, Chunk> {
    const small = totalLength([...encoded.values()]) <= SHARED_PAGE_BYTES;
    const clusters = new Map<unknown, Map<number, EncodedChunk>>();
    for (const [writer, chunk] of encoded) {
      const key = small ? undefined : (writer.state.cluster ?? writer);
      clusters.set(key, (clusters.get(key) ?? new Map()).set(writer.state.id, chunk));
    }
    const chunks = new Map<number, Chunk>();
    for (const members of clusters.values()) {
      const page = this.writePage([...members.values()], small);
      let offset = 0;
      for (const [id, { encoding, order, nullCount, bounds, bytes }] of members) {
        const { length } = bytes;
        chunks.set(id, { encoding, order, nullCount, bounds, page: length > 0 ? page : NO_PAGE, offset, length });
        offset += length;
      }
    }
    return chunks;
  }

  private writePage(chunks: readonly EncodedChunk[], small: boolean): PageId {
    const { pages } = this.context;
    const length = totalLength(chunks);
    if (length === 0) return NO_PAGE;
    let page = chunks[0].bytes;
    if (page.length < length) {
      page = new Uint8Array(length);
      let offset = 0;
      for (const { bytes } of chunks) {
        page.set(bytes, offset);
        offset += bytes.length;
      }
    }
    const id = pages.write(page);
    // The next commit is likely to merge this group with its own rows.
    if (small) pages.cache.set(id, page, length);
    return id;
  }
}

function totalLength(chunks: readonly EncodedChunk[]): number {
  return chunks.reduce((total, { bytes }) => total + bytes.length, 0);
}
