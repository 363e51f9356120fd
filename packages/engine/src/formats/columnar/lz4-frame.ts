/** The LZ4 frames of compressed Arrow files. Their blocks refer back to one another, unlike those of Parquet. */

const MAGIC = 0x184d_2204;
const [HAS_DICTIONARY, HAS_CONTENT_SIZE, HAS_BLOCK_CHECKSUMS] = [0x01, 0x08, 0x10];
const STORED = 0x8000_0000;
const SHORTEST_MATCH = 4;

/** Returns the new end of the output. */
function decodeBlock(block: Uint8Array, output: Uint8Array, start: number): number {
  let position = 0;
  let end = start;
  const lengthFrom = (half: number): number => {
    let length = half;
    for (let byte = half === 15 ? 255 : 0; byte === 255; length += byte) byte = block[position++];
    return length;
  };
  while (position < block.length) {
    const token = block[position++];
    const literals = lengthFrom(token >> 4);
    output.set(block.subarray(position, position + literals), end);
    position += literals;
    end += literals;
    if (position >= block.length) break;
    const distance = block[position++] | (block[position++] << 8);
    const matchEnd = end + lengthFrom(token & 15) + SHORTEST_MATCH;
    if (distance > end || !(matchEnd <= output.length)) throw new Error('an LZ4 match is out of bounds');
    for (; end < matchEnd; end++) output[end] = output[end - distance];
  }
  return end;
}

export function decodeLz4Frame(frame: Uint8Array, length: number): Uint8Array {
  const view = new DataView(frame.buffer, frame.byteOffset, frame.length);
  if (view.getUint32(0, true) !== MAGIC) throw new Error('a buffer is not an LZ4 frame');
  const flags = frame[4];
  const output = new Uint8Array(length);
  let position = 7 + (flags & HAS_CONTENT_SIZE ? 8 : 0) + (flags & HAS_DICTIONARY ? 4 : 0);
  let end = 0;
  for (let header = view.getUint32(position, true); header !== 0; header = view.getUint32(position, true)) {
    const block = frame.subarray(position + 4, position + 4 + (header % STORED));
    if (header >= STORED) output.set(block, end);
    end = header >= STORED ? end + block.length : decodeBlock(block, output, end);
    position += 4 + block.length + (flags & HAS_BLOCK_CHECKSUMS ? 4 : 0);
  }
  if (end !== length) throw new Error('an LZ4 frame has the wrong length');
  return output;
}
