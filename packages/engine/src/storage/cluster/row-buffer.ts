import type { Arena } from '../../memory/arena.ts';
import { Region } from '../../memory/region.ts';
import type { SqlType } from '../../types/type.ts';
import { allocateVector, type Batch, plainFormat, sliceVector, type Vector, WIDTHS } from '../../vector/vector.ts';
import { copyRows } from './copy-rows.ts';

/** Rows in plain vectors that grow, with their own copy of the text. */
export class RowBuffer implements Batch {
  count = 0;
  vectors: readonly Vector[];
  private readonly arena: Arena;
  private readonly region: Region;
  private readonly rowWidth: number;
  private capacity = 0;
  private textLength = 0;

  constructor(parent: Arena, types: readonly SqlType[]) {
    this.arena = parent.child();
    this.region = new Region(this.arena);
    this.vectors = types.map((type) => ({ format: plainFormat(type), values: 0, nulls: 0 }));
    this.rowWidth = this.vectors.reduce((width, { format }) => width + WIDTHS[format.storage] + 1, 0);
  }

  /** What the rows take in memory. */
  get bytes(): number {
    return this.count * this.rowWidth + this.textLength;
  }

  /** Adds the rows of a batch of any formats, from `start`. */
  append(batch: Batch, start = 0, count = batch.count - start): void {
    this.reserve(this.count + count);
    for (const [column, vector] of this.vectors.entries()) {
      const source = sliceVector(batch.vectors[column], start);
      const target = sliceVector(vector, this.count);
      const { storage, nullable } = source.format;
      if (storage === target.format.storage && storage !== 'text' && nullable) this.move(source, target, count);
      else this.textLength += copyRows(this.arena.runtime, { vector: source }, { vector: target }, count, this.region);
    }
    this.count += count;
  }

  /** Adds some rows of a batch. `positions` is the address of their u32 positions. */
  gather(batch: Batch, positions: number, count: number): void {
    this.reserve(this.count + count);
    for (const [column, vector] of this.vectors.entries()) {
      const source = { vector: batch.vectors[column], positions };
      const target = { vector: sliceVector(vector, this.count) };
      this.textLength += copyRows(this.arena.runtime, source, target, count, this.region);
    }
    this.count += count;
  }

  /** Overwrites the rows at `positions` with those of a batch, whose text must outlive this buffer's use. */
  overwrite({ count, vectors }: Batch, positions: number): void {
    for (const [column, vector] of this.vectors.entries()) {
      this.textLength += copyRows(this.arena.runtime, { vector: vectors[column] }, { vector, positions }, count);
    }
  }

  reserve(rows: number): void {
    if (rows <= this.capacity) return;
    const capacity = 2 ** Math.ceil(Math.log2(rows));
    this.vectors = this.vectors.map((old) => {
      const vector = allocateVector(this.arena, old.format, capacity);
      if (this.capacity > 0) {
        this.move(old, vector, this.count);
        this.arena.free(old.values);
        this.arena.free(old.nulls);
      }
      return vector;
    });
    this.capacity = capacity;
  }

  clear(): void {
    this.count = 0;
    this.textLength = 0;
    this.region.reset();
  }

  release(): void {
    this.arena.release();
  }

  private move(source: Vector, target: Vector, count: number): void {
    const { bytes } = this.arena.heap;
    bytes.copyWithin(target.values, source.values, source.values + count * WIDTHS[source.format.storage]);
    bytes.copyWithin(target.nulls, source.nulls, source.nulls + count);
  }
}
