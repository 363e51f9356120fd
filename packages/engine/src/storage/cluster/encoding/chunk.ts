import type { Zone } from '../table-source.ts';

/**
 * How the values of one column in one row group are stored. Unless it is `null`, a chunk with NULLs starts with a stream
 * of their flags. Then comes:
 *
 * | Encoding     | Contents                                                                     |
 * | ------------ | ---------------------------------------------------------------------------- |
 * | `null`       | nothing: every value is NULL                                                 |
 * | `integers`   | a stream of the values, or of the bits of floats                             |
 * | `pairs`      | a stream of the low and one of the high halves of 16-byte values             |
 * | `scaled`     | u8 exponent, and a stream of floats times ten to that power                  |
 * | `codes`      | a stream of positions in the column's dictionary                             |
 * | `text`       | u32 total length, a stream of one more offset than there are rows, the bytes |
 * | `compressed` | the same, with the bytes as a compressed block                               |
 *
 * A descriptor stores the position in this list.
 */
export const ENCODINGS = ['null', 'integers', 'pairs', 'scaled', 'codes', 'text', 'compressed'] as const;
export type Encoding = (typeof ENCODINGS)[number];

/** Holds of integers with no NULL among them, in row id order. A descriptor stores the position in this list. */
export const ORDERS = [undefined, 'ascending', 'strictlyAscending'] as const;
export type Order = (typeof ORDERS)[number];

/** What it takes to decode a chunk, besides its bytes and its number of rows. */
export interface ChunkShape extends Zone {
  readonly encoding: Encoding;
  readonly order?: Order;
}

/** The powers of ten that `scaled` can use. */
export const SCALES = [1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8];
