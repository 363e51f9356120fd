import { DatabaseError } from '../../errors.ts';
import type { IdRange } from './backend.ts';
import type { Medium } from './medium.ts';
import type { PageId } from './page.ts';
import { encodeRoot, type StoredRoot } from './root.ts';

const LEASE_SIZE = 2 ** 22;

/**
 * The page ids that this store may hand out. They are reserved in the root before use, so no other store reuses one
 * after a rollback here; and the lease lapses when another store takes one, so ids ascend from commit to commit.
 */
export class IdLease {
  next: PageId = 0;
  private end: PageId = 0;

  constructor(private readonly medium: Medium) {}

  isCurrent(root: StoredRoot): boolean {
    return this.end === root.reserved;
  }

  get isLow(): boolean {
    return this.end - this.next < LEASE_SIZE / 2;
  }

  take(): PageId {
    if (this.next >= this.end) throw new DatabaseError('tooComplex', 'The statement writes too many pages at once');
    return this.next++;
  }

  /** Reserves more ids, deleting `orphans` in the same step. The caller holds the writer's lock. */
  async renew(root: StoredRoot, orphans: IdRange[]): Promise<StoredRoot> {
    const renewed = encodeRoot({ ...root, reserved: root.reserved + LEASE_SIZE });
    await this.medium.write({ durable: false, expectedRoot: root.bytes, root: renewed.bytes, deletedPages: orphans });
    if (!this.isCurrent(root)) this.next = root.reserved;
    this.end = renewed.reserved;
    return renewed;
  }

  /** Makes the next transaction take a new lease, and so delete the orphans that this one could not. */
  forfeit(): void {
    this.end = 0;
  }
}
