import { rowIdKey } from '../bitmap/row-id.ts';
import { type Change, readRange, update } from '../btree/btree.ts';
import { PageCache } from '../pages/cache.ts';
import type { PageId, PageReader, PageWriter } from '../pages/page.ts';
import type { ColumnCache } from './column-cache.ts';
import { type Descriptor, decodeDescriptor, encodeDescriptor, pagesOf } from './descriptor.ts';

/** How many chunks' descriptions are kept decoded. */
const CACHED_CHUNKS = 200_000;

export async function readDescriptors(pages: PageReader, root: PageId): Promise<Descriptor[]> {
  return (await readRange(pages, root)).map(({ key, value }) => decodeDescriptor(key, value));
}

/** Reads and changes the btrees of row groups, and keeps the decoded ones between statements. */
export class GroupDirectory {
  private readonly decoded = new PageCache(CACHED_CHUNKS);

  constructor(private readonly cache: ColumnCache) {}

  async read(pages: PageReader, root: PageId): Promise<readonly Descriptor[]> {
    return (this.decoded.get(root) as Descriptor[]) ?? this.remember(root, await readDescriptors(pages, root));
  }

  /** Makes `groups` the row groups of a tree, frees the pages that they no longer use, and returns the new root. */
  async write(pages: PageWriter, root: PageId, groups: readonly Descriptor[]): Promise<PageId> {
    const removed = new Set(await this.read(pages, root));
    const added = groups.filter((group) => !removed.delete(group));
    const kept = pagesOf(added.flatMap(({ chunks }) => [...chunks.values()]));
    const changes: Change[] = [];
    for (const { firstRow, chunks } of removed) {
      changes.push({ key: rowIdKey(firstRow) });
      for (const page of pagesOf(chunks.values())) if (!kept.has(page)) this.free(pages, page);
    }
    const updated = await update(pages, root, changes.concat(added.map(encodeDescriptor)));
    this.decoded.delete(root);
    this.remember(updated, groups);
    return updated;
  }

  /** Frees a page of chunks, and what was decoded from it. */
  free(pages: PageWriter, page: PageId): void {
    pages.free(page);
    pages.cache.delete(page);
    this.cache.forget(page);
  }

  private remember(root: PageId, groups: readonly Descriptor[]): readonly Descriptor[] {
    this.decoded.set(root, groups, 1 + groups.length * (groups[0]?.chunks.size ?? 0));
    return groups;
  }
}
