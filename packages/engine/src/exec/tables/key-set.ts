import type { Column } from '../../plan/expression.ts';
import { BOUNDS_32, BOUNDS_64, type Bounds, boundsOf, contains, spanOf } from '../../types/bounds.ts';
import { asI32, asI64, type IntegerScalar, isInteger } from '../../vector/scalar.ts';
import { element, type I32, i32, i64, routine } from '../../wasm/index.ts';
import { Kernel } from '../kernels/kernel.ts';
import { hashKeys } from '../kernels/keys.ts';
import { type Field, visibleFormat } from '../kernels/layout.ts';
import { anyOf, booleanOperand, decode, type Operand, unless } from '../kernels/operand.ts';
import type { Row } from '../kernels/row.ts';
import { forEachRow } from '../kernels/tabulate.ts';
import { drain, type Query } from '../stream.ts';
import type { StoredRows } from './row-store.ts';

/** An exact bitmap is used up to this many bits, or this many for each row if that is more. */
const EXACT_BITS = 1 << 23;
const EXACT_BITS_PER_ROW = 64;
const HASHED_BITS_PER_ROW = 16;
const MIN_HASH_BITS = 14;
const MAX_BITS = 2 ** 30;

/** `countBits(bitmap, words, ranks)` counts the set bits. If `ranks` is not 0, it gets the count before each word. */
export const countBits = routine(['i32', 'i32', 'i32'], 'i32', (code, bitmap, words, ranks) => {
  const total = code.local('i32');
  code.for(0, words, (word) => {
    code.if(ranks, () => code.do(i32.store(element(ranks, word, 4), total)));
    code.increment(total, i32.popcnt(i32.load(element(bitmap, word, 4))));
  });
  code.return(total);
});

export interface KeyColumn {
  readonly column: Column;
  /** Whether a NULL matches a NULL. Otherwise it matches nothing. */
  readonly nullsEqual: boolean;
}

export function readKeys(row: Row, keys: readonly KeyColumn[]): Operand[] {
  return keys.map(({ column }) => decode(row.kernel, row.column(column.id)));
}

/** The least and greatest value of a stored integer column of at most 64 bits. */
async function measure(query: Query, rows: StoredRows, key: KeyColumn): Promise<Bounds | undefined> {
  const format = visibleFormat(rows.layout.get(key.column.id) as Field);
  const stated = (format.dictionary?.entries.format ?? format).bounds;
  if (!stated || !contains(BOUNDS_64, stated) || (key.nullsEqual && format.nullable)) return undefined;
  const { arena } = query;
  const extremes = arena.copyIn(new Uint8Array(BigInt64Array.of(BOUNDS_64.max, BOUNDS_64.min).buffer));
  const stream = rows.store.stream(query, rows.layout);
  const kernel = new Kernel(query, stream.maxRows);
  const { code } = kernel;
  const [min, max] = [0, 8].map((offset) => code.let(i64.load(kernel.constant(extremes), offset)));
  forEachRow(kernel, stream.layout, (row) => {
    const [{ scalar, isNull }] = readKeys(row, [key]);
    const value = code.let(asI64(scalar as IntegerScalar));
    unless(code, isNull, () => {
      min.set(i64.select(i64.lt(value, min), value, min));
      max.set(i64.select(i64.gt(value, max), value, max));
    });
  });
  for (const [index, value] of [min, max].entries()) code.do(i64.store(kernel.constant(extremes), value, index * 8));
  await drain(stream, kernel.compile());
  const [low, high] = [0, 8].map((offset) => arena.heap.view.getBigInt64(extremes + offset, true));
  return low <= high ? { min: low, max: high } : boundsOf(0n);
}

/**
 * A bitmap with a bit set for the key of each stored row. It is exact for one integer in a modest range, where a
 * key's position is its distance from the least; otherwise positions are hashes, which different keys may share.
 * The bit at position `capacity` stands for the keys that cannot match, and stays clear.
 */
export class KeySet {
  readonly isExact: boolean;
  readonly capacity: number;
  readonly words: number;
  readonly bitmap: number;
  /** The number of set bits. */
  size = 0;

  private constructor(
    query: Query,
    readonly keys: readonly KeyColumn[],
    rowCount: number,
    /** Of the one key, if it is an integer and NULL does not match. */
    readonly bounds: Bounds | undefined,
  ) {
    const span = bounds ? spanOf(bounds) : keys.length === 0 ? 1 : Number.POSITIVE_INFINITY;
    this.isExact = span <= Math.min(MAX_BITS, Math.max(EXACT_BITS, rowCount * EXACT_BITS_PER_ROW));
    const hashBits = Math.max(MIN_HASH_BITS, Math.ceil(Math.log2(rowCount * HASHED_BITS_PER_ROW)));
    this.capacity = this.isExact ? span : Math.min(MAX_BITS, 2 ** hashBits);
    this.words = Math.floor(this.capacity / 32) + 1;
    this.bitmap = query.arena.allocateZeroed(this.words * 4);
  }

  static async of(query: Query, rows: StoredRows, keys: readonly KeyColumn[]): Promise<KeySet> {
    const bounds = keys.length === 1 ? await measure(query, rows, keys[0]) : undefined;
    const set = new KeySet(query, keys, rows.store.count, bounds);
    const stream = rows.store.stream(query, rows.layout);
    const kernel = new Kernel(query, stream.maxRows);
    forEachRow(kernel, stream.layout, (row) => {
      const position = set.position(kernel, readKeys(row, keys));
      const word = kernel.code.let(set.wordAddress(kernel, position));
      const bit = i32.shl(i32.ne(position, kernel.constant(set.capacity)), position);
      kernel.code.do(i32.store(word, i32.or(i32.load(word), bit)));
    });
    await drain(stream, kernel.compile());
    set.size = query.arena.runtime.load(countBits)(set.bitmap, set.words, 0);
    return set;
  }

  /** Whether every integer within `bounds` is a key. */
  get isWholeRange(): boolean {
    return this.isExact && this.size === this.capacity;
  }

  /** The position of decoded key values. */
  position(kernel: Kernel, operands: readonly Operand[]): I32 {
    const { code } = kernel;
    if (operands.length === 0) return i32.const(0);
    const none = kernel.constant(this.capacity);
    const [{ scalar }] = operands;
    const position = code.let(
      this.isExact && isInteger(scalar)
        ? this.distance(kernel, scalar, none)
        : i32.shrU(hashKeys(code, operands), kernel.constant(32 - Math.log2(this.capacity))),
    );
    const unmatched = anyOf(
      operands.map(({ isNull }, index) => (this.keys[index].nullsEqual && !this.isExact ? undefined : isNull)),
    );
    if (unmatched) position.set(i32.select(unmatched, none, position));
    return position;
  }

  wordAddress(kernel: Kernel, position: I32): I32 {
    return element(kernel.constant(this.bitmap), i32.shrU(position, 5), 4);
  }

  /** FALSE only if the one key has no match. */
  contains(kernel: Kernel, operand: Operand): Operand {
    const position = this.position(kernel, [operand]);
    return booleanOperand(kernel.code, i32.and(i32.shrU(i32.load(this.wordAddress(kernel, position)), position), 1));
  }

  private distance(kernel: Kernel, scalar: IntegerScalar, none: I32): I32 {
    const { code } = kernel;
    const bounds = this.bounds as Bounds;
    if (scalar.lane === 'i32' && contains(BOUNDS_32, bounds)) {
      const distance = code.let(i32.sub(asI32(scalar), kernel.constant(Number(bounds.min))));
      return i32.select(i32.ltU(distance, none), distance, none);
    }
    const distance = code.let(i64.sub(asI64(scalar), kernel.constant64(bounds.min)));
    const within = i64.ltU(distance, i64.extendU(none));
    const fits = scalar.lane === 'i128' ? i32.and(within, i64.eq(scalar.high, i64.shr(scalar.low, 63))) : within;
    return i32.select(fits, i32.wrap(distance), none);
  }
}
