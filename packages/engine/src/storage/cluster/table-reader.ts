import { Arena } from '../../memory/arena.ts';
import {
  codedFormat,
  type Dictionary,
  type Format,
  narrowestStorage,
  plainFormat,
  type Storage,
  type Vector,
} from '../../vector/vector.ts';
import { readDeleted } from '../bitmap/deletion.ts';
import { NO_PAGE, type PageReader } from '../pages/page.ts';
import { ChunkReader } from './chunk-reader.ts';
import type { CacheEntry, ColumnCache } from './column-cache.ts';
import { type Chunk, chunkOf, type Descriptor } from './descriptor.ts';
import { ColumnDictionary, dictionaryPage, readSegments } from './dictionary.ts';
import { decodeChunk, nullVector } from './encoding/decode.ts';
import type { ColumnSource, RowGroup, TableSource, Zone } from './table-source.ts';
import { type ColumnState, columnOf, integerBounds, type TableState } from './table-state.ts';

/** A chunk is decoded again when the bounds of its table have outgrown the storage that it is cached in. */
const STORAGES: readonly Storage[] = ['i8', 'i16', 'i32', 'i64', 'i128', 'f64', 'offsets', 'interval'];

const formats = new WeakMap<ColumnState, Format>();
const deletions = new WeakMap<TableState, Map<RowGroup, Uint8Array | undefined>>();

/** The format of a column that is not coded throughout. */
function uncodedFormat(column: ColumnState): Format {
  let format = formats.get(column);
  if (!format) {
    format = plainFormat(column.type, column.nullCount > 0);
    const bounds = integerBounds(column) ?? { min: 0n, max: 0n };
    if (format.bounds) format = { ...format, bounds, storage: narrowestStorage(bounds) };
    else if (format.storage === 'text') format = { ...format, storage: 'offsets' };
    formats.set(column, format);
  }
  return format;
}

export class TableReader implements TableSource {
  readonly hasDeletions: boolean;
  readonly chunks: ChunkReader;
  /** What is released by `close`. */
  readonly arena: Arena;
  closed = false;

  constructor(
    readonly cache: ColumnCache,
    private readonly pages: PageReader,
    private readonly state: TableState,
    readonly groups: readonly Descriptor[],
  ) {
    this.hasDeletions = state.deletedCount > 0;
    this.chunks = new ChunkReader(pages);
    this.arena = new Arena(cache.runtime);
  }

  async column(id: number): Promise<ColumnSource> {
    const column = columnOf(this.state, id);
    const coded = column.dictionary?.closed === false;
    const format = coded ? codedFormat(await this.dictionary(column), column.nullCount > 0) : uncodedFormat(column);
    return new ColumnReader(this, column, format);
  }

  async deleted(group: RowGroup): Promise<Uint8Array | undefined> {
    if (!this.hasDeletions) return undefined;
    const known = deletions.get(this.state) ?? new Map();
    deletions.set(this.state, known);
    if (!known.has(group))
      known.set(group, await readDeleted(this.pages, this.state.deletions, group.firstRow, group.rowCount));
    return known.get(group);
  }

  close(): void {
    this.closed = true;
    this.arena.release();
  }

  /** Pins a column's dictionary until `close`. */
  async dictionary(column: ColumnState): Promise<Dictionary> {
    const page = dictionaryPage(column);
    if (page === NO_PAGE) return new ColumnDictionary(this.arena, column, []).view;
    const decode = async () => {
      const segments = await readSegments(this.pages, column);
      return this.cache.pinOrDecode(page, 0, (arena) => new ColumnDictionary(arena, column, segments));
    };
    const entry = this.cache.pin<ColumnDictionary>(page, 0) ?? (await decode());
    this.arena.defer(() => this.cache.unpin(entry));
    if (this.closed) this.arena.release();
    return entry.value.view;
  }
}

class ColumnReader implements ColumnSource {
  /** A group may be pinned more than once. */
  private readonly pinned: { readonly group: RowGroup; readonly entry: CacheEntry }[] = [];
  private nulls?: Vector;

  constructor(
    private readonly table: TableReader,
    private readonly column: ColumnState,
    readonly format: Format,
  ) {
    table.arena.defer(() => {
      for (const { entry } of this.pinned.splice(0)) table.cache.unpin(entry);
    });
  }

  zone(group: RowGroup): Zone {
    const chunk = this.chunk(group);
    return this.format.bounds ? chunk : { nullCount: chunk.nullCount };
  }

  prefetch(groups: readonly RowGroup[]): void {
    const { cache } = this.table;
    for (const group of groups) {
      const chunk = this.chunk(group);
      if (chunk.encoding === 'null' || cache.has(chunk.page, this.slot(chunk))) continue;
      // Pinning the group reads it again, and reports the failure to someone who is waiting.
      this.load(group, chunk, (entry) => cache.unpin(entry)).catch(() => undefined);
    }
  }

  pin(group: RowGroup): Vector | Promise<Vector> {
    const chunk = this.chunk(group);
    if (chunk.encoding === 'null') return this.nullVector();
    const hold = (entry: CacheEntry<Vector>): Vector => {
      this.pinned.push({ group, entry });
      return { format: this.format, values: entry.value.values, nulls: entry.value.nulls };
    };
    const cached = this.table.cache.pin<Vector>(chunk.page, this.slot(chunk));
    return cached ? hold(cached) : this.load(group, chunk, hold);
  }

  unpin(group: RowGroup): void {
    const position = this.pinned.findIndex((pin) => pin.group === group);
    if (position >= 0) this.table.cache.unpin(this.pinned.splice(position, 1)[0].entry);
  }

  /** Hands the pinned entry to `use` in the turn that decodes it, so that `close` cannot come between. */
  private async load<T>(group: RowGroup, chunk: Chunk, use: (entry: CacheEntry<Vector>) => T): Promise<T> {
    const { table, format } = this;
    const stored = await table.chunks.read(chunk, group.rowCount);
    const expands = chunk.encoding === 'codes' && !format.dictionary && !table.closed;
    const dictionary = expands ? await table.dictionary(this.column) : undefined;
    if (table.closed) throw new Error('The table was closed during a read');
    const decode = (arena: Arena): Vector => decodeChunk(arena, stored, format, dictionary);
    return use(table.cache.pinOrDecode(chunk.page, this.slot(chunk), decode));
  }

  private nullVector(): Vector {
    const { arena, groups } = this.table;
    this.nulls ??= nullVector(
      arena,
      this.format,
      groups.reduce((most, { rowCount }) => Math.max(most, rowCount), 0),
    );
    return this.nulls;
  }

  private chunk(group: RowGroup): Chunk {
    return chunkOf(group as Descriptor, this.column.id);
  }

  private slot({ offset }: Chunk): number {
    return offset * STORAGES.length + STORAGES.indexOf(this.format.storage);
  }
}
