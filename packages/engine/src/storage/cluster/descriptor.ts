/**
 * The value that a table's btree holds for each row group, as unsigned LEB128 numbers:
 *
 *     row count | plain bytes | for each chunk: column id, page, offset, length, NULL count, flags, [min, max - min]
 *
 * The flags are the encoding times 8, plus the order times 2, plus 1 if bounds follow. The minimum is zigzag coded.
 */

import { readRowId, rowIdKey } from '../bitmap/row-id.ts';
import type { Change } from '../btree/btree.ts';
import { NO_PAGE, type PageId } from '../pages/page.ts';
import { type ChunkShape, ENCODINGS, ORDERS, type Order } from './encoding/chunk.ts';
import type { RowGroup } from './table-source.ts';

/** Where one column of one row group is stored. */
export interface Chunk extends ChunkShape {
  /** `NO_PAGE` when every value is NULL. */
  readonly page: PageId;
  readonly offset: number;
  readonly length: number;
}

export interface Descriptor extends RowGroup {
  /** About what the rows take in plain vectors, which limits merging. */
  readonly plainBytes: number;
  /** By column id. */
  readonly chunks: ReadonlyMap<number, Chunk>;
}

export function chunkOf({ chunks, rowCount }: Descriptor, columnId: number): Chunk {
  return chunks.get(columnId) ?? { encoding: 'null', nullCount: rowCount, page: NO_PAGE, offset: 0, length: 0 };
}

/** The order of a whole column, from that within and between its row groups. */
export function orderOf(groups: readonly Descriptor[], columnId: number): Order {
  let result: Order = 'strictlyAscending';
  let last: bigint | undefined;
  for (const { chunks } of groups) {
    const { encoding, order, bounds } = chunks.get(columnId) ?? {};
    if (encoding !== 'integers' || !order || !bounds || (last !== undefined && bounds.min < last)) return undefined;
    if (order === 'ascending' || bounds.min === last) result = 'ascending';
    last = bounds.max;
  }
  return result;
}

export function pagesOf(chunks: Iterable<Chunk>): Set<PageId> {
  const pages = new Set(Array.from(chunks, ({ page }) => page));
  pages.delete(NO_PAGE);
  return pages;
}

export function encodeDescriptor({ firstRow, rowCount, plainBytes, chunks }: Descriptor): Change {
  const bytes: number[] = [];
  const write = (value: number): void => {
    let rest = value;
    for (; rest >= 0x80; rest = Math.floor(rest / 0x80)) bytes.push((rest % 0x80) | 0x80);
    bytes.push(rest);
  };
  const writeWide = (value: bigint): void => {
    let rest = value;
    for (; rest > 0xffff_ffffn; rest >>= 7n) bytes.push(Number(rest & 0x7fn) | 0x80);
    write(Number(rest));
  };
  write(rowCount);
  write(plainBytes);
  for (const [id, { page, offset, length, nullCount, encoding, order, bounds }] of chunks) {
    const flags = 8 * ENCODINGS.indexOf(encoding) + 2 * ORDERS.indexOf(order) + (bounds ? 1 : 0);
    [id, page, offset, length, nullCount, flags].forEach(write);
    if (bounds) {
      writeWide(bounds.min < 0n ? ~(bounds.min << 1n) : bounds.min << 1n);
      writeWide(bounds.max - bounds.min);
    }
  }
  return { key: rowIdKey(firstRow), value: Uint8Array.from(bytes) };
}

export function decodeDescriptor(key: Uint8Array, bytes: Uint8Array): Descriptor {
  let position = 0;
  const read = (): number => {
    const byte = bytes[position++];
    return byte < 0x80 ? byte : (byte & 0x7f) + 0x80 * read();
  };
  const readWide = (): bigint => {
    const byte = bytes[position++];
    return byte < 0x80 ? BigInt(byte) : BigInt(byte & 0x7f) | (readWide() << 7n);
  };
  const readBounds = () => {
    const zigzag = readWide();
    const min = zigzag & 1n ? ~(zigzag >> 1n) : zigzag >> 1n;
    return { min, max: min + readWide() };
  };
  const rowCount = read();
  const plainBytes = read();
  const chunks = new Map<number, Chunk>();
  while (position < bytes.length) {
    const [id, page, offset, length, nullCount, flags] = [read(), read(), read(), read(), read(), read()];
    const bounds = flags & 1 ? readBounds() : undefined;
    chunks.set(id, {
      encoding: ENCODINGS[flags >> 3],
      order: ORDERS[(flags >> 1) & 3],
      nullCount,
      bounds,
      page,
      offset,
      length,
    });
  }
  return { firstRow: readRowId(key), rowCount, plainBytes, chunks };
}
