import { asI64 } from '../../vector/scalar.ts';
import {
  type Effect,
  element,
  type FunctionBuilder,
  type I32,
  type I64,
  type Input,
  i32,
  i64,
  type Local,
} from '../../wasm/index.ts';
import type { Kernel } from '../kernels/kernel.ts';
import type { Operand } from '../kernels/operand.ts';
import type { Query } from '../stream.ts';
import { bitsAt, countBits, KEY_STATE_BYTES, type KeySet, readKeyState } from './key-set.ts';
import { loadWord, wordRoutine } from './key-word.ts';
import type { RowStore } from './row-store.ts';

/** Offsets in a row: the next row with the same word, and the first row of the next word at the same position. */
const NEXT_ROW = 0;
const NEXT_WORD = 4;
/** Offsets in the key set's state. `REPEATED` is set when two rows share a word. */
const SLOTS = KEY_STATE_BYTES;
const RANKS = SLOTS + 4;
const REPEATED = RANKS + 4;
/** What the bitmap, the ranks and the slots usually take. */
export const TABLE_BYTES_PER_ROW = 16;
/** A slot for every position, set or not, saves two loads. It is used while it wastes little. */
const SMALL_CAPACITY = 1 << 14;
const POSITIONS_PER_KEY = 4;

/** How many bits are set before a position. `bits` are the 32 that hold it. */
function rankOf(ranks: I32, bits: I32, position: I32): I32 {
  return i32.add(i32.load(bitsAt(ranks, position)), i32.popcnt(i32.and(bits, i32.sub(i32.shl(1, position), 1))));
}

/** Moves `link` from a slot on to the u32 that points at the first row of `word`, or that would. */
function followLinks(code: FunctionBuilder, link: Local<'i32'>, word: I64, place: I64): void {
  code.while(i32.load(link), (found) => {
    const candidate = code.let(i32.load(link));
    code.branch(found, i64.eq(loadWord(candidate, place), word));
    link.set(i32.add(candidate, NEXT_WORD));
  });
}

/** A row goes in at the head of its chain, and the last row goes first, so chains are in the order stored. */
const insert = wordRoutine((code, state, place) => {
  const { bitmap, positionOf } = readKeyState(code, state);
  const [slots, ranks] = [SLOTS, RANKS].map((field) => code.let(i32.load(state, field)));
  return {
    visit(word, row) {
      const slot = code.let(positionOf(word));
      code.if(ranks, () => slot.set(rankOf(ranks, i32.load(bitsAt(bitmap, slot)), slot)));
      const link = code.let(element(slots, slot, 4));
      followLinks(code, link, word, place);
      const first = code.let(i32.load(link));
      code.if(first, () => {
        code.do(i32.store(row, first, NEXT_ROW));
        code.do(i32.store(row, i32.load(first, NEXT_WORD), NEXT_WORD));
        code.do(i32.store(state, 1, REPEATED));
      });
      code.do(i32.store(link, row));
    },
  };
});

/**
 * Finds stored rows by key word. Each set bit of the key set has a slot, numbered by the bits set before it, which
 * heads a chain of rows. So a miss touches only the bitmap, and dense integers keep their order and need no comparison.
 */
export class JoinTable {
  /** Whether no two rows have the same word. */
  isUnique = true;
  private readonly ranks: number;
  private readonly slots: number;

  private constructor(
    { arena }: Query,
    readonly keys: KeySet,
  ) {
    const unranked = keys.isDirect && keys.capacity <= Math.max(SMALL_CAPACITY, keys.size * POSITIONS_PER_KEY);
    this.ranks = unranked ? 0 : arena.allocate(keys.words * 4);
    if (this.ranks) arena.runtime.load(countBits)(keys.bitmap, keys.words, this.ranks);
    this.slots = arena.allocateZeroed(((unranked ? keys.capacity : keys.size) + 1) * 4);
    arena.heap.words.set([this.slots, this.ranks], (keys.state + SLOTS) / 4);
  }

  /** Makes room for the chains at the start of a new store's rows. */
  static prepare(store: RowStore): void {
    for (const _ of [NEXT_ROW, NEXT_WORD]) store.reserve(4);
  }

  static async of(query: Query, keys: KeySet): Promise<JoinTable> {
    const table = new JoinTable(query, keys);
    await keys.visit(insert);
    table.isUnique = query.arena.heap.view.getUint32(keys.state + REPEATED, true) === 0;
    return table;
  }

  /** The address of the first row with the word of these decoded keys, or 0. */
  find(kernel: Kernel, operands: readonly Operand[]): I32 {
    const { code } = kernel;
    const { keys } = this;
    const word = keys.word.of(code, operands);
    const link = code.let(this.slot(kernel, keys.position(kernel, word)));
    if (!keys.isDirect) followLinks(code, link, asI64(word.scalar), kernel.constant64(keys.place));
    return code.let(i32.load(link));
  }

  /** The address of the next row with the same word, or 0. */
  next(address: I32): I32 {
    return i32.load(address, NEXT_ROW);
  }

  /** Makes `next` follow the row at an address. After this, `find` no longer gives the first row of a chain. */
  link(address: I32, next: Input<'i32'>): Effect {
    return i32.store(address, next, NEXT_ROW);
  }

  /** Address 0, which holds 0, stands for the slot of a clear bit. */
  private slot(kernel: Kernel, position: I32): I32 {
    const slots = kernel.constant(this.slots);
    if (!this.ranks) return element(slots, position, 4);
    const bits = kernel.code.let(i32.load(bitsAt(kernel.constant(this.keys.bitmap), position)));
    const slot = element(slots, rankOf(kernel.constant(this.ranks), bits, position), 4);
    return i32.select(i32.and(i32.shrU(bits, position), 1), slot, 0);
  }
}
