import type { Arena } from '../../memory/arena.ts';
import { BOUNDS_32, BOUNDS_64, type Bounds, boundsOf, contains, spanOf } from '../../types/bounds.ts';
import { asI64, type IntegerScalar } from '../../vector/scalar.ts';
import { HASH_MULTIPLIER } from '../../vector/text.ts';
import { element, type FunctionBuilder, type I32, type I64, i32, i64, routine } from '../../wasm/index.ts';
import type { Kernel } from '../kernels/kernel.ts';
import type { RowField } from '../kernels/layout.ts';
import type { Bitmap } from '../kernels/masks.ts';
import { booleanOperand, type Operand } from '../kernels/operand.ts';
import type { Query } from '../stream.ts';
import { type KeyWord, wordPlace, wordRoutine } from './key-word.ts';
import type { StoredRows } from './row-store.ts';

/** Words are their own positions in a bitmap of up to this many bits, or this many for each row if that is more. */
const DIRECT_BITS = 1 << 23;
const DIRECT_BITS_PER_ROW = 64;
const HASHED_BITS_PER_ROW = 16;
const MIN_HASH_BITS = 14;
const MAX_BITS = 2 ** 30;

/**
 * The state that routines share. A word's position is `(word - LEAST) * MULTIPLIER >>> SHIFT`, which is its distance
 * from the least word or else a hash. The join table keeps its own state after these.
 */
const LEAST = 0;
const GREATEST = 8;
const MULTIPLIER = 16;
const SHIFT = 24;
const BITMAP = 32;
export const KEY_STATE_BYTES = 40;
const STATE_BYTES = 64;

/** `countBits(bitmap, words, ranks)` counts the set bits. If `ranks` is not 0, it gets the count before each word. */
export const countBits = routine(['i32', 'i32', 'i32'], 'i32', (code, bitmap, words, ranks) => {
  const total = code.local('i32');
  code.for(0, words, (word) => {
    code.if(ranks, () => code.do(i32.store(element(ranks, word, 4), total)));
    code.increment(total, i32.popcnt(i32.load(element(bitmap, word, 4))));
  });
  code.return(total);
});

/** Reads the state in a routine, and returns the bitmap and what gives the position of a stored word. */
export function readKeyState(code: FunctionBuilder, state: I32): { bitmap: I32; positionOf(word: I64): I32 } {
  const [least, multiplier, shift] = [LEAST, MULTIPLIER, SHIFT].map((field) => code.let(i64.load(state, field)));
  const positionOf = (word: I64): I32 => code.let(i32.wrap(i64.shrU(i64.mul(i64.sub(word, least), multiplier), shift)));
  return { bitmap: code.let(i32.load(state, BITMAP)), positionOf };
}

/** The address of the 32 bits that hold a position's. */
export function bitsAt(bitmap: I32, position: I32): I32 {
  return element(bitmap, i32.shrU(position, 5), 4);
}

const measure = wordRoutine((code, state) => {
  const [least, greatest] = [LEAST, GREATEST].map((field) => code.let(i64.load(state, field)));
  return {
    visit(word) {
      least.set(i64.select(i64.lt(word, least), word, least));
      greatest.set(i64.select(i64.gt(word, greatest), word, greatest));
    },
    finish() {
      code.do(i64.store(state, least, LEAST));
      code.do(i64.store(state, greatest, GREATEST));
    },
  };
});

const setBits = wordRoutine((code, state) => {
  const { bitmap, positionOf } = readKeyState(code, state);
  return {
    visit(word) {
      const position = positionOf(word);
      const bits = code.let(bitsAt(bitmap, position));
      code.do(i32.store(bits, i32.or(i32.load(bits), i32.shl(1, position))));
    },
  };
});

/**
 * A bitmap with a bit set for the key word of each stored row. In a direct one, for words in a modest range, a word's
 * position is its distance from the least; otherwise positions are hashes, which different words may share.
 * The bit at position `capacity` stands for the keys that cannot match, and stays clear.
 */
export class KeySet {
  /** Of the one key, if it is an integer and NULL does not match. */
  bounds: Bounds | undefined;
  isDirect = false;
  capacity = 0;
  bitmap = 0;
  /** The number of set bits. */
  size = 0;
  readonly state: number;
  readonly place: bigint;

  private constructor(
    private readonly query: Query,
    readonly rows: StoredRows,
    readonly word: KeyWord,
  ) {
    this.state = query.arena.allocateZeroed(STATE_BYTES);
    this.place = wordPlace(rows.layout.get(word.column.id) as RowField);
  }

  static async of(query: Query, rows: StoredRows, word: KeyWord): Promise<KeySet> {
    const set = new KeySet(query, rows, word);
    const { arena } = query;
    if (word.isExact) {
      arena.heap.view.setBigInt64(set.state + LEAST, BOUNDS_64.max, true);
      arena.heap.view.setBigInt64(set.state + GREATEST, BOUNDS_64.min, true);
      await set.visit(measure);
      const [min, max] = [LEAST, GREATEST].map((field) => arena.heap.view.getBigInt64(set.state + field, true));
      set.bounds = min <= max ? { min, max } : boundsOf(0n);
    }
    set.allocate(arena);
    await set.visit(setBits);
    set.size = arena.runtime.load(countBits)(set.bitmap, set.words, 0);
    return set;
  }

  /** The length of the bitmap in u32. */
  get words(): number {
    return Math.floor(this.capacity / 32) + 1;
  }

  /** Whether every integer within `bounds` is a key. */
  get isWholeRange(): boolean {
    return this.isDirect && this.size === this.capacity;
  }

  /** The set as a bitmap of 32-bit integers, if it is one. */
  get integers(): Bitmap | undefined {
    const { bounds } = this;
    if (!this.isDirect || !bounds || !contains(BOUNDS_32, bounds)) return undefined;
    return { address: this.bitmap, least: Number(bounds.min), size: this.capacity };
  }

  /** Runs a `wordRoutine` over the rows, from the last to the first. */
  async visit(routine: typeof measure): Promise<void> {
    const { arena, scheduler } = this.query;
    const { store } = this.rows;
    const run = arena.runtime.load(routine);
    for (const { address, count } of store.chunks.toReversed()) {
      run(address + (count - 1) * store.rowBytes, address - store.rowBytes, -store.rowBytes, this.place, this.state);
      const pause = scheduler.due();
      if (pause) await pause;
    }
  }

  /** The position of any word, which need not be one of the rows'. */
  position(kernel: Kernel, { scalar, isNull }: { readonly scalar: IntegerScalar; readonly isNull?: I32 }): I32 {
    const none = kernel.constant(this.capacity);
    const position = this.isDirect
      ? this.distance(kernel, scalar, none)
      : i32.wrap(i64.shrU(i64.mul(asI64(scalar), HASH_MULTIPLIER), kernel.constant64(this.shift)));
    return kernel.code.let(isNull ? i32.select(isNull, none, position) : position);
  }

  /** FALSE only if a decoded value of the one key has no match. */
  contains(kernel: Kernel, key: Operand): Operand {
    const position = this.position(kernel, this.word.of(kernel.code, [key]));
    return booleanOperand(
      kernel.code,
      i32.and(i32.shrU(i32.load(bitsAt(kernel.constant(this.bitmap), position)), position), 1),
    );
  }

  private get shift(): bigint {
    return this.isDirect ? 0n : BigInt(64 - Math.log2(this.capacity));
  }

  private allocate(arena: Arena): void {
    const { count } = this.rows.store;
    const span = this.bounds ? spanOf(this.bounds) : Number.POSITIVE_INFINITY;
    const hashBits = Math.max(MIN_HASH_BITS, Math.ceil(Math.log2(count * HASHED_BITS_PER_ROW)));
    this.isDirect = span <= Math.min(MAX_BITS, Math.max(DIRECT_BITS, count * DIRECT_BITS_PER_ROW));
    this.capacity = this.isDirect ? span : Math.min(MAX_BITS, 2 ** hashBits);
    this.bitmap = arena.allocateZeroed(this.words * 4);
    const { view } = arena.heap;
    view.setBigInt64(this.state + LEAST, this.isDirect ? (this.bounds as Bounds).min : 0n, true);
    view.setBigInt64(this.state + MULTIPLIER, this.isDirect ? 1n : HASH_MULTIPLIER, true);
    view.setBigInt64(this.state + SHIFT, this.shift, true);
    view.setUint32(this.state + BITMAP, this.bitmap, true);
  }

  private distance(kernel: Kernel, scalar: IntegerScalar, none: I32): I32 {
    const { code } = kernel;
    const bounds = this.bounds as Bounds;
    if (scalar.lane === 'i32' && contains(BOUNDS_32, bounds)) {
      const distance = code.let(i32.sub(scalar.value, kernel.constant(Number(bounds.min))));
      return i32.select(i32.ltU(distance, none), distance, none);
    }
    const distance = code.let(i64.sub(asI64(scalar), kernel.constant64(bounds.min)));
    return i32.select(i64.ltU(distance, i64.extendU(none)), i32.wrap(distance), none);
  }
}
