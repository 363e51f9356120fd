import type { PageCache } from './cache.ts';

/** Names one immutable page. An id never names two contents, whatever tab wrote it and whether or not it committed. */
export type PageId = number;

/** The id that no page has: the root of an empty tree, the catalog of a new database. */
export const NO_PAGE: PageId = 0;

/** The pages that one snapshot or transaction can see. */
export interface PageReader {
  /** Decoded small pages, shared by every reader of the database. */
  readonly cache: PageCache;
  /** Reads pages as one group. The bytes must not be changed. A damaged or missing page is XX001. */
  read(ids: readonly PageId[]): Promise<Uint8Array[]>;
}

/** The pages of a write transaction, which reads its own writes. */
export interface PageWriter extends PageReader {
  /** Takes ownership of `bytes`, which must not be a view of the linear memory. */
  write(bytes: Uint8Array): PageId;
  /** Says that the state being built no longer reaches a page. Older snapshots may still read it. */
  free(id: PageId): void;
  /** Back pressure: starts storing what was written, and waits only while too much is unstored. */
  drain(): Promise<void>;
}
