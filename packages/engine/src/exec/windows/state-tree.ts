import type { Accumulator, PartialState } from '../../functions/function.ts';
import type { Value } from '../../types/value.ts';

export type Tuple = readonly Value[];
export type Span = readonly [start: number, end: number];

/** Shorter runs are added row by row. */
const LEAF_SLOTS = 4;

/**
 * The merged state of every aligned run of slots, so that a span costs the logarithm of its length. Node 1 is the root,
 * and the halves of node n are 2n and 2n + 1. A state is computed when it is first needed.
 */
export class StateTree {
  private readonly capacity: number;
  /** Null for a run with no tuples. If a node has no entry, neither has any above it. */
  private readonly states: (PartialState | null | undefined)[];

  constructor(
    /** Makes accumulators that can merge. */
    private readonly create: () => Accumulator,
    private readonly slots: (Tuple | undefined)[],
  ) {
    this.capacity = 2 ** Math.ceil(Math.log2(Math.max(slots.length, LEAF_SLOTS)));
    this.states = new Array((2 * this.capacity) / LEAF_SLOTS);
  }

  set(slot: number, tuple: Tuple | undefined): void {
    this.slots[slot] = tuple;
    let node = Math.floor((this.capacity + slot) / LEAF_SLOTS);
    for (; this.states[node] !== undefined; node >>>= 1) this.states[node] = undefined;
  }

  /** The aggregate of the tuples in ascending spans. */
  result(spans: readonly Span[] = [[0, this.capacity]]): Value {
    const accumulator = this.create();
    for (const [start, end] of spans) {
      for (let first = start; first < end; ) {
        const bits = first | (1 << (31 - Math.clz32(end - first)));
        const length = bits & -bits;
        this.absorb(accumulator, first, length);
        first += length;
      }
    }
    return accumulator.result();
  }

  /** Adds an aligned run, and tells whether it has any tuples. */
  private absorb(accumulator: Accumulator, first: number, length: number): boolean {
    if (length < LEAF_SLOTS) {
      let found = false;
      for (let slot = first; slot < first + length; slot++) {
        const tuple = this.slots[slot];
        if (tuple) accumulator.add(tuple);
        found ||= !!tuple;
      }
      return found;
    }
    const state = this.stateOf(first, length);
    if (state) accumulator.merge?.(state);
    return !!state;
  }

  private stateOf(first: number, length: number): PartialState | null | undefined {
    const node = (this.capacity + first) / length;
    if (this.states[node] === undefined) {
      const [accumulator, half] = [this.create(), length / 2];
      const found = [first, first + half].map((start) => this.absorb(accumulator, start, half));
      this.states[node] = found.includes(true) ? accumulator.state?.() : null;
    }
    return this.states[node];
  }
}
