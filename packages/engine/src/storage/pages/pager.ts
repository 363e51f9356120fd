/**
 * The page store. Its invariants, which the tests name:
 *
 * 1. A page never changes, and its id never names other bytes: ids are reserved in the root before they are used.
 * 2. The root is the only record that a commit overwrites. It moves in one durable batch, which holds the commit's
 *    last pages and its garbage list, after all its earlier pages are durable. So there is nothing to recover.
 * 3. Only the holder of the writer's lock stores pages or moves the root, and only on the root that is the newest.
 * 4. Committed ids ascend. A stored page at or beyond the root's horizon is the running writer's or an orphan,
 *    and a writer deletes the orphans before the horizon can pass them.
 * 5. A stored page below the horizon is reached by the newest state or is in exactly one garbage list.
 * 6. A page freed by commit `v` is reached by a state `s` only if `s.version < v` and its id is below `s.horizon`.
 *    It is deleted only when that holds for no label and no pinned state, in any tab.
 * 7. A snapshot holds every commit that was acknowledged, in any tab, before it was asked for.
 *    Readers and the writer never wait for each other's locks.
 * 8. Nothing that is read is used before its checksum, which covers its key, has been verified.
 * 9. A database of a newer format is refused before anything is written to it.
 */
import { DatabaseError } from '../../errors.ts';
import { type Backend, type Batch, idsFrom } from './backend.ts';
import { PageCache } from './cache.ts';
import { IdLease } from './id-lease.ts';
import { Medium } from './medium.ts';
import type { Peers, Unlock } from './peers.ts';
import { type Pin, Pins } from './pins.ts';
import { Presumption } from './presumption.ts';
import { Reclaimer } from './reclaimer.ts';
import { databaseGone, findLabel, type StoredRoot } from './root.ts';
import type { LockOptions, PageStore, Snapshot, State, TemporaryPages, Transaction, Usage } from './store.ts';
import { SpillArea } from './temporary.ts';
import { WriteTransaction } from './transaction.ts';
import { type BufferLimits, defaultLimits } from './write-buffer.ts';
import { WriterLock } from './writer-lock.ts';

const CACHE_CAPACITY = 32 * 2 ** 20;
const USAGE_GROUP = 32;

export class Pager implements PageStore {
  readonly cache = new PageCache(CACHE_CAPACITY);
  private readonly medium: Medium;
  private readonly reclaimer: Reclaimer;
  private readonly lease: IdLease;
  private readonly pins: Pins;
  private readonly commitListeners = new Set<(version: number) => void>();
  private readonly closeListeners: ((error: DatabaseError) => void)[] = [];
  private readonly lock: WriterLock;
  /** The last root whose pin may have been kept. */
  private pinnedRoot?: StoredRoot;
  /** The root of this store's last commit, until another is heard of. */
  private committedRoot?: StoredRoot;
  /** The one that holds the lock, and perhaps one that presumes to. */
  private readonly transactions = new Set<Transaction>();
  /** Whether a snapshot has been taken since this store's last commit. */
  private isRead = true;

  private constructor(
    backend: Backend,
    private readonly peers: Peers,
    private readonly limits: BufferLimits,
  ) {
    this.medium = new Medium(backend, () => this.vacuum());
    this.reclaimer = new Reclaimer(this.medium, peers);
    this.lock = new WriterLock(peers);
    this.lease = new IdLease(this.medium);
    this.pins = new Pins(peers, () => this.reclaimer.schedule());
    peers.onAnnounce((version) => this.noteCommit(version));
    backend.onLost(() => this.lose());
  }

  static async open(backend: Backend, peers: Peers, limits = defaultLimits): Promise<PageStore> {
    const pager = new Pager(backend, peers, limits);
    try {
      await pager.medium.readRoot();
    } catch (error) {
      await pager.close();
      throw error;
    }
    pager.reclaimer.schedule();
    return pager;
  }

  async snapshot(label?: string): Promise<Snapshot> {
    const stateOf = (root: StoredRoot) => (label === undefined ? root : findLabel(root.labels, label));
    this.isRead = true;
    const seen = await this.medium.readRoot();
    const kept = this.pins.reuse(stateOf(seen).version);
    if (kept) return this.toSnapshot(stateOf(seen), seen, kept);

    // The state just seen may be reclaimed already. A wide claim protects whatever a second look finds.
    const cover = await this.pins.claim({ version: label === undefined ? seen.version : 0, horizon: Infinity });
    try {
      const root = await this.medium.readRoot();
      const state = stateOf(root);
      const pin = await this.pins.claim(state);
      this.pins.keep(state.version, root.version, pin);
      this.pinnedRoot = root;
      return this.toSnapshot(state, root, pin);
    } finally {
      cover.release();
    }
  }

  presumeSnapshot(): ReturnType<PageStore['presumeSnapshot']> {
    const root = this.pinnedRoot;
    const pin = root && this.pins.reuse(root.version);
    if (!root || !pin) return undefined;
    this.isRead = true;
    const isNewest = this.medium.readRoot().then(({ version }) => version === root.version);
    return { snapshot: this.toSnapshot(root, root, pin), isNewest };
  }

  async begin(options: LockOptions = {}): Promise<Transaction> {
    const unlock = await this.lock.take(options);
    try {
      const { medium, lease } = this;
      let root = await medium.readRoot();
      if (!lease.isCurrent(root) || lease.isLow) root = await lease.renew(root, [idsFrom(root.horizon)]);
      medium.checkOpen();
      return this.newTransaction(root, unlock);
    } catch (error) {
      unlock();
      throw error;
    }
  }

  presumeTransaction(): ReturnType<PageStore['presumeTransaction']> {
    const { committedRoot: root, lease } = this;
    if (!root || this.transactions.size > 0 || !lease.isCurrent(root) || lease.isLow) return undefined;
    this.medium.checkOpen();
    const lock = this.peers.tryLockWriter().catch(() => undefined);
    const presumption = new Presumption(this.medium, root, lock);
    const transaction = this.newTransaction(root, () => void lock.then((unlock) => unlock?.()), presumption);
    return { transaction, isRefuted: () => presumption.isRefuted };
  }

  temporary(): TemporaryPages {
    return new SpillArea(this.medium, this.peers, this.cache, this.limits);
  }

  subscribe(listener: (version: number) => void): () => void {
    this.commitListeners.add(listener);
    return () => this.commitListeners.delete(listener);
  }

  onClosed(listener: (error: DatabaseError) => void): void {
    this.closeListeners.push(listener);
  }

  async vacuum(): Promise<void> {
    this.pins.advance((await this.medium.readRoot()).version);
    await this.reclaimer.vacuum();
  }

  async usage(): Promise<Usage> {
    const ids = await this.medium.listPages(idsFrom(-Number.MAX_SAFE_INTEGER));
    const usage = { pages: 0, bytes: 0 };
    for (let start = 0; start < ids.length; start += USAGE_GROUP) {
      for (const size of await this.medium.pageSizes(ids.slice(start, start + USAGE_GROUP))) {
        usage.pages++;
        usage.bytes += size;
      }
    }
    return usage;
  }

  async close(): Promise<void> {
    const reason = new DatabaseError('connectionClosed', 'The database is closed');
    this.lock.close(reason);
    await this.rollBack();
    this.shutDown(reason);
  }

  private newTransaction(root: StoredRoot, release: Unlock, presumption?: Presumption): Transaction {
    const { medium, cache, lease, limits } = this;
    const unlock = () => {
      this.transactions.delete(transaction);
      release();
    };
    const host = { medium, cache, lease, limits, unlock, publish: this.publish.bind(this) };
    const transaction: Transaction = new WriteTransaction(host, root, presumption);
    this.transactions.add(transaction);
    return transaction;
  }

  private async rollBack(): Promise<void> {
    await Promise.all(Array.from(this.transactions, (transaction) => transaction.rollback()));
  }

  private toSnapshot({ version, horizon, catalog }: State, { labels }: StoredRoot, pin: Pin): Snapshot {
    let released = false;
    const release = () => {
      if (!released) pin.release();
      released = true;
    };
    return { version, horizon, catalog, labels, cache: this.cache, read: (ids) => this.medium.readPages(ids), release };
  }

  /**
   * The new state is pinned while the writer's lock keeps it the newest, so the next query finds its pin ready.
   * A run of commits with no query between them saves itself that.
   */
  private async publish(batch: Batch, root: StoredRoot, freedCount: number): Promise<void> {
    const { isRead } = this;
    this.isRead = false;
    const [write, claim] = await Promise.allSettled([this.medium.write(batch), isRead && this.pins.claim(root)]);
    if (claim.status === 'fulfilled' && claim.value) {
      if (write.status === 'fulfilled') this.pins.keep(root.version, root.version, claim.value);
      claim.value.release();
    }
    if (write.status === 'rejected') throw write.reason;
    this.pinnedRoot = root;
    this.committedRoot = root;
    this.peers.announce(root.version);
    this.noteCommit(root.version);
    this.reclaimer.schedule(freedCount);
  }

  /** A listener runs apart from the commit, which its failure must not seem to undo. */
  private noteCommit(version: number): void {
    this.pins.advance(version);
    if (version > (this.committedRoot?.version ?? 0)) this.committedRoot = undefined;
    for (const listener of this.commitListeners) queueMicrotask(() => listener(version));
  }

  private lose(): void {
    const reason = databaseGone();
    this.shutDown(reason);
    void this.rollBack();
    for (const listener of this.closeListeners) listener(reason);
  }

  private shutDown(reason: DatabaseError): void {
    this.lock.close(reason);
    this.commitListeners.clear();
    this.reclaimer.close();
    this.pins.close();
    this.medium.close(reason);
    this.peers.close();
  }
}
