import { DatabaseError } from '../../src/errors.ts';
import type { Backend } from '../../src/storage/pages/backend.ts';
import { MemoryBackend } from '../../src/storage/pages/memory-backend.ts';
import { Pager } from '../../src/storage/pages/pager.ts';
import { LocalHub, type Peers, type Unlock } from '../../src/storage/pages/peers.ts';
import type { PageStore } from '../../src/storage/pages/store.ts';
import type { BufferLimits } from '../../src/storage/pages/write-buffer.ts';

/**
 * - `abort`: one call fails and has no effect.
 * - `lostReply`: one call has its effect, and then fails.
 * - `quota`: from this call on, writes that add pages or move the root fail.
 * - `outage`: from this call on, every call fails.
 * - `lateOutage`: the same, but the first of them has its effect.
 */
export const faults = ['abort', 'lostReply', 'quota', 'outage', 'lateOutage'] as const;
export type Fault = (typeof faults)[number];

/** A database in memory that several stores open, as tabs would. */
export class TestDatabase {
  readonly disk = new MemoryBackend();
  private readonly hub = new LocalHub();

  /** By default, so small that a few pages are stored ahead of their commit. */
  constructor(private readonly limits: BufferLimits = { batch: 1024, unstored: 4096 }) {}

  async open(): Promise<Tab> {
    const tab = new Tab(this.disk, this.hub.join());
    tab.store = await Pager.open(tab.backend, tab.peers, this.limits);
    return tab;
  }
}

/** A store whose storage calls are counted and can fail. */
export class Tab {
  store!: PageStore;
  calls = 0;
  readonly backend: Backend;
  readonly peers: Peers;
  private plan?: { fault: Fault; at: number };
  private readonly locks = new Set<Unlock>();

  constructor(disk: Backend, peers: Peers) {
    const hold = <T extends Unlock | undefined>(unlock: T) => {
      if (unlock) this.locks.add(unlock);
      return unlock;
    };
    this.backend = {
      readRoot: () => this.call(() => disk.readRoot()),
      readPages: (ids) => this.call(() => disk.readPages(ids)),
      listPages: (range) => this.call(() => disk.listPages(range)),
      readGarbage: () => this.call(() => disk.readGarbage()),
      write: (batch) => this.call(() => disk.write(batch), Boolean(batch.pages?.size || batch.root)),
      onLost: () => {},
      close: () => {},
    };
    this.peers = {
      ...peers,
      claim: (name) => peers.claim(name).then(hold),
      lockWriter: (signal) => peers.lockWriter(signal).then(hold),
      tryLockWriter: () => peers.tryLockWriter().then(hold),
    };
  }

  /** Lets `skipped` storage calls pass, and then starts the fault. */
  inject(fault: Fault, skipped = 0): void {
    this.plan = { fault, at: this.calls + skipped };
  }

  heal(): void {
    this.plan = undefined;
  }

  /** Stops the tab as a killed process stops: nothing is cleaned up, and only its locks are released. */
  crash(): void {
    this.inject('outage');
    this.peers.close();
    for (const unlock of this.locks) unlock();
  }

  private async call<T>(work: () => Promise<T>, needsSpace = false): Promise<T> {
    const since = this.plan ? this.calls - this.plan.at : -1;
    const fault = since >= 0 ? this.plan?.fault : undefined;
    this.calls++;
    if (fault === 'quota' && needsSpace) throw new DatabaseError('quota', 'Injected: no space');
    if (since === 0 && (fault === 'lostReply' || fault === 'lateOutage')) await work();
    else if (!(fault === 'outage' || fault === 'lateOutage' || (fault === 'abort' && since === 0))) return work();
    throw new DatabaseError('io', `Injected: ${fault}`);
  }
}
