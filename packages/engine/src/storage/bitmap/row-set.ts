/** Sets of row ids, which are computed a window at a time so that combining them takes bounded memory. */
import type { Arena } from '../../memory/arena.ts';
import type { Slice } from '../btree/btree.ts';
import {
  addSegments,
  BLOCK_BYTES,
  combiners,
  countBlocks,
  countMembers,
  countShared,
  findBlock,
  listBlocks,
  listShared,
} from './routines.ts';
import { type Members, RowList } from './row-list.ts';

export type RowSet =
  /** The rows of bitmap entries. */
  | { readonly kind: 'entries'; readonly slices: readonly Slice[] }
  /** The rows from 0 up to `end`. Subtracting from it negates a set. */
  | { readonly kind: 'below'; readonly end: number }
  /** Of one set or more, from left to right. */
  | { readonly kind: keyof typeof combiners; readonly sets: readonly RowSet[] };

/** Windows start and end at multiples of this. */
export const BLOCK_ROWS = 8 * BLOCK_BYTES;
const LARGEST_WINDOW = 2 ** 24;
const SPARE_BYTES = 16;
/** An intersection is listed if no more than one of this many rows is in it, or no more than the least. */
const ROWS_PER_LISTED = 4096;
const LEAST_LISTED = 16;

/** How many rows a window over a table should have. It takes 2 MiB at most, and less where memory is short. */
export function windowSizeFor({ heap }: Arena, rowCount: number): number {
  return Math.ceil(Math.min(Math.max(1, rowCount), LARGEST_WINDOW, heap.limit / 4) / BLOCK_ROWS) * BLOCK_ROWS;
}

function intersected(set: RowSet): RowSet[] {
  return set.kind === 'intersect' ? set.sets.flatMap(intersected) : [set];
}

/** Copies entries into the linear memory, as the first arguments of a routine. */
class Staging {
  private address = 0;
  private capacity = 0;

  constructor(private readonly arena: Arena) {}

  copy({ entries, start, end }: Slice): [base: number, offsets: number, count: number] {
    const offsets = entries.offsets.subarray(2 * start, 2 * end + 1);
    const bytes = entries.bytes.subarray(entries.keyStart(start), entries.keyStart(end));
    const size = offsets.byteLength + bytes.length;
    if (size > this.capacity) {
      if (this.address) this.arena.free(this.address);
      this.capacity = 2 * size;
      this.address = this.arena.allocate(this.capacity);
    }
    const { heap } = this.arena;
    heap.words.set(offsets, this.address / 4);
    heap.bytes.set(bytes, this.address + offsets.byteLength);
    return [this.address + offsets.byteLength - offsets[0], this.address, end - start];
  }
}

/** Gives the function that counts the rows of entries, deleted ones included. */
export function entryCounter(arena: Arena): (slices: readonly Slice[]) => number {
  const staging = new Staging(arena);
  const count = arena.runtime.load(countMembers);
  return (slices) => slices.reduce((sum, slice) => sum + count(...staging.copy(slice)), 0);
}

/** The members of a set among `size` rows, as one bit for each row in the linear memory. */
export class RowWindow implements Members {
  start = 0;
  private readonly bits: number;
  private readonly byteCount: number;
  /** Holds the operand of a union, intersect or minus. */
  private operand?: RowWindow;

  constructor(
    private readonly arena: Arena,
    readonly size: number,
    private readonly staging = new Staging(arena),
  ) {
    this.byteCount = size / 8;
    this.bits = arena.allocate(BLOCK_BYTES + this.byteCount) + BLOCK_BYTES;
  }

  get end(): number {
    return this.start + this.size;
  }

  /** Moves the window to `start`, and fills it. */
  load(set: RowSet, start: number): void {
    this.start = start;
    if ('sets' in set) {
      this.load(set.sets[0], start);
      for (const other of set.sets.slice(1)) this.combine(set.kind, other);
    } else {
      this.arena.heap.bytes.fill(0, this.bits, this.bits + this.byteCount);
      if (set.kind === 'entries') this.add(set.slices);
      else this.fillBelow(set.end);
    }
    // Segments at the edges reach into the spare bytes, whose rows `countAmong` must not see.
    const { bytes } = this.arena.heap;
    for (const edge of [this.bits - SPARE_BYTES, this.bits + this.byteCount]) bytes.fill(0, edge, edge + SPARE_BYTES);
  }

  /** Moves the window to `start`, and gives the members there, which are valid until it moves again. */
  select(set: RowSet, start: number): Members {
    const [last, ...others] = intersected(set).reverse();
    if (others.length === 0 || last.kind !== 'entries') {
      this.load(set, start);
      return this;
    }
    this.load({ kind: 'intersect', sets: others.reverse() }, start);
    const few = this.listAmong(last.slices);
    if (!few) this.combine('intersect', last);
    return few ?? this;
  }

  count(): number {
    return this.arena.runtime.load(countBlocks)(this.bits, this.bits + this.byteCount);
  }

  /** How many rows of these entries are members. */
  countAmong(slices: readonly Slice[]): number {
    const run = this.arena.runtime.load(countShared);
    return slices.reduce((sum, slice) => sum + run(...this.meeting(slice)), 0);
  }

  skipFrom(rowId: number): number {
    const found = this.arena.runtime.load(findBlock)(this.blockOf(rowId), this.bits + this.byteCount) >>> 0;
    return Math.max(rowId, this.start + 8 * (found - this.bits));
  }

  list(from: number, to: number, base: number, output: number): { address: number; count: number } {
    const [first, last] = [this.blockOf(from), this.blockOf(to + BLOCK_ROWS - 1)];
    const firstDistance = this.start + 8 * (first - this.bits) - base;
    let end = this.arena.runtime.load(listBlocks)(first, last, firstDistance, output) >>> 0;
    let address = output;
    const { view } = this.arena.heap;
    while (address < end && view.getInt32(address, true) < from - base) address += 4;
    while (address < end && view.getInt32(end - 4, true) >= to - base) end -= 4;
    return { address, count: (end - address) / 4 };
  }

  /** The rows of these entries that are members, unless they are many. That takes no second window, nor a pass over this. */
  private listAmong(slices: readonly Slice[]): RowList | undefined {
    const { arena } = this;
    const run = arena.runtime.load(listShared);
    const capacity = Math.max(LEAST_LISTED, Math.floor(this.size / ROWS_PER_LISTED));
    const list = arena.allocate(4 * capacity);
    let count = 0;
    for (const slice of slices) {
      count += run(...this.meeting(slice), list + 4 * count, capacity - count);
      if (count > capacity) break;
    }
    const found = count > capacity ? undefined : arena.heap.words.slice(list / 4, list / 4 + count);
    arena.free(list);
    return found && new RowList(arena.heap, this.start, this.end, found);
  }

  private blockOf(rowId: number): number {
    return this.bits + Math.floor((rowId - this.start) / BLOCK_ROWS) * BLOCK_BYTES;
  }

  private combine(operation: keyof typeof combiners, set: RowSet): void {
    if (operation === 'union' && set.kind === 'entries') {
      this.add(set.slices);
      return;
    }
    this.operand ??= new RowWindow(this.arena, this.size, this.staging);
    this.operand.load(set, this.start);
    this.arena.runtime.load(combiners[operation])(this.bits, this.operand.bits, this.byteCount);
  }

  private add(slices: readonly Slice[]): void {
    const run = this.arena.runtime.load(addSegments);
    for (const slice of slices) run(...this.meeting(slice));
  }

  /** The arguments of a routine that takes some entries to this window. */
  private meeting(slice: Slice): [number, number, number, number, number, number] {
    return [...this.staging.copy(slice), this.bits, this.byteCount, this.start];
  }

  private fillBelow(end: number): void {
    const count = Math.max(0, Math.min(this.size, end - this.start));
    const { bytes } = this.arena.heap;
    bytes.fill(0xff, this.bits, this.bits + (count >>> 3));
    bytes[this.bits + (count >>> 3)] = (1 << (count & 7)) - 1;
  }
}
