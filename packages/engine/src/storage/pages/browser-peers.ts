import type { Peers, Unlock } from './peers.ts';

/** Peers in other tabs, through Web Locks and a BroadcastChannel. A claim is a shared lock that nobody contests. */
export class BrowserPeers implements Peers {
  private readonly channel: BroadcastChannel;
  private readonly writerLock: string;
  private readonly claimPrefix: string;
  /** Releasing a lock takes a moment, which `claims` and `tryLockWriter` wait out. */
  private readonly releasing = new Set<Promise<unknown>>();
  private closed = false;

  constructor(database: string) {
    // Quoting keeps one database's lock names from being a prefix of another's.
    const prefix = `caraway:${JSON.stringify(database)}`;
    this.channel = new BroadcastChannel(prefix);
    this.writerLock = `${prefix}:writer`;
    this.claimPrefix = `${prefix}:claim:`;
  }

  lockWriter(signal: AbortSignal): Promise<Unlock> {
    return this.request(this.writerLock, { signal }, (_, unlock) => unlock);
  }

  async tryLockWriter(): Promise<Unlock | undefined> {
    if (this.releasing.size > 0) await Promise.all(this.releasing);
    return this.request(this.writerLock, { ifAvailable: true }, (lock, unlock) => (lock ? unlock : undefined));
  }

  claim(name: string): Promise<Unlock> {
    return this.request(this.claimPrefix + name, { mode: 'shared' }, (_, unlock) => unlock);
  }

  async claims(): Promise<string[]> {
    await Promise.all(this.releasing);
    const { held = [] } = await navigator.locks.query();
    return held.flatMap(({ name }) => (name?.startsWith(this.claimPrefix) ? name.slice(this.claimPrefix.length) : []));
  }

  announce(version: number): void {
    if (!this.closed) this.channel.postMessage(version);
  }

  onAnnounce(listener: (version: number) => void): void {
    this.channel.onmessage = (event: MessageEvent<number>) => listener(event.data);
  }

  close(): void {
    this.closed = true;
    this.channel.close();
  }

  private request<T>(name: string, options: LockOptions, grant: (lock: Lock | null, unlock: Unlock) => T): Promise<T> {
    return new Promise((resolve, reject) => {
      const hold = (lock: Lock | null) =>
        new Promise<void>((release) => {
          const unlock = () => {
            release();
            this.releasing.add(ended);
            void ended.then(() => this.releasing.delete(ended));
          };
          resolve(grant(lock, unlock));
          if (!lock) release();
        });
      const ended: Promise<unknown> = navigator.locks.request(name, options, hold).catch(reject);
    });
  }
}
