import type { Arena } from '../../memory/arena.ts';
import { BOUNDS_64, type Bounds, contains } from '../../types/bounds.ts';
import { type I64, i64 } from '../../wasm/index.ts';
import type { Kernel } from './kernel.ts';

/** The integers that can still be among the first rows of a sort. It narrows while the scans that test it run. */
export class Threshold {
  bounds: Bounds = BOUNDS_64;
  /** The two ends, as i64. */
  private readonly address: number;

  constructor(
    private readonly arena: Arena,
    private readonly descending: boolean,
  ) {
    this.address = arena.allocate(16);
    this.publish();
  }

  /** Rules out what sorts after `last`. */
  narrow(last: bigint): void {
    if (!contains(BOUNDS_64, { min: last, max: last })) return;
    this.bounds = this.descending ? { ...BOUNDS_64, min: last } : { ...BOUNDS_64, max: last };
    this.publish();
  }

  /** The two ends as they are when the kernel is called, each moved into `domain`. */
  read(kernel: Kernel, domain: Bounds): I64[] {
    const [min, max] = [domain.min, domain.max].map((end) => kernel.constant64(end));
    return [0, 8].map((offset) => {
      const end = i64.load(kernel.constant(this.address), offset);
      return i64.select(i64.lt(end, min), min, i64.select(i64.gt(end, max), max, end));
    });
  }

  private publish(): void {
    this.arena.heap.view.setBigInt64(this.address, this.bounds.min, true);
    this.arena.heap.view.setBigInt64(this.address + 8, this.bounds.max, true);
  }
}
