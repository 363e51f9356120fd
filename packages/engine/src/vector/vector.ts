import type { Arena } from '../memory/arena.ts';
import {
  BOOLEAN_BOUNDS,
  BOUNDS_8,
  BOUNDS_16,
  BOUNDS_32,
  BOUNDS_64,
  type Bounds,
  contains,
  typeBounds,
} from '../types/bounds.ts';
import { BOOLEAN, type SqlType } from '../types/type.ts';

/** The most rows that move between operators at once. */
export const BATCH_ROWS = 8192;

export type IntegerStorage = 'i8' | 'i16' | 'i32' | 'i64' | 'i128';

/**
 * How a value lies in memory, little-endian. Integers are signed, and REAL is a rounded `f64`.
 * - `text`: the u32 address and the u32 length of UTF-8 or BLOB bytes.
 * - `offsets`: the u32 address of the bytes, which end at the next value's address. One more address ends the last.
 * - `interval`: i32 months, i32 days, i64 microseconds.
 */
export type Storage = IntegerStorage | 'f64' | 'text' | 'offsets' | 'interval';

export const WIDTHS: Readonly<Record<Storage, number>> = {
  i8: 1,
  i16: 2,
  i32: 4,
  i64: 8,
  i128: 16,
  f64: 8,
  text: 8,
  offsets: 4,
  interval: 16,
};

/** Distinct values, none NULL, in no particular order. A code is a position in `entries`. */
export interface Dictionary {
  readonly size: number;
  readonly entries: Vector;
}

/** All that a kernel knows about a column when it is generated. It holds for every batch of the column. */
export interface Format {
  readonly type: SqlType;
  readonly storage: Storage;
  readonly nullable: boolean;
  /** Present exactly when the storage is an integer. With a dictionary, these are the bounds of the codes. */
  readonly bounds?: Bounds;
  /** When present, the stored integers are codes. */
  readonly dictionary?: Dictionary;
}

/** Consecutive values of one column in the linear memory. The value under a NULL is undefined. */
export interface Vector {
  readonly format: Format;
  readonly values: number;
  /** If the format is nullable, the address of one byte for each value: 1 for NULL, otherwise 0. */
  readonly nulls: number;
}

/** Rows as one vector for each column. It is valid until its producer is asked for the next. */
export interface Batch {
  readonly count: number;
  readonly vectors: readonly Vector[];
}

/** One byte that is 0 or 1. */
export const FLAG: Format = { type: BOOLEAN, storage: 'i8', nullable: false, bounds: BOOLEAN_BOUNDS };

export function narrowestStorage(bounds: Bounds): IntegerStorage {
  if (contains(BOUNDS_8, bounds)) return 'i8';
  if (contains(BOUNDS_16, bounds)) return 'i16';
  if (contains(BOUNDS_32, bounds)) return 'i32';
  return contains(BOUNDS_64, bounds) ? 'i64' : 'i128';
}

/**
 * The format that can hold any value of a type, in which rows enter tables and leave queries: integers take 32, 64
 * or 128 bits, and there is no dictionary.
 */
export function plainFormat(type: SqlType, nullable = true): Format {
  const bounds = typeBounds(type);
  if (bounds)
    return {
      type,
      nullable,
      bounds,
      storage:
        contains(BOUNDS_32, bounds) && type.kind !== 'decimal' ? 'i32' : contains(BOUNDS_64, bounds) ? 'i64' : 'i128',
    };
  if (type.kind === 'interval') return { type, nullable, storage: 'interval' };
  return { type, nullable, storage: type.kind === 'real' || type.kind === 'double' ? 'f64' : 'text' };
}

export function codedFormat(dictionary: Dictionary, nullable: boolean): Format {
  const bounds = { min: 0n, max: BigInt(Math.max(0, dictionary.size - 1)) };
  return { type: dictionary.entries.format.type, storage: narrowestStorage(bounds), nullable, bounds, dictionary };
}

export function allocateVector(arena: Arena, format: Format, capacity: number): Vector {
  const values = arena.allocate(capacity * WIDTHS[format.storage]);
  return { format, values, nulls: format.nullable ? arena.allocate(capacity) : 0 };
}

/** The same vector without its first `start` values. */
export function sliceVector({ format, values, nulls }: Vector, start: number): Vector {
  return { format, values: values + start * WIDTHS[format.storage], nulls: format.nullable ? nulls + start : 0 };
}
