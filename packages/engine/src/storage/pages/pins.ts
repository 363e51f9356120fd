import type { Peers, Unlock } from './peers.ts';
import type { State } from './store.ts';

/** What decides which freed pages a state reaches. */
export type Reach = Pick<State, 'version' | 'horizon'>;

const PREFIX = 'pin:';

/** A claim on a state's pages, shared by the snapshots of that state in one store. */
export class Pin {
  private holders = 1;

  constructor(private readonly unlock: Unlock) {}

  retain(): Pin {
    this.holders++;
    return this;
  }

  release(): void {
    if (--this.holders === 0) this.unlock();
  }
}

/** The pins of one store. A pin is kept between queries until a commit makes it old. */
export class Pins {
  private readonly kept = new Map<number, Pin>();
  private readonly standing = new Set<Unlock>();
  private newest = 0;
  private closed = false;

  /** `onReleased` is called when a claim ends, which may leave pages to reclaim. */
  constructor(
    private readonly peers: Peers,
    private readonly onReleased: () => void,
  ) {}

  /** Makes a claim. It protects only the pages that nobody had decided to delete before it was made. */
  async claim({ version, horizon }: Reach): Promise<Pin> {
    const unlock = await this.peers.claim(`${PREFIX}${version}:${horizon}`);
    if (this.closed) unlock();
    else this.standing.add(unlock);
    return new Pin(() => {
      this.standing.delete(unlock);
      unlock();
      this.onReleased();
    });
  }

  /** Retains the kept pin of a version, if there is one. */
  reuse(version: number): Pin | undefined {
    return this.kept.get(version)?.retain();
  }

  /** Keeps the pin of `version`, which was the newest or a label's in the root of `rootVersion`. */
  keep(version: number, rootVersion: number, pin: Pin): void {
    this.advance(rootVersion);
    if (rootVersion === this.newest && !this.kept.has(version)) this.kept.set(version, pin.retain());
  }

  /** Notes that a version has been committed. */
  advance(version: number): void {
    if (version <= this.newest) return;
    this.newest = version;
    for (const pin of this.kept.values()) pin.release();
    this.kept.clear();
  }

  close(): void {
    this.closed = true;
    this.kept.clear();
    for (const unlock of this.standing) unlock();
  }
}

/** The states that readers in all tabs have pinned. */
export function pinnedStates(claims: readonly string[]): Reach[] {
  return claims
    .filter((claim) => claim.startsWith(PREFIX))
    .map((claim) => {
      const [version, horizon] = claim.slice(PREFIX.length).split(':').map(Number);
      return { version, horizon };
    });
}
