import { Arena } from '../../memory/arena.ts';
import type { Runtime } from '../../memory/runtime.ts';
import type { PageId } from '../pages/page.ts';

/** Something decoded from a page, and the arena that holds it. */
export interface CacheEntry<T = unknown> {
  readonly page: PageId;
  /** Tells apart the things that are decoded from one page. */
  readonly slot: number;
  readonly arena: Arena;
  readonly value: T;
  pins: number;
  /** Whether it has been pinned since eviction last passed it over. */
  isRecent: boolean;
}

/**
 * Decoded chunks and dictionaries in the linear memory. They fill whatever memory is spare, and those that nobody has
 * pinned make way, by the clock algorithm, when anything else needs it. Pages never change, so no entry goes stale.
 */
export class ColumnCache {
  /** Bytes that would be given up under pressure. */
  evictableBytes = 0;
  private readonly pages = new Map<PageId, Map<number, CacheEntry>>();
  /** Every listed entry, starting where the clock's hand is. */
  private readonly clock = new Set<CacheEntry>();

  constructor(readonly runtime: Runtime) {
    runtime.heap.onPressure(() => this.evictOne());
  }

  has(page: PageId, slot: number): boolean {
    return this.find(page, slot) !== undefined;
  }

  pin<T>(page: PageId, slot: number): CacheEntry<T> | undefined {
    const entry = this.find(page, slot);
    if (!entry) return undefined;
    if (entry.pins++ === 0) this.evictableBytes -= entry.arena.size;
    entry.isRecent = true;
    return entry as CacheEntry<T>;
  }

  /** Pins an entry, which `decode` makes if it is not there. */
  pinOrDecode<T>(page: PageId, slot: number, decode: (arena: Arena) => T): CacheEntry<T> {
    const cached = this.pin<T>(page, slot);
    if (cached) return cached;
    const arena = new Arena(this.runtime);
    try {
      return this.add(page, slot, arena, decode(arena));
    } catch (error) {
      arena.release();
      throw error;
    }
  }

  /** Takes over an arena, as a pinned entry. */
  add<T>(page: PageId, slot: number, arena: Arena, value: T): CacheEntry<T> {
    const replaced = this.find(page, slot);
    if (replaced) this.evict(replaced);
    const entry = { page, slot, arena, value, pins: 1, isRecent: true };
    this.clock.add(entry);
    this.pages.set(page, (this.pages.get(page) ?? new Map()).set(slot, entry));
    return entry;
  }

  /** Hands an entry and its arena over to the caller, unless somebody has it pinned. */
  take<T>(page: PageId, slot: number): CacheEntry<T> | undefined {
    const entry = this.find(page, slot);
    if (!entry || entry.pins > 0) return undefined;
    this.evictableBytes -= entry.arena.size;
    this.unlist(entry);
    return entry as CacheEntry<T>;
  }

  unpin(entry: CacheEntry): void {
    if (--entry.pins > 0) return;
    if (this.clock.has(entry)) this.evictableBytes += entry.arena.size;
    else entry.arena.release();
  }

  /** Drops what was decoded from a page. A pinned entry goes when it is unpinned. */
  forget(page: PageId): void {
    for (const entry of this.pages.get(page)?.values() ?? []) this.evict(entry);
  }

  clear(): void {
    for (const page of this.pages.keys()) this.forget(page);
  }

  private find(page: PageId, slot: number): CacheEntry | undefined {
    return this.pages.get(page)?.get(slot);
  }

  /** Two rounds are enough, since the first leaves nothing recent. */
  private evictOne(): boolean {
    let steps = 2 * this.clock.size;
    for (const entry of this.clock) {
      if (steps-- === 0) break;
      if (entry.pins === 0 && !entry.isRecent) {
        this.evict(entry);
        return true;
      }
      entry.isRecent = false;
      this.clock.delete(entry);
      this.clock.add(entry);
    }
    return false;
  }

  private evict(entry: CacheEntry): void {
    this.unlist(entry);
    if (entry.pins > 0) return;
    this.evictableBytes -= entry.arena.size;
    entry.arena.release();
  }

  private unlist(entry: CacheEntry): void {
    const { page, slot } = entry;
    this.clock.delete(entry);
    const entries = this.pages.get(page);
    entries?.delete(slot);
    if (entries?.size === 0) this.pages.delete(page);
  }
}
