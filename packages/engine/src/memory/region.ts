import { callHost, i32, routine } from '../wasm/index.ts';
import type { Arena } from './arena.ts';

/** The control block: the next free address, the end of the current block, and the callback that gets another. */
const CURSOR = 0;
const END = 4;
const REFILL = 8;
const FIRST_BLOCK = 16_384;
const LARGEST_BLOCK = 1 << 20;

/** `allocateIn(region.address, bytes)` is `Region.allocate` for generated code. */
export const allocateIn = routine(['i32', 'i32'], 'i32', (code, region, bytes) => {
  const start = code.let(i32.load(region, CURSOR));
  code.if(i32.gtU(bytes, i32.sub(i32.load(region, END), start)), () => {
    code.return(callHost(i32.load(region, REFILL), bytes));
  });
  code.do(i32.store(region, i32.add(start, bytes), CURSOR));
  code.return(start);
});

/**
 * Hands out unaligned pieces, for text, that never move and are freed together. The bytes after the newest piece are
 * unused, so it can be filled in whole SIMD words.
 */
export class Region {
  readonly address: number;
  private readonly blocks: Arena;
  private blockSize = FIRST_BLOCK;

  constructor(private readonly arena: Arena) {
    this.blocks = arena.child();
    this.address = arena.allocateZeroed(12);
    const refill = arena.callback((bytes) => this.allocate(bytes));
    this.write(REFILL, refill);
  }

  allocate(bytes: number): number {
    let start = this.read(CURSOR);
    if (bytes > this.read(END) - start) {
      const size = Math.max(bytes, this.blockSize);
      this.blockSize = Math.min(this.blockSize * 2, LARGEST_BLOCK);
      start = this.blocks.allocate(size);
      this.write(END, start + size);
    }
    this.write(CURSOR, start + bytes);
    return start;
  }

  /** Frees every piece. */
  reset(): void {
    if (this.blocks.size === 0) return;
    this.blockSize = Math.max(FIRST_BLOCK, Math.min(this.blocks.size, LARGEST_BLOCK));
    this.blocks.release();
    this.write(CURSOR, 0);
    this.write(END, 0);
  }

  private read(field: number): number {
    return this.arena.heap.view.getUint32(this.address + field, true);
  }

  private write(field: number, value: number): void {
    this.arena.heap.view.setUint32(this.address + field, value, true);
  }
}
