import { DatabaseError } from '../../errors.ts';
import type { IdRange } from './backend.ts';
import type { PageCache } from './cache.ts';
import type { Medium } from './medium.ts';
import type { PageId } from './page.ts';
import type { Peers, Unlock } from './peers.ts';
import type { TemporaryPages } from './store.ts';
import { type BufferLimits, WriteBuffer } from './write-buffer.ts';

/** Each spill area has a block of negative ids, picked at random from `BLOCK_COUNT`. */
const BLOCK_SIZE = 2 ** 21;
const BLOCK_COUNT = 2 ** 32;

function blockRange(block: number): IdRange {
  return { first: -(block + 1) * BLOCK_SIZE, last: -block * BLOCK_SIZE - 1 };
}

function claimName(block: number): string {
  return `spill:${block}`;
}

/** Temporary pages. Their block is claimed before any is stored, so a stored page in an unclaimed block is dead. */
export class SpillArea implements TemporaryPages {
  private readonly block = Math.floor(Math.random() * BLOCK_COUNT);
  private readonly range = blockRange(this.block);
  private next = this.range.first;
  private readonly buffer: WriteBuffer;
  private claim?: Promise<Unlock>;

  constructor(
    private readonly medium: Medium,
    private readonly peers: Peers,
    readonly cache: PageCache,
    limits: BufferLimits,
  ) {
    this.buffer = new WriteBuffer(medium, limits, false);
  }

  read(ids: readonly PageId[]): Promise<Uint8Array[]> {
    return this.buffer.read(ids);
  }

  write(bytes: Uint8Array): PageId {
    if (this.next > this.range.last) throw new DatabaseError('outOfMemory', 'The query spills too many pages');
    this.buffer.put(this.next, bytes);
    return this.next++;
  }

  free(id: PageId): void {
    this.buffer.discard(id);
  }

  async drain(): Promise<void> {
    this.claim ??= this.peers.claim(claimName(this.block));
    await this.claim;
    await this.buffer.drain();
  }

  async dispose(): Promise<void> {
    await this.buffer.close();
    const deletion = this.buffer.hasStored && this.medium.write({ durable: false, deletedPages: [this.range] });
    // What cannot be deleted now is found by a later sweep.
    await Promise.allSettled([deletion, this.claim?.then((unlock) => unlock())]);
  }
}

/** The blocks of temporary pages that a dead tab left behind. */
export async function abandonedBlocks(medium: Medium, peers: Peers): Promise<IdRange[]> {
  const ids = await medium.listPages({ first: -BLOCK_COUNT * BLOCK_SIZE, last: -1 });
  if (ids.length === 0) return [];
  const claims = new Set(await peers.claims());
  const blocks = new Set(ids.map((id) => Math.floor((-id - 1) / BLOCK_SIZE)));
  return [...blocks].filter((block) => !claims.has(claimName(block))).map(blockRange);
}
