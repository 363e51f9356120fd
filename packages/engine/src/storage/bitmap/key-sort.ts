import { compareBytes, type Entries } from '../btree/entries.ts';

const INSERTION_LIMIT = 24;
/** One bucket for the keys that have ended, then one for each byte. */
const BUCKET_COUNT = 257;

/** The positions of the keys in ascending order, by a radix sort from the most significant byte. */
export function sortKeys(keys: Entries): Uint32Array {
  const order = new Uint32Array(keys.count);
  for (let index = 0; index < order.length; index++) order[index] = index;
  if (ascends(keys)) return order;

  const spare = new Uint32Array(keys.count);
  const buckets = new Uint16Array(keys.count);
  const bounds = new Uint32Array(BUCKET_COUNT);
  /** Triples of start, end and depth: runs of `order` whose keys agree in their first `depth` bytes. */
  const pending = [0, keys.count, 0];
  for (let top = 3; top > 0; ) {
    const depth = pending[--top];
    const end = pending[--top];
    const start = pending[--top];
    if (end - start <= INSERTION_LIMIT) {
      insertionSort(keys, order, start, end, depth);
      continue;
    }
    classify(keys, order, start, end, depth, buckets, bounds);
    const isSplit = bounds[buckets[start]] < end - start;
    for (let bucket = 0, at = start; bucket < BUCKET_COUNT; bucket++) {
      const size = bounds[bucket];
      if (bucket > 0 && size > 1) {
        pending[top++] = at;
        pending[top++] = at + size;
        pending[top++] = depth + 1;
      }
      bounds[bucket] = at;
      at += size;
    }
    if (!isSplit) continue;
    for (let at = start; at < end; at++) spare[bounds[buckets[at]]++] = order[at];
    for (let at = start; at < end; at++) order[at] = spare[at];
  }
  return order;
}

function ascends(keys: Entries): boolean {
  for (let index = 1; index < keys.count; index++) {
    if (keys.compare(index - 1, keys.bytes, keys.keyStart(index), keys.valueStart(index)) > 0) return false;
  }
  return true;
}

/** Notes each key's bucket for the byte at `depth`, and counts the buckets. */
function classify(
  { bytes, offsets }: Entries,
  order: Uint32Array,
  start: number,
  end: number,
  depth: number,
  buckets: Uint16Array,
  counts: Uint32Array,
): void {
  counts.fill(0);
  for (let at = start; at < end; at++) {
    const position = offsets[2 * order[at]] + depth;
    const bucket = position < offsets[2 * order[at] + 1] ? bytes[position] + 1 : 0;
    buckets[at] = bucket;
    counts[bucket]++;
  }
}

function insertionSort(
  { bytes, offsets }: Entries,
  order: Uint32Array,
  start: number,
  end: number,
  depth: number,
): void {
  for (let next = start + 1; next < end; next++) {
    const key = order[next];
    const from = offsets[2 * key] + depth;
    const to = offsets[2 * key + 1];
    let at = next;
    for (; at > start; at--) {
      const other = order[at - 1];
      if (compareBytes(bytes, offsets[2 * other] + depth, offsets[2 * other + 1], bytes, from, to) <= 0) break;
      order[at] = other;
    }
    order[at] = key;
  }
}
