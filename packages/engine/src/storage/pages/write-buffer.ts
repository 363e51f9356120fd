import { type Batch, toRanges } from './backend.ts';
import { ownBuffer, seal } from './checksum.ts';
import type { Medium } from './medium.ts';
import type { PageId } from './page.ts';

export interface BufferLimits {
  /** The bytes that gather before they are stored ahead of a commit. */
  readonly batch: number;
  /** The unstored bytes above which `drain` waits. */
  readonly unstored: number;
}

export const defaultLimits: BufferLimits = { batch: 2 * 2 ** 20, unstored: 16 * 2 ** 20 };

/** New pages on their way to the medium. A page is queued, then in flight, then stored and forgotten. */
export class WriteBuffer {
  /** Whether the medium may hold any of the pages. */
  hasStored = false;
  private queued = new Map<PageId, Uint8Array>();
  private queuedBytes = 0;
  private readonly inFlight = new Map<PageId, Uint8Array>();
  private inFlightBytes = 0;
  private readonly writes = new Set<Promise<void>>();
  /** Discarded pages that the medium may hold. */
  private doomed: PageId[] = [];
  /** Queued pages whose write failed, and so may have happened. */
  private readonly attempted = new Set<PageId>();
  private failure?: unknown;
  private closed = false;

  constructor(
    private readonly medium: Medium,
    private readonly limits: BufferLimits,
    private readonly durable: boolean,
  ) {}

  /** Whether `drain` would start a write. */
  get isDue(): boolean {
    return this.queuedBytes >= this.limits.batch;
  }

  put(id: PageId, bytes: Uint8Array): void {
    this.queued.set(id, ownBuffer(bytes));
    this.queuedBytes += bytes.length;
  }

  discard(id: PageId): void {
    const queued = this.queued.get(id);
    if (queued) {
      this.queued.delete(id);
      this.queuedBytes -= queued.length;
      if (this.attempted.delete(id)) this.doomed.push(id);
    } else if (!this.inFlight.delete(id)) this.doomed.push(id);
  }

  async read(ids: readonly PageId[]): Promise<Uint8Array[]> {
    const own = ids.map((id) => this.queued.get(id) ?? this.inFlight.get(id));
    const stored = await this.medium.readPages(ids.filter((_, index) => !own[index]));
    let next = 0;
    return own.map((page) => page ?? stored[next++]);
  }

  /**
   * The pages of a failed write are queued again, and may since have been discarded with the statement that wrote
   * them. So a failure is reported only if storing what is queued now fails as well.
   */
  async drain(): Promise<void> {
    if (!this.failure && this.isDue) this.send();
    while (this.inFlightBytes > this.limits.unstored) await Promise.race(this.writes);
    if (!this.failure) return;
    await this.settle();
    this.failure = undefined;
    this.send();
    await this.settle();
    if (this.failure) throw this.failure;
  }

  /** Starts no more writes, and waits for those in flight. */
  close(): Promise<void> {
    this.closed = true;
    return this.settle();
  }

  private async settle(): Promise<void> {
    while (this.writes.size > 0) await Promise.all(this.writes);
  }

  /** What remains to be done, as part of a last batch. For use after `close`. */
  remainder(): Batch {
    const pages = new Map(Array.from(this.queued, ([id, bytes]) => [id, seal(id, bytes)]));
    return { durable: this.durable, pages, deletedPages: toRanges(this.doomed) };
  }

  private send(): void {
    if (this.closed || this.queued.size === 0) return;
    const { queued, queuedBytes, doomed } = this;
    const batch = this.remainder();
    for (const [id, bytes] of queued) this.inFlight.set(id, bytes);
    this.inFlightBytes += queuedBytes;
    this.queued = new Map();
    this.queuedBytes = 0;
    this.doomed = [];
    this.hasStored = true;

    const finish = (failure?: unknown) => {
      this.writes.delete(write);
      this.inFlightBytes -= queuedBytes;
      for (const [id, bytes] of queued) this.land(id, bytes, failure === undefined);
      if (failure === undefined) return;
      this.failure = failure;
      this.doomed = this.doomed.concat(doomed);
    };
    const write: Promise<void> = this.medium.write(batch).then(finish, finish);
    this.writes.add(write);
  }

  /** A page that was discarded in flight is doomed only now, so that its delete cannot overtake its put. */
  private land(id: PageId, bytes: Uint8Array, stored: boolean): void {
    if (!this.inFlight.delete(id)) this.doomed.push(id);
    else if (!stored) {
      this.put(id, bytes);
      this.attempted.add(id);
    }
  }
}
