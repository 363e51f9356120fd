import { type Backend, type Batch, type IdRange, type Sealed, sameBytes } from './backend.ts';
import type { PageId } from './page.ts';
import { emptyRoot } from './root.ts';

export class MemoryBackend implements Backend {
  root = emptyRoot().bytes;
  readonly pages = new Map<PageId, Sealed>();
  readonly garbage = new Map<number, Sealed>();

  async readRoot(): Promise<Uint8Array> {
    return this.root;
  }

  async readPages(ids: readonly PageId[]): Promise<(Sealed | undefined)[]> {
    return ids.map((id) => this.pages.get(id));
  }

  async listPages(range: IdRange): Promise<PageId[]> {
    return this.idsIn(range);
  }

  async readGarbage(): Promise<Map<number, Sealed>> {
    return new Map(this.garbage);
  }

  async write(batch: Batch): Promise<boolean> {
    if (batch.expectedRoot && !sameBytes(this.root, batch.expectedRoot)) return false;
    for (const range of batch.deletedPages ?? []) for (const id of this.idsIn(range)) this.pages.delete(id);
    for (const [id, page] of batch.pages ?? []) this.pages.set(id, page);
    for (const [version, list] of batch.garbage ?? []) {
      if (list) this.garbage.set(version, list);
      else this.garbage.delete(version);
    }
    this.root = batch.root ?? this.root;
    return true;
  }

  /** Nobody else can delete what is in memory. */
  onLost(): void {}

  /** The pages go when the last reference to the backend does. */
  close(): void {}

  private idsIn({ first, last }: IdRange): PageId[] {
    if (last - first < this.pages.size) {
      return Array.from({ length: last - first + 1 }, (_, index) => first + index).filter((id) => this.pages.has(id));
    }
    return [...this.pages.keys()].filter((id) => id >= first && id <= last).sort((left, right) => left - right);
  }
}
