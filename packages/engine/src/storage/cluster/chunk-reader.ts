import { NO_PAGE, type PageId, type PageReader } from '../pages/page.ts';
import type { Chunk } from './descriptor.ts';
import type { StoredChunk } from './encoding/decode.ts';

/** A row group that is stored in this many bytes or fewer keeps all its columns in one page. */
export const SHARED_PAGE_BYTES = 128 * 1024;

/** Reads chunks. Those asked for in one turn are read together, and a page that several share is read once. */
export class ChunkReader {
  private readonly reads = new Map<PageId, Promise<Uint8Array>>();
  private next?: { readonly ids: PageId[]; readonly pages: Promise<Uint8Array[]> };

  constructor(private readonly pages: PageReader) {}

  async read(chunk: Chunk, rowCount: number): Promise<StoredChunk> {
    const { page: id, offset, length } = chunk;
    if (id === NO_PAGE) return { shape: chunk, bytes: new Uint8Array(), rowCount };
    const page = (this.pages.cache.get(id) as Uint8Array | undefined) ?? (await (this.reads.get(id) ?? this.start(id)));
    if (length < page.length && page.length <= SHARED_PAGE_BYTES) this.pages.cache.set(id, page, page.length);
    return { shape: chunk, bytes: page.subarray(offset, offset + length), rowCount };
  }

  private start(id: PageId): Promise<Uint8Array> {
    if (!this.next) {
      const ids: PageId[] = [];
      const pages = Promise.resolve().then(() => {
        this.next = undefined;
        return this.pages.read(ids);
      });
      this.next = { ids, pages };
    }
    const position = this.next.ids.push(id) - 1;
    const read = this.next.pages.then((pages) => pages[position]).finally(() => this.reads.delete(id));
    this.reads.set(id, read);
    return read;
  }
}
