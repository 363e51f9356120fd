import { type Comparator, comparator } from '../../types/order.ts';
import { isFloatType, type SqlType } from '../../types/type.ts';
import type { Value } from '../../types/value.ts';
import { type Ranked, SELECTIONS } from '../../vector/ranks.ts';

/** A run that has grown to twice this length is cut up, so that no change moves many values. */
const RUN_LENGTH = 512;

/** The first number from 0 to `count` that is not `below`, which holds for the numbers up to some point. */
export function search(count: number, below: (position: number) => boolean): number {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (below(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Hoare's selection: the value of a rank in linear time, on average. It reorders the values. */
function select(values: Value[], rank: number, order: Comparator): Value {
  for (let [first, last] = [0, values.length - 1]; first < last; ) {
    const pivot = values[first + Math.floor(Math.random() * (last - first + 1))];
    let low = first;
    let high = last;
    while (low <= high) {
      while (order(values[low], pivot) < 0) low++;
      while (order(values[high], pivot) > 0) high--;
      if (low > high) break;
      const moved = values[low];
      values[low++] = values[high];
      values[high--] = moved;
    }
    if (rank >= low) first = low;
    else if (rank <= high) last = high;
    else break;
  }
  return values[rank];
}

/** Values by rank. Many that are added together are sorted at once; a few, as a moving frame brings, are put in place. */
export class SortedValues implements Ranked {
  length = 0;
  private readonly order: Comparator;
  /** Ascending, and none of them empty. */
  private runs: Value[][] = [];
  private added: Value[] = [];
  private selections = 0;
  /** A Fenwick tree of the lengths of the runs. It is dropped when a run comes or goes, and made again by `at`. */
  private lengths: Int32Array | undefined;

  constructor(private readonly type: SqlType) {
    this.order = comparator(type);
  }

  add(value: Value): void {
    this.added.push(value);
    this.length++;
  }

  remove(value: Value): void {
    this.settle();
    const [index, position] = this.place(value);
    this.runs[index].splice(position, 1);
    this.resize(index, -1);
    if (this.runs[index].length === 0) this.setRuns(this.runs.toSpliced(index, 1));
    this.length--;
  }

  at(rank: number): Value {
    if (this.runs.length === 0 && this.added.length > RUN_LENGTH && this.selections++ < SELECTIONS)
      return select(this.added, rank, this.order);
    this.settle();
    if (!this.lengths) {
      this.lengths = new Int32Array(this.runs.length + 1);
      for (const [index, { length }] of this.runs.entries()) this.resize(index, length);
    }
    let index = 0;
    let position = rank;
    for (let step = 1 << (31 - Math.clz32(this.runs.length)); step > 0; step >>= 1) {
      if (index + step > this.runs.length || this.lengths[index + step] > position) continue;
      index += step;
      position -= this.lengths[index];
    }
    return this.runs[index][position];
  }

  private resize(index: number, by: number): void {
    const { lengths } = this;
    for (let node = index + 1; lengths && node < lengths.length; node += node & -node) lengths[node] += by;
  }

  private setRuns(runs: Value[][]): void {
    this.runs = runs;
    this.lengths = undefined;
  }

  private settle(): void {
    const { added } = this;
    if (added.length === 0) return;
    this.added = [];
    if (added.length * 2 > this.length) {
      const all = this.runs.flat().concat(added);
      // A typed array sorts floats without a call for each comparison, and puts NaN last too.
      const floats = isFloatType(this.type) && Float64Array.from(all as number[]);
      this.setRuns([floats ? Array.from(floats.sort()) : all.sort(this.order)]);
      return;
    }
    for (const value of added) {
      const [index, position] = this.place(value);
      this.runs[index].splice(position, 0, value);
      this.resize(index, 1);
    }
  }

  /** The run, and the position in it, of the first value that is not below `value`. */
  private place(value: Value): [index: number, position: number] {
    const { runs, order } = this;
    const index = search(runs.length - 1, (at) => order(runs[at][runs[at].length - 1], value) < 0);
    const run = runs[index];
    if (run.length < 2 * RUN_LENGTH) return [index, search(run.length, (at) => order(run[at], value) < 0)];
    const pieces = Array.from({ length: Math.ceil(run.length / RUN_LENGTH) }, (_, piece) =>
      run.slice(piece * RUN_LENGTH, (piece + 1) * RUN_LENGTH),
    );
    this.setRuns(runs.slice(0, index).concat(pieces, runs.slice(index + 1)));
    return this.place(value);
  }
}
