/** Picks rows out of batches in plain formats. */
import type { Arena } from '../../memory/arena.ts';
import type { Heap } from '../../memory/heap.ts';
import { allocateVector, type Batch, type Vector, WIDTHS } from '../../vector/vector.ts';

/** Text is not copied, so the result is valid only while `batch` is. */
export function gather(arena: Arena, batch: Batch, positions: readonly number[]): Batch {
  if (positions.length === batch.count) return batch;
  const vectors = batch.vectors.map((source) => {
    const target = allocateVector(arena, source.format, positions.length);
    const { words, bytes } = arena.heap;
    const width = WIDTHS[source.format.storage] / 4;
    const [from, to] = [source.values / 4, target.values / 4];
    for (let row = 0; row < positions.length; row++) {
      for (let word = 0; word < width; word++)
        words[to + row * width + word] = words[from + positions[row] * width + word];
      if (source.format.nullable) bytes[target.nulls + row] = bytes[source.nulls + positions[row]];
    }
    return target;
  });
  return { count: positions.length, vectors };
}

export function readRowIds({ words }: Heap, { values }: Vector, count: number): Float64Array {
  const rowIds = new Float64Array(count);
  for (let row = 0, word = values / 4; row < count; row++, word += 2)
    rowIds[row] = words[word] + words[word + 1] * 2 ** 32;
  return rowIds;
}

export function* nullPositions(heap: Heap, { format, nulls }: Vector, count: number): Generator<number> {
  if (!format.nullable) return;
  const flags = heap.bytes.subarray(nulls, nulls + count);
  for (let row = flags.indexOf(1); row >= 0; row = flags.indexOf(1, row + 1)) yield row;
}

export function sortedRowIds(parts: readonly Float64Array[]): Float64Array {
  const rowIds = new Float64Array(parts.reduce((count, part) => count + part.length, 0));
  let filled = 0;
  for (const part of parts) {
    rowIds.set(part, filled);
    filled += part.length;
  }
  return rowIds.every((rowId, index) => index === 0 || rowIds[index - 1] < rowId) ? rowIds : rowIds.sort();
}
