import { DatabaseError } from '../../errors.ts';
import { type Backend, type Batch, type IdRange, type Sealed, sameBytes } from './backend.ts';
import { seal, unseal } from './checksum.ts';
import type { PageId } from './page.ts';
import { databaseGone, decodeRoot, type StoredRoot } from './root.ts';

const ATTEMPTS = 3;

/** A backend made dependable: what is read is verified, and failures that may pass are retried. */
export class Medium {
  private lastRoot?: StoredRoot;
  private closed?: DatabaseError;

  /** `makeRoom` is tried once before a write fails for want of space. */
  constructor(
    private readonly backend: Backend,
    private readonly makeRoom: () => Promise<void>,
  ) {}

  async readRoot(): Promise<StoredRoot> {
    const bytes = await this.retry(() => this.backend.readRoot());
    if (this.lastRoot && sameBytes(bytes, this.lastRoot.bytes)) return this.lastRoot;
    const root = decodeRoot(bytes);
    if (this.lastRoot && this.lastRoot.identity !== root.identity) throw databaseGone();
    this.lastRoot = root;
    return root;
  }

  async readPages(ids: readonly PageId[]): Promise<Uint8Array[]> {
    if (ids.length === 0) return [];
    const pages = await this.retry(() => this.backend.readPages(ids));
    return ids.map((id, index) => unseal(id, pages[index], 'Page'));
  }

  /** The sizes of those pages that are still stored. */
  async pageSizes(ids: readonly PageId[]): Promise<number[]> {
    return (await this.retry(() => this.backend.readPages(ids))).flatMap((page) => page?.bytes.length ?? []);
  }

  listPages(range: IdRange): Promise<PageId[]> {
    return this.retry(() => this.backend.listPages(range));
  }

  /** The freed pages that are still stored, by the version that freed them. */
  async readGarbage(): Promise<Map<number, Float64Array>> {
    const lists = new Map<number, Float64Array>();
    for (const [version, list] of await this.retry(() => this.backend.readGarbage())) {
      lists.set(version, new Float64Array(unseal(version, list, 'The list of pages freed by commit').buffer));
    }
    return lists;
  }

  /** Applies a batch, or fails with 40001 if it expects another root. */
  async write(batch: Batch): Promise<void> {
    try {
      await this.apply(batch);
    } catch (error) {
      // Making room writes batches of its own, which hold neither pages nor a root.
      if (!hasCondition(error, 'quota') || !(batch.pages?.size || batch.root)) throw error;
      const { expectedRoot, deletedPages } = batch;
      if (deletedPages?.length) await this.apply({ durable: false, expectedRoot, deletedPages });
      await this.makeRoom();
      await this.apply(batch);
    }
  }

  checkOpen(): void {
    if (this.closed) throw this.closed;
  }

  /** Makes every later call fail with `reason`. */
  close(reason: DatabaseError): void {
    this.closed ??= reason;
    this.backend.close();
  }

  private async apply(batch: Batch): Promise<void> {
    if (await this.retry(() => this.backend.write(batch))) return;
    // An attempt that was reported as failed may have moved the root all the same.
    if (batch.root && sameBytes((await this.readRoot()).bytes, batch.root)) return;
    throw new DatabaseError('serializationFailure', 'The database was changed by a writer that did not hold its lock');
  }

  private async retry<T>(call: () => Promise<T>): Promise<T> {
    for (let attempt = 1; ; attempt++) {
      this.checkOpen();
      try {
        return await call();
      } catch (error) {
        if (attempt === ATTEMPTS || !hasCondition(error, 'io')) throw this.closed ?? error;
      }
    }
  }
}

/** A garbage list is stored as f64 page ids. An empty one is deleted. */
export function sealGarbage(version: number, ids: Float64Array): Sealed | undefined {
  return ids.length > 0 ? seal(version, new Uint8Array(ids.buffer)) : undefined;
}

export function hasCondition(error: unknown, condition: DatabaseError['condition']): error is DatabaseError {
  return error instanceof DatabaseError && error.condition === condition;
}
