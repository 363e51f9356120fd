/** MD5 (RFC 1321), SHA-1 and SHA-256 (FIPS 180-4). The platform's `crypto.subtle` is asynchronous, and has no MD5. */

export type Digest = (bytes: Uint8Array) => Uint8Array;

/** Gives what a block adds to each word of the state. `words` holds its 16 words, and has room for 64 more. */
type Mixer = (state: Int32Array, words: Int32Array) => readonly number[];

const BLOCK_BYTES = 64;

const rotateLeft = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits));
const rotateRight = (word: number, bits: number): number => rotateLeft(word, 32 - bits);

/** All three pad the message with a 1 bit, zeros and its length, and differ in how they mix in a block. */
function digest(initial: ArrayLike<number>, littleEndian: boolean, mix: Mixer): Digest {
  const words = new Int32Array(80);
  return (bytes) => {
    const message = new Uint8Array(Math.ceil((bytes.length + 9) / BLOCK_BYTES) * BLOCK_BYTES);
    const view = new DataView(message.buffer);
    message.set(bytes);
    message[bytes.length] = 0x80;
    view.setBigUint64(message.length - 8, BigInt(bytes.length * 8), littleEndian);
    const state = Int32Array.from(initial);
    for (let start = 0; start < message.length; start += BLOCK_BYTES) {
      for (let word = 0; word < 16; word++) words[word] = view.getInt32(start + 4 * word, littleEndian);
      for (const [index, word] of mix(state, words).entries()) state[index] += word;
    }
    for (const [index, word] of state.entries()) view.setInt32(4 * index, word, littleEndian);
    return message.subarray(0, state.byteLength);
  };
}

const COUNTING_WORDS = [0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476];

export function md5(): Digest {
  const rotations = [7, 12, 17, 22, 5, 9, 14, 20, 4, 11, 16, 23, 6, 10, 15, 21];
  const sines = Int32Array.from({ length: 64 }, (_, step) => Math.abs(Math.sin(step + 1)) * 2 ** 32);
  return digest(COUNTING_WORDS, true, ([a, b, c, d], words) => {
    for (let step = 0; step < 64; step++) {
      const round = step >> 4;
      const mixed =
        round === 0 ? (b & c) | (~b & d) : round === 1 ? (d & b) | (~d & c) : round === 2 ? b ^ c ^ d : c ^ (b | ~d);
      const index = round === 0 ? step : round === 1 ? 5 * step + 1 : round === 2 ? 3 * step + 5 : 7 * step;
      const sum = a + mixed + sines[step] + words[index & 15];
      [a, d, c, b] = [d, c, b, (b + rotateLeft(sum, rotations[round * 4 + (step & 3)])) | 0];
    }
    return [a, b, c, d];
  });
}

export function sha1(): Digest {
  const constants = [2, 3, 5, 10].map((number) => Math.floor(Math.sqrt(number) * 2 ** 30));
  return digest([...COUNTING_WORDS, 0xc3d2e1f0], false, ([a, b, c, d, e], words) => {
    for (let step = 0; step < 80; step++) {
      if (step >= 16)
        words[step] = rotateLeft(words[step - 3] ^ words[step - 8] ^ words[step - 14] ^ words[step - 16], 1);
      const round = Math.floor(step / 20);
      const mixed = round === 0 ? (b & c) | (~b & d) : round === 2 ? (b & c) | (b & d) | (c & d) : b ^ c ^ d;
      [a, b, c, d, e] = [
        (rotateLeft(a, 5) + mixed + e + constants[round] + words[step]) | 0,
        a,
        rotateLeft(b, 30),
        c,
        d,
      ];
    }
    return [a, b, c, d, e];
  });
}

export function sha256(): Digest {
  const primes: number[] = [];
  for (let number = 2; primes.length < 64; number++) if (primes.every((prime) => number % prime)) primes.push(number);
  const fractionBits = (root: number): number => (root % 1) * 2 ** 32;
  const constants = Int32Array.from(primes, (prime) => fractionBits(Math.cbrt(prime)));
  const initial = primes.slice(0, 8).map((prime) => fractionBits(Math.sqrt(prime)));
  return digest(initial, false, ([a, b, c, d, e, f, g, h], words) => {
    for (let step = 16; step < 64; step++) {
      const [x, y] = [words[step - 15], words[step - 2]];
      const early = rotateRight(x, 7) ^ rotateRight(x, 18) ^ (x >>> 3);
      const late = rotateRight(y, 17) ^ rotateRight(y, 19) ^ (y >>> 10);
      words[step] = words[step - 16] + early + words[step - 7] + late;
    }
    for (let step = 0; step < 64; step++) {
      const chosen = (rotateRight(e, 6) ^ rotateRight(e, 11) ^ rotateRight(e, 25)) + ((e & f) ^ (~e & g));
      const majority = (rotateRight(a, 2) ^ rotateRight(a, 13) ^ rotateRight(a, 22)) + ((a & b) ^ (a & c) ^ (b & c));
      const sum = h + chosen + constants[step] + words[step];
      [a, b, c, d, e, f, g, h] = [(sum + majority) | 0, a, b, c, (d + sum) | 0, e, f, g];
    }
    return [a, b, c, d, e, f, g, h];
  });
}
