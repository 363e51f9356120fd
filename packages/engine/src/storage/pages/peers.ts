export type Unlock = () => void;

/** How the stores that have one database open, in any tabs, know of each other. A store's locks die with it. */
export interface Peers {
  /** Waits in line for the one writer's lock. Rejects with the signal's reason if it aborts first. */
  lockWriter(signal: AbortSignal): Promise<Unlock>;
  /** Takes the writer's lock only if it is free. */
  tryLockWriter(): Promise<Unlock | undefined>;
  /** Shows a claim to every store until it is withdrawn. Claims never wait for each other. */
  claim(name: string): Promise<Unlock>;
  /** The claims that stand at one moment. */
  claims(): Promise<string[]>;
  /** Tells the other stores of a commit. Nothing depends on the message arriving. */
  announce(version: number): void;
  onAnnounce(listener: (version: number) => void): void;
  close(): void;
}

/** What the stores of one database share when they are all in one thread. */
export class LocalHub {
  private readonly claimed = new Set<{ name: string }>();
  private readonly listeners = new Map<object, (version: number) => void>();
  /** The holder of the writer's lock, then those that wait for it. */
  private writers: (() => void)[] = [];

  join(): Peers {
    const self = {};
    return {
      lockWriter: (signal) => this.lockWriter(signal),
      tryLockWriter: async () => (this.writers.length === 0 ? this.lockWriter() : undefined),
      claim: async (name) => {
        const claim = { name };
        this.claimed.add(claim);
        return () => this.claimed.delete(claim);
      },
      claims: async () => Array.from(this.claimed, ({ name }) => name),
      announce: (version) => {
        for (const [peer, listener] of this.listeners) if (peer !== self) listener(version);
      },
      onAnnounce: (listener) => this.listeners.set(self, listener),
      close: () => this.listeners.delete(self),
    };
  }

  private lockWriter(signal?: AbortSignal): Promise<Unlock> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const leave = () => {
        const held = this.writers[0] === grant;
        this.writers = this.writers.filter((writer) => writer !== grant);
        if (held) this.writers[0]?.();
      };
      const abort = () => {
        leave();
        reject(signal?.reason);
      };
      const grant = () => {
        signal?.removeEventListener('abort', abort);
        resolve(leave);
      };
      signal?.addEventListener('abort', abort);
      if (this.writers.push(grant) === 1) grant();
    });
  }
}
