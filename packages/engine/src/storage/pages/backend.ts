import type { PageId } from './page.ts';

/** Bytes with the checksum that proves them, and their key, intact. */
export interface Sealed {
  readonly checksum: number;
  readonly bytes: Uint8Array;
}

/** The ids from `first` to `last`, both included. */
export interface IdRange {
  readonly first: PageId;
  readonly last: PageId;
}

/** Changes that happen together or not at all. Deletes come before puts, so applying a batch twice is harmless. */
export interface Batch {
  /** Whether the changes must be on disk before the write resolves. */
  readonly durable: boolean;
  /** The batch applies only if the root has these bytes. */
  readonly expectedRoot?: Uint8Array;
  readonly root?: Uint8Array;
  readonly deletedPages?: readonly IdRange[];
  readonly pages?: ReadonlyMap<PageId, Sealed>;
  /** Garbage lists by the version that freed their pages; `undefined` deletes one. */
  readonly garbage?: ReadonlyMap<number, Sealed | undefined>;
}

/**
 * Everything that the page store asks of the medium. A full medium fails with 53100, and an unreadable value with
 * XX001. 58030 is a failure that may pass, and after which a write may or may not have happened.
 */
export interface Backend {
  readRoot(): Promise<Uint8Array | undefined>;
  readPages(ids: readonly PageId[]): Promise<(Sealed | undefined)[]>;
  /** The stored ids in a range, ascending. */
  listPages(range: IdRange): Promise<PageId[]>;
  readGarbage(): Promise<Map<number, Sealed>>;
  /** Resolves to false, having changed nothing, if the root is not the expected one. */
  write(batch: Batch): Promise<boolean>;
  /** Calls `listener` when someone else deletes or upgrades the database. */
  onLost(listener: () => void): void;
  close(): void;
}

export function idsFrom(first: PageId): IdRange {
  return { first, last: Number.MAX_SAFE_INTEGER };
}

/** Joins neighbouring ids, since a medium deletes a range as fast as one key. */
export function toRanges(ids: Iterable<PageId>): IdRange[] {
  const ranges: { first: PageId; last: PageId }[] = [];
  for (const id of Float64Array.from(ids).sort()) {
    const open = ranges.at(-1);
    if (open && id <= open.last + 1) open.last = id;
    else ranges.push({ first: id, last: id });
  }
  return ranges;
}

export function sameBytes(left: Uint8Array | undefined, right: Uint8Array): boolean {
  return left?.length === right.length && right.every((byte, index) => byte === left[index]);
}
