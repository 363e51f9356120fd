/** Decompression that checks every length. The libraries' own LZ4 and Snappy can be made to loop for ever. */
import { decompressZstd } from 'hyparquet-compressors';

const FRAME_MAGIC = 0x184d_2204;
const [HAS_DICTIONARY, HAS_CONTENT_SIZE, HAS_BLOCK_CHECKSUMS] = [0x01, 0x08, 0x10];
const STORED = 0x8000_0000;
const SHORTEST_MATCH = 4;
const ZSTD_SINGLE_SEGMENT = 0x20;
/** 128 MiB, the most that Zstandard's own decoder accepts unasked. */
const ZSTD_WINDOW_BITS = 27;
/** Up to this length, a loop is faster than a call. */
const SHORT_COPY = 32;

/** Bytes of a known number, made of literals and of matches with what is there already. */
class Output {
  private readonly bytes: Uint8Array;
  private end = 0;

  constructor(length: number) {
    this.bytes = new Uint8Array(length);
  }

  literal(input: Uint8Array, start: number, length: number): void {
    const { bytes, end } = this;
    if (!(start + length <= input.length && end + length <= bytes.length)) throw outOfBounds();
    if (length > SHORT_COPY) bytes.set(input.subarray(start, start + length), end);
    else for (let index = 0; index < length; index++) bytes[end + index] = input[start + index];
    this.end += length;
  }

  match(distance: number, length: number): void {
    const { bytes, end } = this;
    if (!(distance > 0 && distance <= end && end + length <= bytes.length)) throw outOfBounds();
    for (let index = end; index < end + length; index++) bytes[index] = bytes[index - distance];
    this.end += length;
  }

  finish(): Uint8Array {
    if (this.end !== this.bytes.length) throw new Error('compressed data has the wrong length');
    return this.bytes;
  }
}

function outOfBounds(): Error {
  return new Error('compressed data refers to bytes that it does not have');
}

function appendLz4Block(block: Uint8Array, output: Output): void {
  let position = 0;
  const lengthFrom = (half: number): number => {
    let length = half;
    for (let byte = half === 15 ? 255 : 0; byte === 255; length += byte) byte = block[position++];
    return length;
  };
  while (position < block.length) {
    const token = block[position++];
    const literals = lengthFrom(token >> 4);
    output.literal(block, position, literals);
    position += literals;
    if (position === block.length) return;
    const distance = block[position++] | (block[position++] << 8);
    output.match(distance, lengthFrom(token & 15) + SHORTEST_MATCH);
  }
}

/** The library moves the whole window that a frame asks for after each block. */
export function decodeZstd(frame: Uint8Array): Uint8Array {
  const [flags, window] = frame.subarray(4);
  if (!(flags & ZSTD_SINGLE_SEGMENT) && 10 + (window >> 3) > ZSTD_WINDOW_BITS) {
    throw new Error('a Zstandard window of more than 128 MiB is not supported');
  }
  return decompressZstd(frame);
}

export function decodeLz4Block(block: Uint8Array, length: number): Uint8Array {
  const output = new Output(length);
  appendLz4Block(block, output);
  return output.finish();
}

/** Arrow's LZ4, whose blocks refer back to one another. */
export function decodeLz4Frame(frame: Uint8Array, length: number): Uint8Array {
  const view = new DataView(frame.buffer, frame.byteOffset, frame.length);
  if (view.getUint32(0, true) !== FRAME_MAGIC) throw new Error('a buffer is not an LZ4 frame');
  const flags = frame[4];
  const output = new Output(length);
  let position = 7 + (flags & HAS_CONTENT_SIZE ? 8 : 0) + (flags & HAS_DICTIONARY ? 4 : 0);
  for (let header = view.getUint32(position, true); header !== 0; header = view.getUint32(position, true)) {
    const block = frame.subarray(position + 4, position + 4 + (header % STORED));
    if (header >= STORED) output.literal(block, 0, block.length);
    else appendLz4Block(block, output);
    position += 4 + block.length + (flags & HAS_BLOCK_CHECKSUMS ? 4 : 0);
  }
  return output.finish();
}

/** Parquet's older LZ4: blocks that each follow their two big-endian lengths, or from some writers one bare block. */
export function decodeLz4Hadoop(input: Uint8Array, length: number): Uint8Array {
  const view = new DataView(input.buffer, input.byteOffset, input.length);
  const blocks: Uint8Array[] = [];
  let [position, total] = [0, 0];
  while (position + 8 < input.length) {
    const end = position + 8 + view.getUint32(position + 4);
    total += view.getUint32(position);
    blocks.push(input.subarray(position + 8, end));
    position = end;
  }
  const output = new Output(length);
  for (const block of position === input.length && total === length ? blocks : [input]) appendLz4Block(block, output);
  return output.finish();
}

/** After the length, each element has its kind in the low two bits of a tag: a literal, or a match of three sizes. */
export function decodeSnappy(input: Uint8Array, length: number): Uint8Array {
  const output = new Output(length);
  let position = input.findIndex((byte) => byte < 0x80) + 1;
  const unsigned = (size: number): number => {
    let value = 0;
    for (let index = size - 1; index >= 0; index--) value = value * 256 + input[position + index];
    position += size;
    return value;
  };
  while (position < input.length) {
    const tag = input[position++];
    const high = tag >> 2;
    if ((tag & 3) === 0) {
      const literals = (high < 60 ? high : unsigned(high - 59)) + 1;
      output.literal(input, position, literals);
      position += literals;
    } else if ((tag & 3) === 1) {
      output.match((tag >> 5) * 256 + unsigned(1), (high & 7) + SHORTEST_MATCH);
    } else {
      output.match(unsigned((tag & 3) === 2 ? 2 : 4), high + 1);
    }
  }
  return output.finish();
}
