import { idsFrom, type Sealed, toRanges } from './backend.ts';
import { type Medium, sealGarbage } from './medium.ts';
import type { PageId } from './page.ts';
import type { Peers } from './peers.ts';
import { pinnedStates, type Reach } from './pins.ts';
import { abandonedBlocks } from './temporary.ts';

/** Reclaiming waits this long, or for this many freed pages, so that a burst of small commits shares one pass. */
const DELAY_MILLISECONDS = 500;
const EAGER_PAGE_COUNT = 256;

/** Deletes the pages that nothing can reach. It takes no lock to delete garbage, so it runs beside a writer. */
export class Reclaimer {
  private timer?: ReturnType<typeof setTimeout>;
  private freedCount = 0;
  private hasSwept = false;
  private closed = false;

  constructor(
    private readonly medium: Medium,
    private readonly peers: Peers,
  ) {}

  /** Arranges a pass in the background. */
  schedule(freedCount = 0): void {
    if (this.closed) return;
    this.freedCount += freedCount;
    if (this.freedCount >= EAGER_PAGE_COUNT) this.runInBackground();
    else if (this.timer === undefined) {
      this.timer = setTimeout(() => this.runInBackground(), DELAY_MILLISECONDS);
      // Housekeeping must not keep a Node process alive.
      this.timer.unref?.();
    }
  }

  /** Deletes the garbage, and what crashes have left. */
  async vacuum(): Promise<void> {
    await this.collect();
    await this.sweepOrphans();
    const deletedPages = await abandonedBlocks(this.medium, this.peers);
    if (deletedPages.length > 0) await this.medium.write({ durable: false, deletedPages });
    this.hasSwept = true;
  }

  close(): void {
    this.closed = true;
    clearTimeout(this.timer);
  }

  private runInBackground(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.freedCount = 0;
    // A pass that fails loses nothing: the garbage stays listed for the next, and VACUUM reports the error.
    (this.hasSwept ? this.collect() : this.vacuum()).catch(() => {});
  }

  /** The root is read before the claims: a reader whose claim is missed here goes on to read this root or a newer. */
  private async collect(): Promise<void> {
    const lists = await this.medium.readGarbage();
    if (lists.size === 0) return;
    const root = await this.medium.readRoot();
    const states: Reach[] = [...root.labels, ...pinnedStates(await this.peers.claims())];
    const dead: PageId[] = [];
    const garbage = new Map<number, Sealed | undefined>();
    for (const [freedBy, ids] of lists) {
      const horizon = Math.max(0, ...states.filter(({ version }) => version < freedBy).map((state) => state.horizon));
      const reachable = ids.filter((id) => id < horizon);
      if (reachable.length === ids.length) continue;
      for (const id of ids) if (id >= horizon) dead.push(id);
      garbage.set(freedBy, sealGarbage(freedBy, reachable));
    }
    if (dead.length > 0) await this.medium.write({ durable: false, deletedPages: toRanges(dead), garbage });
  }

  /** Pages beyond the horizon are a running writer's, or else a dead one's. */
  private async sweepOrphans(): Promise<void> {
    const { horizon } = await this.medium.readRoot();
    if ((await this.medium.listPages(idsFrom(horizon))).length === 0) return;
    const unlock = await this.peers.tryLockWriter();
    if (!unlock) return;
    try {
      const root = await this.medium.readRoot();
      await this.medium.write({ durable: false, expectedRoot: root.bytes, deletedPages: [idsFrom(root.horizon)] });
    } finally {
      unlock();
    }
  }
}
