/**
 * Key-value pairs packed into one buffer, so that millions of them cost no JavaScript objects.
 * Key `i` is `bytes[offsets[2i] .. offsets[2i + 1]]`, and its value runs from there to `offsets[2i + 2]`.
 */
export class Entries {
  constructor(
    public bytes: Uint8Array,
    public offsets: Uint32Array,
    public count: number,
  ) {}

  keyStart(index: number): number {
    return this.offsets[2 * index];
  }

  /** Also the end of the key. */
  valueStart(index: number): number {
    return this.offsets[2 * index + 1];
  }

  valueEnd(index: number): number {
    return this.offsets[2 * index + 2];
  }

  key(index: number): Uint8Array {
    return this.bytes.subarray(this.keyStart(index), this.valueStart(index));
  }

  value(index: number): Uint8Array {
    return this.bytes.subarray(this.valueStart(index), this.valueEnd(index));
  }

  /** The bytes that a run of entries takes in a node, offsets included. */
  size(start = 0, end = this.count): number {
    return this.offsets[2 * end] - this.offsets[2 * start] + 8 * (end - start);
  }

  /** Compares key `index` with `key[start .. end]`. */
  compare(index: number, key: Uint8Array, start = 0, end = key.length): number {
    return compareBytes(this.bytes, this.keyStart(index), this.valueStart(index), key, start, end);
  }

  /** The first entry, from `low` on, whose key is at least `key[start .. end]`; or `count`. Keys must ascend. */
  lowerBound(key: Uint8Array, start = 0, end = key.length, low = 0): number {
    let high = this.count;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.compare(middle, key, start, end) < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** The last entry whose key is at most `key[start .. end]`; or −1. Keys must ascend. */
  floor(key: Uint8Array, start = 0, end = key.length): number {
    const index = this.lowerBound(key, start, end);
    return index < this.count && this.compare(index, key, start, end) === 0 ? index : index - 1;
  }
}

/** Entries that grow at the end: append a key's bytes, `endKey`, append the value's, `endValue`. */
export class EntryBuffer extends Entries {
  /** The bytes in use, those of an unfinished entry included. */
  length = 0;

  constructor() {
    // V8 keeps typed arrays of up to 64 bytes in its heap, where they are cheap to make.
    super(new Uint8Array(64), new Uint32Array(16), 0);
  }

  /** Makes room for `extra` bytes after `length`. */
  reserve(extra: number): void {
    if (this.length + extra <= this.bytes.length) return;
    const grown = new Uint8Array(Math.max(this.length + extra + 256, 2 * this.bytes.length));
    grown.set(this.bytes);
    this.bytes = grown;
  }

  append(source: Uint8Array, start = 0, end = source.length): void {
    this.reserve(end - start);
    const { bytes, length } = this;
    if (end - start > 48) bytes.set(source.subarray(start, end), length);
    else for (let from = start, to = length; from < end; from++, to++) bytes[to] = source[from];
    this.length += end - start;
  }

  endKey(): void {
    this.reserveEntries(1);
    this.offsets[2 * this.count + 1] = this.length;
  }

  endValue(): void {
    this.offsets[2 * ++this.count] = this.length;
  }

  add(key: Uint8Array, value: Uint8Array): void {
    this.append(key);
    this.endKey();
    this.append(value);
    this.endValue();
  }

  /** Copies a run of whole entries. */
  addRun(source: Entries, start = 0, end = source.count): void {
    if (start >= end) return;
    const shift = this.length - source.keyStart(start);
    this.append(source.bytes, source.keyStart(start), source.keyStart(end));
    this.reserveEntries(end - start);
    const { offsets } = this;
    for (let from = 2 * start + 1, to = 2 * this.count + 1; from <= 2 * end; from++, to++) {
      offsets[to] = source.offsets[from] + shift;
    }
    this.count += end - start;
  }

  truncate(count: number): void {
    this.count = count;
    this.length = this.keyStart(count);
  }

  reserveEntries(extra: number): void {
    const needed = 2 * (this.count + extra) + 1;
    if (needed <= this.offsets.length) return;
    const grown = new Uint32Array(Math.max(needed + 16, 2 * this.offsets.length));
    grown.set(this.offsets);
    this.offsets = grown;
  }
}

/** Orders two byte ranges as unsigned strings; a prefix comes first. */
export function compareBytes(
  left: Uint8Array,
  leftStart: number,
  leftEnd: number,
  right: Uint8Array,
  rightStart: number,
  rightEnd: number,
): number {
  const shared = Math.min(leftEnd - leftStart, rightEnd - rightStart);
  for (let index = 0; index < shared; index++) {
    const difference = left[leftStart + index] - right[rightStart + index];
    if (difference !== 0) return difference;
  }
  return leftEnd - leftStart - (rightEnd - rightStart);
}

export function compareKeys(left: Uint8Array, right: Uint8Array): number {
  return compareBytes(left, 0, left.length, right, 0, right.length);
}
