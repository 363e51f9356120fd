import { DatabaseError } from '../../errors.ts';
import { sameBytes } from './backend.ts';
import type { Medium } from './medium.ts';
import type { Unlock } from './peers.ts';
import type { StoredRoot } from './root.ts';

/** What a transaction that began without waiting takes for granted: that the lock is free, and its root the newest. */
export class Presumption {
  /** Once this is set, the transaction has stored nothing and never will. */
  isRefuted = false;
  private confirmation?: Promise<void>;

  constructor(
    private readonly medium: Medium,
    private readonly root: StoredRoot,
    private readonly lock: Promise<Unlock | undefined>,
  ) {}

  /** Must come before anything is stored, and before the outcome of a statement is believed. */
  confirm(): Promise<void> {
    this.confirmation ??= this.locked().then(async () => {
      if (!sameBytes((await this.medium.readRoot()).bytes, this.root.bytes)) this.refute();
    });
    return this.confirmation;
  }

  /** A commit compares the root as it replaces it, so it needs no confirmation, and stands for one. */
  async commit(publish: () => Promise<void>): Promise<void> {
    await (this.confirmation ?? this.locked());
    try {
      await publish();
    } catch (error) {
      const isOvertaken = error instanceof DatabaseError && error.condition === 'serializationFailure';
      if (isOvertaken && !this.confirmation) this.refute();
      throw error;
    }
  }

  private async locked(): Promise<void> {
    if (!(await this.lock)) this.refute();
  }

  private refute(): never {
    this.isRefuted = true;
    throw new DatabaseError('serializationFailure', 'Another writer came first');
  }
}
