import type { RowGroup } from '../../storage/cluster/table-source.ts';
import type { Vector } from '../../vector/vector.ts';
import { pointAt } from '../kernels/layout.ts';
import type { ScannedColumn } from './scanned-columns.ts';

/** Row groups are requested this many at a time, one such run ahead of the scan. */
const READ_AHEAD = 4;

/** Holds the columns of one row group after another in memory. It reads ahead once it has had to wait for a page. */
export class GroupReader {
  private readonly vectors: Vector[] = [];
  private current?: RowGroup;
  /** The groups before this position have been requested. While it is 0, all have been found in the cache. */
  private requested = 0;

  constructor(
    private readonly columns: readonly ScannedColumn[],
    private readonly groups: readonly RowGroup[],
    /** Whether a group that lies ahead is still worth reading. */
    private readonly isWanted: (group: RowGroup) => boolean = () => true,
  ) {}

  /** Lets go of the last group and takes another. Returns a promise only if a page has to be read. */
  moveTo(position: number): Promise<void> | undefined {
    this.release();
    this.current = this.groups[position];
    if (this.requested > 0) this.readAhead(position);
    return this.pinRest(position);
  }

  /** Makes the columns' fields start at a row of the group. */
  pointAt(start: number): void {
    for (let at = 0; at < this.columns.length; at++) pointAt(this.columns[at].field, this.vectors[at], start);
  }

  release(): void {
    const { columns, vectors, current } = this;
    for (let at = 0; current && at < vectors.length; at++) columns[at].source.unpin(current);
    vectors.length = 0;
  }

  private pinRest(position: number): Promise<void> | undefined {
    const { columns, vectors } = this;
    while (vectors.length < columns.length) {
      const pinned = columns[vectors.length].source.pin(this.groups[position]);
      if (pinned instanceof Promise) {
        this.readAhead(position);
        return pinned.then((vector) => {
          vectors.push(vector);
          return this.pinRest(position);
        });
      }
      vectors.push(pinned);
    }
    return undefined;
  }

  private readAhead(position: number): void {
    if (this.requested > position + READ_AHEAD) return;
    const from = Math.max(position, this.requested);
    this.requested = position + 2 * READ_AHEAD;
    const ahead = this.groups.slice(from, this.requested).filter(this.isWanted);
    for (const { source } of this.columns) source.prefetch(ahead);
  }
}
