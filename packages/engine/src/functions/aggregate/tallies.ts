import { valueKey } from '../../types/order.ts';
import type { Value } from '../../types/value.ts';

interface Tally {
  readonly value: Value;
  /** Tells which of two values came first. */
  readonly arrival: number;
  count: number;
  rank: number;
}

/** How often each value occurs. A change takes one swap to keep the values in order of frequency. */
export class Tallies {
  private readonly byKey = new Map<Value, Tally>();
  private readonly ranked: Tally[] = [];
  /** At `n`, the number of values that occur more than `n` times. */
  private readonly above: number[] = [];
  private total = 0;

  private get size(): number {
    return this.ranked.length;
  }

  add(value: Value): void {
    const key = valueKey(value);
    let tally = this.byKey.get(key);
    if (!tally) {
      tally = { value, arrival: this.total, count: 0, rank: this.size };
      this.byKey.set(key, tally);
      this.ranked.push(tally);
    }
    this.above[tally.count] ??= 0;
    this.move(tally, this.above[tally.count++]++);
    const [first] = this.ranked;
    if (tally.count === first.count && tally.arrival < first.arrival) this.move(tally, 0);
    this.total++;
  }

  remove(value: Value): void {
    const key = valueKey(value);
    const tally = this.byKey.get(key) as Tally;
    this.move(tally, --this.above[--tally.count]);
    this.total--;
    if (tally.count > 0) return;
    this.byKey.delete(key);
    this.ranked.pop();
  }

  mostFrequent(): Value {
    return this.ranked[0]?.value ?? null;
  }

  /** Takes the values of one frequency together. There are fewer frequencies than the root of twice the total. */
  entropy(): number {
    let bits = 0;
    for (let rank = 0; rank < this.size; ) {
      const { count } = this.ranked[rank];
      const end = this.above[count - 1];
      bits += (((end - rank) * count) / this.total) * Math.log2(this.total / count);
      rank = end;
    }
    return bits;
  }

  private move(tally: Tally, rank: number): void {
    const other = this.ranked[rank];
    other.rank = tally.rank;
    this.ranked[other.rank] = other;
    tally.rank = rank;
    this.ranked[rank] = tally;
  }
}
