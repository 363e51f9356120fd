import type { PageId } from './page.ts';

/**
 * Decoded pages, bounded by their stored size. Pages are immutable, so an entry is never stale.
 * Two generations approximate LRU without reordering anything on a hit.
 */
export class PageCache {
  private young = new Map<PageId, { value: object; size: number }>();
  private old: typeof this.young = new Map();
  private youngSize = 0;

  constructor(public capacity: number) {}

  get(id: PageId): object | undefined {
    const recent = this.young.get(id);
    if (recent) return recent.value;
    const aged = this.old.get(id);
    if (aged) this.set(id, aged.value, aged.size);
    return aged?.value;
  }

  set(id: PageId, value: object, size: number): void {
    this.delete(id);
    if (this.youngSize + size > this.capacity / 2) {
      this.old = this.young;
      this.young = new Map();
      this.youngSize = 0;
    }
    this.young.set(id, { value, size });
    this.youngSize += size;
  }

  delete(id: PageId): void {
    this.youngSize -= this.young.get(id)?.size ?? 0;
    this.young.delete(id);
    this.old.delete(id);
  }
}
