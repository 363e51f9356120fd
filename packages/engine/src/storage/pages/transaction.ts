import { DatabaseError } from '../../errors.ts';
import { type Batch, idsFrom } from './backend.ts';
import type { PageCache } from './cache.ts';
import type { IdLease } from './id-lease.ts';
import { hasCondition, type Medium, sealGarbage } from './medium.ts';
import type { PageId } from './page.ts';
import type { Presumption } from './presumption.ts';
import { encodeRoot, findLabel, type StoredRoot } from './root.ts';
import type { Label, Savepoint, Transaction } from './store.ts';
import { type BufferLimits, WriteBuffer } from './write-buffer.ts';

/** What a transaction needs from its store. */
export interface TransactionHost {
  readonly medium: Medium;
  readonly cache: PageCache;
  readonly lease: IdLease;
  readonly limits: BufferLimits;
  /** Applies the batch that moves the root, and tells everyone. */
  publish(batch: Batch, root: StoredRoot, freedCount: number): Promise<void>;
  /** Gives up the writer's lock. */
  unlock(): void;
}

export class WriteTransaction implements Transaction {
  readonly cache: PageCache;
  readonly version: number;
  catalog: PageId;
  labels: readonly Label[];
  private readonly buffer: WriteBuffer;
  /** The pages written, and those freed, that a savepoint may still undo. */
  private written: PageId[] = [];
  private freed: PageId[] = [];
  /** The committed pages that this transaction has freed. */
  private readonly garbage = new Set<PageId>();
  private readonly savepoints: Savepoint[] = [];
  private hasPages = false;
  private renewal?: Promise<void>;
  private ending?: Promise<void>;

  constructor(
    private readonly host: TransactionHost,
    private base: StoredRoot,
    private readonly presumption?: Presumption,
  ) {
    this.cache = host.cache;
    this.version = base.version;
    this.catalog = base.catalog;
    this.labels = base.labels;
    // Durable, because a strict commit does not flush the files in which earlier large values were put.
    this.buffer = new WriteBuffer(host.medium, host.limits, true);
  }

  async read(ids: readonly PageId[]): Promise<Uint8Array[]> {
    this.checkActive();
    return this.buffer.read(ids);
  }

  write(bytes: Uint8Array): PageId {
    this.checkActive();
    const id = this.host.lease.take();
    this.buffer.put(id, bytes);
    this.written.push(id);
    return id;
  }

  free(id: PageId): void {
    this.checkActive();
    this.freed.push(id);
  }

  async drain(): Promise<void> {
    this.checkActive();
    if (this.buffer.isDue || this.host.lease.isLow) await this.presumption?.confirm();
    await this.buffer.drain();
    if (!this.host.lease.isLow || this.ending) return;
    this.renewal ??= this.renewLease();
    await this.renewal;
  }

  setLabel(name: string, parent?: string): void {
    const { version, horizon, catalog } = parent === undefined ? this.base : findLabel(this.labels, parent);
    const others = this.labels.filter((label) => label.name !== name);
    this.labels = [...others, { name, parent, version, horizon, catalog, createdAt: Date.now() }];
  }

  dropLabel(name: string): void {
    const dropped = findLabel(this.labels, name);
    this.labels = this.labels.filter((label) => label !== dropped);
  }

  savepoint(): Savepoint {
    const { catalog, labels } = this;
    const writtenCount = this.written.length;
    const freedCount = this.freed.length;
    const end = (undo: boolean) => {
      const depth = this.savepoints.indexOf(savepoint);
      if (depth < 0) return;
      this.savepoints.length = depth;
      if (undo) {
        for (const id of this.written.splice(writtenCount)) this.discard(id);
        this.freed.length = freedCount;
        this.catalog = catalog;
        this.labels = labels;
      }
      if (depth === 0) this.applyFrees();
    };
    const savepoint = { release: () => end(false), rollback: () => end(true) };
    this.savepoints.push(savepoint);
    return savepoint;
  }

  async livePages(): Promise<PageId[]> {
    const { medium } = this.host;
    const garbage = new Set([...(await medium.readGarbage()).values()].flatMap((ids) => [...ids]));
    return (await medium.listPages({ first: 1, last: this.base.horizon - 1 })).filter((id) => !garbage.has(id));
  }

  async commit(): Promise<void> {
    this.checkActive();
    await this.end(() => this.publish());
  }

  async rollback(): Promise<void> {
    // A commit that is under way reports its own failure.
    await (this.ending?.catch(() => {}) ?? this.end(() => this.abandon()));
  }

  /** What made the transaction fail may have come from a state that was not the newest, which its caller will ask. */
  private async abandon(): Promise<void> {
    await this.presumption?.confirm().catch(() => {});
    await this.deleteOrphans();
  }

  private end(conclude: () => Promise<void>): Promise<void> {
    this.savepoints.length = 0;
    this.ending = Promise.allSettled([this.buffer.close(), this.renewal])
      .then(conclude)
      .finally(() => this.host.unlock());
    return this.ending;
  }

  private async publish(): Promise<void> {
    this.applyFrees();
    const { base, catalog, labels } = this;
    const unchanged = !this.hasPages && this.garbage.size === 0 && catalog === base.catalog && labels === base.labels;
    if (unchanged) {
      await this.presumption?.confirm();
      return this.deleteOrphans();
    }

    const version = base.version + 1;
    const root = encodeRoot({ ...base, version, horizon: this.host.lease.next, catalog, labels });
    const list = sealGarbage(version, Float64Array.from(this.garbage));
    const garbage = list && new Map([[version, list]]);
    const batch = { ...this.buffer.remainder(), expectedRoot: base.bytes, root: root.bytes, garbage };
    const publish = () => this.host.publish(batch, root, this.garbage.size);
    try {
      await (this.presumption?.commit(publish) ?? publish());
    } catch (error) {
      await this.deleteOrphans();
      if (!hasCondition(error, 'io')) throw error;
      throw new DatabaseError('io', `${error.message}. The commit may or may not have taken effect`, { cause: error });
    }
  }

  /** Expecting the old root makes this harmless after a commit that failed and yet took effect. */
  private async deleteOrphans(): Promise<void> {
    if (!this.buffer.hasStored) return;
    const { medium, lease } = this.host;
    const batch = { durable: false, expectedRoot: this.base.bytes, deletedPages: [idsFrom(this.base.horizon)] };
    await medium.write(batch).catch(() => lease.forfeit());
  }

  private async renewLease(): Promise<void> {
    try {
      this.base = await this.host.lease.renew(this.base, []);
    } finally {
      this.renewal = undefined;
    }
  }

  /** Acts on the frees that can no longer be undone. No other snapshot has seen this transaction's own pages. */
  private applyFrees(): void {
    for (const id of this.freed) {
      if (id >= this.base.horizon) this.buffer.discard(id);
      else this.garbage.add(id);
      this.cache.delete(id);
    }
    this.hasPages ||= this.written.length > 0;
    this.written = [];
    this.freed = [];
  }

  private discard(id: PageId): void {
    this.buffer.discard(id);
    this.cache.delete(id);
  }

  private checkActive(): void {
    this.host.medium.checkOpen();
    if (this.ending) throw new DatabaseError('noTransaction', 'The transaction has ended');
  }
}
