/**
 * IndexedDB charges more for a request than for a small page's bytes, so a commit stores its last small pages as one
 * record: a pack, keyed by its greatest page id. Most of them are freed within a few commits. Deleting any page of a
 * pack stores the others on their own, so packs stay few.
 */
import type { IdRange, Sealed } from './backend.ts';
import type { PageId } from './page.ts';

export type Pack = ReadonlyMap<PageId, Sealed>;

/** From 64 KiB on, Chromium gives a value a file of its own. */
const PACK_BYTES = 60 * 1024;
const BYTES_PER_PAGE = 64;

/** Committed ids ascend, so the packs of two commits never overlap. */
export function chooseForPack(pages: ReadonlyMap<PageId, Sealed>): Pack {
  const pack = new Map<PageId, Sealed>();
  let room = PACK_BYTES;
  for (const [id, page] of [...pages].reverse()) {
    if (page.bytes.length + BYTES_PER_PAGE > room) continue;
    room -= page.bytes.length + BYTES_PER_PAGE;
    pack.set(id, page);
  }
  return pack;
}

export function putPack(packs: IDBObjectStore, pack: Pack): void {
  if (pack.size > 0) packs.put(pack, Math.max(...pack.keys()));
}

/** A record that is not a pack holds no pages, which shows as their being missing. */
export function asPack(record: unknown): Pack {
  return record instanceof Map ? record : new Map();
}

/** Asks for the packs that may hold ids from `first` on. */
export function requestPacks(packs: IDBObjectStore, first: PageId): IDBRequest<unknown[]> {
  return packs.getAll(IDBKeyRange.lowerBound(first));
}

export function isWithin({ first, last }: IdRange, id: PageId): boolean {
  return first <= id && id <= last;
}

/** Deletes pages from those packs that hold any, moving the rest of their pages to `pages`. */
export function unpack(
  packs: IDBObjectStore,
  pages: IDBObjectStore,
  records: readonly unknown[],
  deleted: readonly IdRange[],
): void {
  for (const pack of records.map(asPack)) {
    const survivors = [...pack].filter(([id]) => !deleted.some((range) => isWithin(range, id)));
    if (survivors.length === pack.size) continue;
    packs.delete(Math.max(...pack.keys()));
    for (const [id, page] of survivors) pages.put(page, id);
  }
}
