import type { Heap } from '../../memory/heap.ts';

/** The members of a set among the rows from `start` up to `end`. */
export interface Members {
  readonly start: number;
  readonly end: number;
  count(): number;
  /** A row from `rowId` on with no member between the two, or `end` if no member is left. */
  skipFrom(rowId: number): number;
  /**
   * Lists the members from `from` up to `to`, as i32 distances from `base`, somewhere in the block at `output`.
   * That needs room for `2 * BLOCK_ROWS` more than there are.
   */
  list(from: number, to: number, base: number, output: number): { address: number; count: number };
}

/** Members that are so few that a list of them is faster to go through than their bits. */
export class RowList implements Members {
  /** Distances from `start`, ascending. */
  private readonly rows: Uint32Array;

  /** `found` are distances from `start`, in any order and perhaps repeated. */
  constructor(
    private readonly heap: Heap,
    readonly start: number,
    readonly end: number,
    found: Uint32Array,
  ) {
    this.rows = found.toSorted().filter((row, index, rows) => index === 0 || row !== rows[index - 1]);
  }

  count(): number {
    return this.rows.length;
  }

  skipFrom(rowId: number): number {
    const index = this.lowerBound(rowId);
    return index < this.rows.length ? this.start + this.rows[index] : this.end;
  }

  list(from: number, to: number, base: number, output: number): { address: number; count: number } {
    const { rows, start } = this;
    const { words } = this.heap;
    let count = 0;
    for (let index = this.lowerBound(from); index < rows.length && start + rows[index] < to; index++) {
      words[output / 4 + count++] = start + rows[index] - base;
    }
    return { address: output, count };
  }

  private lowerBound(rowId: number): number {
    let low = 0;
    let high = this.rows.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.start + this.rows[middle] < rowId) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
