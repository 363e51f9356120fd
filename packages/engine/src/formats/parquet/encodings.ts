/**
 * The encodings of a page's levels and values. The library trusts the counts that it reads, and one damaged byte can
 * make it loop for minutes, so whatever has counts is decoded here.
 */
import { alpDecode } from 'hyparquet/src/alp.js';
import { byteStreamSplit } from 'hyparquet/src/encoding.js';
import { readPlain } from 'hyparquet/src/plain.js';
import { readVarInt, readZigZagBigInt } from 'hyparquet/src/thrift.js';
import type { Encoding, SchemaElement } from 'hyparquet/src/types.js';
import { PackedBytes, type Values } from '../columnar/run.ts';

/** A position in some bytes, as the library takes it. */
export interface Reader {
  readonly view: DataView;
  offset: number;
}

/** Prefixes that values share can make a small page stand for any number of bytes. */
const MOST_PAGE_BYTES = 2 ** 30;
/** The position of a bit has to fit 32 bits. */
const MOST_HYBRID_BYTES = 2 ** 29;

export function readerOf(bytes: Uint8Array): Reader {
  return { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 };
}

/** Takes the next bytes, or all that are left. */
export function take(reader: Reader, length = reader.view.byteLength - reader.offset): Uint8Array {
  const { view, offset } = reader;
  if (!(length >= 0 && offset + length <= view.byteLength)) throw new Error('a page is shorter than its contents');
  reader.offset += length;
  return new Uint8Array(view.buffer, view.byteOffset + offset, length);
}

/** Takes the bytes that follow their own u32 length. */
export function takeSized(reader: Reader): Uint8Array {
  reader.offset += 4;
  return take(reader, reader.view.getUint32(reader.offset - 4, true));
}

/** Runs of one repeated number, and runs of bit-packed groups of eight. Each number must be at most `most`. */
export function readHybrid(bytes: Uint8Array, bits: number, count: number, most: number): Int32Array {
  if (bytes.length > MOST_HYBRID_BYTES) throw new Error('a page of more than 512 MiB of codes is not supported');
  if (!(bits <= 32)) throw new Error(`numbers are packed in ${bits} bits`);
  const numbers = new Int32Array(count);
  const reader = readerOf(bytes);
  for (let seen = 0; seen < count; ) {
    const header = readVarInt(reader) >>> 0;
    const isPacked = (header & 1) === 1;
    const end = Math.min(count, seen + (header >>> 1) * (isPacked ? 8 : 1));
    const start = reader.offset;
    // The padding of the last group may be missing.
    reader.offset += Math.ceil(((isPacked ? end - seen : 1) * bits) / 8);
    if (reader.offset > bytes.length) throw new Error('a run of numbers is cut short');
    let largest = 0;
    if (isPacked) {
      for (let index = seen, bit = 8 * start; index < end; index++, bit += bits) {
        const number = bitsAt(bytes, bit, bits);
        if (number > largest) largest = number;
        numbers[index] = number;
      }
    } else if (end > seen) {
      largest = bitsAt(bytes, 8 * start, bits);
      numbers.fill(largest, seen, end);
    }
    if (largest > most) throw new Error(`a level or a dictionary code is ${largest}, above its limit of ${most}`);
    seen = end;
  }
  return numbers;
}

/** Bytes past the end count as zeros. */
function bitsAt(bytes: Uint8Array, bit: number, bits: number): number {
  const shift = bit & 7;
  const at = bit >>> 3;
  let word = 0;
  if (at + 4 < bytes.length) word = bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
  else for (let index = Math.min(bytes.length, at + 4) - 1; index >= at; index--) word = (word << 8) | bytes[index];
  const low = shift + bits > 32 ? (word >>> shift) | (bytes[at + 4] << (32 - shift)) : word >>> shift;
  return bits === 32 ? low >>> 0 : low & ~(-1 << bits);
}

/**
 * A first value, then blocks that each have their least difference, the widths of their miniblocks, and the packed
 * differences above the least. The sums wrap, and are made in 32-bit halves.
 */
function readDeltas<T extends Int32Array | BigInt64Array>(reader: Reader, output: T): T {
  const [blockSize, miniblocks] = [readVarInt(reader), readVarInt(reader), readVarInt(reader)];
  const isSound = miniblocks > 0 && blockSize >= miniblocks && blockSize % (8 * miniblocks) === 0;
  if (!isSound) throw new Error('a block of deltas has an impossible size');
  const words = new Uint32Array(output.buffer);
  const stride = output.BYTES_PER_ELEMENT / 4;
  const readHalves = () => new Uint32Array(BigInt64Array.of(readZigZagBigInt(reader)).buffer);
  let [low, high] = readHalves();
  words.set([low, high].slice(0, stride));
  for (let index = 1; index < output.length; ) {
    const [leastLow, leastHigh] = readHalves();
    for (const bits of take(reader, miniblocks)) {
      if (index === output.length) break;
      if (bits > 64) throw new Error(`deltas are packed in ${bits} bits`);
      const end = Math.min(output.length, index + blockSize / miniblocks);
      const packed = take(reader, Math.ceil(((end - index) * bits) / 8));
      // The padding of the last miniblock may be missing.
      const padding = ((blockSize / miniblocks) * bits) / 8 - packed.length;
      reader.offset = Math.min(reader.offset + padding, reader.view.byteLength);
      for (let bit = 0; index < end; index++, bit += bits) {
        const sum = low + leastLow + bitsAt(packed, bit, Math.min(bits, 32));
        const above = bits > 32 ? bitsAt(packed, bit + 32, bits - 32) : 0;
        low = sum >>> 0;
        high = (high + leastHigh + above + (sum - low) / 2 ** 32) >>> 0;
        words[index * stride] = low;
        if (stride === 2) words[2 * index + 1] = high;
      }
    }
  }
  return output;
}

function offsetsOf(count: number, lengthOf: (index: number) => number): Int32Array {
  const offsets = new Int32Array(count + 1);
  for (let index = 0; index < count; index++) {
    const end = offsets[index] + lengthOf(index);
    if (!(end >= offsets[index] && end <= MOST_PAGE_BYTES)) throw new Error('a value has an impossible length');
    offsets[index + 1] = end;
  }
  return offsets;
}

/** Each value follows its u32 length. */
function readPlainBytes(page: Uint8Array, count: number): PackedBytes {
  const { view } = readerOf(page);
  if (4 * count > page.length) throw new Error('a page is shorter than its contents');
  const bytes = new Uint8Array(page.length - 4 * count);
  let [position, end] = [0, 0];
  const offsets = offsetsOf(count, () => {
    const length = view.getUint32(position, true);
    if (end + length > bytes.length) throw new Error('a page is shorter than its contents');
    position += 4;
    for (const last = end + length; end < last; ) bytes[end++] = page[position++];
    return length;
  });
  return new PackedBytes(bytes, offsets);
}

function readLengthsThenBytes(reader: Reader, count: number): PackedBytes {
  const lengths = readDeltas(reader, new Int32Array(count));
  const offsets = offsetsOf(count, (index) => lengths[index]);
  return new PackedBytes(take(reader, offsets[count]), offsets);
}

/** Each value starts with some bytes of the one before. */
function readPrefixedBytes(reader: Reader, count: number): PackedBytes {
  const prefixes = readDeltas(reader, new Int32Array(count));
  const suffixes = readLengthsThenBytes(reader, count);
  let previous = 0;
  const offsets = offsetsOf(count, (index) => {
    if (prefixes[index] < 0 || prefixes[index] > previous) throw new Error('a prefix is longer than its value');
    previous = prefixes[index] + suffixes.offsets[index + 1] - suffixes.offsets[index];
    return previous;
  });
  const bytes = new Uint8Array(offsets[count]);
  for (let index = 0; index < count; index++) {
    if (index > 0) bytes.copyWithin(offsets[index], offsets[index - 1], offsets[index - 1] + prefixes[index]);
    bytes.set(suffixes.at(index), offsets[index] + prefixes[index]);
  }
  return new PackedBytes(bytes, offsets);
}

/** Decodes the values of a page that are not NULL, in any encoding but a dictionary's. */
export function readValues(page: Uint8Array, encoding: Encoding, count: number, element: SchemaElement): Values {
  const { type = 'BYTE_ARRAY', type_length: width } = element;
  if (count === 0) return [];
  const reader = readerOf(page);
  const values = decode();
  // The library's views of a page can reach beyond it.
  if (reader.offset > page.length) throw new Error('a page is shorter than its contents');
  return values;

  function decode(): Values {
    switch (encoding) {
      case 'PLAIN':
        return type === 'BYTE_ARRAY' ? readPlainBytes(page, count) : readPlain(reader, type, count, width);
      case 'RLE':
        if (type !== 'BOOLEAN') break;
        return Array.from(readHybrid(takeSized(reader), 1, count, 1), Boolean);
      case 'DELTA_BINARY_PACKED':
        if (type !== 'INT32' && type !== 'INT64') break;
        return readDeltas(reader, type === 'INT32' ? new Int32Array(count) : new BigInt64Array(count));
      case 'DELTA_LENGTH_BYTE_ARRAY':
      case 'DELTA_BYTE_ARRAY':
        if (!type.endsWith('BYTE_ARRAY')) break;
        return (encoding === 'DELTA_BYTE_ARRAY' ? readPrefixedBytes : readLengthsThenBytes)(reader, count);
      case 'BYTE_STREAM_SPLIT':
        return byteStreamSplit(reader, count, type, width);
      case 'ALP':
        return alpDecode(reader, count, type);
    }
    throw new Error(`the encoding ${encoding} of ${type} is not supported`);
  }
}
