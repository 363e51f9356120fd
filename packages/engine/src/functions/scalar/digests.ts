/** MD5 (RFC 1321), SHA-1 and SHA-256 (FIPS 180-4). The platform's `crypto.subtle` is asynchronous, and has no MD5. */

import { hexByte } from '../../types/format.ts';

/** Gives lower-case hexadecimal. */
export type Digest = (bytes: Uint8Array) => string;

/** Changes the working copy of the state by one block. `words` holds its 16 words, and has room for 64 more. */
type Mixer = (state: Int32Array, words: Int32Array) => void;

const BLOCK_BYTES = 64;

const rotateLeft = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits));
const rotateRight = (word: number, bits: number): number => rotateLeft(word, 32 - bits);

const HEX = Array.from({ length: 256 }, (_, byte) => hexByte(byte).toLowerCase());

/** All three pad the message with a 1 bit, zeros and its length, and differ in how they mix in a block. */
function digest(initial: ArrayLike<number>, littleEndian: boolean, mix: Mixer): Digest {
  const words = new Int32Array(80);
  const [state, working] = [new Int32Array(initial.length), new Int32Array(initial.length)];
  const shiftOf = (position: number): number => 8 * (littleEndian ? position & 3 : 3 - (position & 3));
  return (bytes) => {
    const { length } = bytes;
    const padded = Math.ceil((length + 9) / BLOCK_BYTES) * BLOCK_BYTES;
    state.set(initial);
    for (let start = 0; start < padded; start += BLOCK_BYTES) {
      words.fill(0, 0, 16);
      for (let at = start; at <= length && at < start + BLOCK_BYTES; at++)
        words[(at - start) >> 2] |= (at < length ? bytes[at] : 0x80) << shiftOf(at);
      if (start + BLOCK_BYTES === padded) {
        words[littleEndian ? 14 : 15] = length * 8;
        words[littleEndian ? 15 : 14] = length / 2 ** 29;
      }
      working.set(state);
      mix(working, words);
      for (let word = 0; word < state.length; word++) state[word] += working[word];
    }
    let text = '';
    for (let at = 0; at < state.byteLength; at++) text += HEX[(state[at >> 2] >>> shiftOf(at)) & 0xff];
    return text;
  };
}

/** Moves each word of the state one place on, and puts `first` in front. */
function shiftIn(state: Int32Array, first: number): void {
  for (let word = state.length - 1; word > 0; word--) state[word] = state[word - 1];
  state[0] = first;
}

const COUNTING_WORDS = [0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476];

export function md5(): Digest {
  const rotations = [7, 12, 17, 22, 5, 9, 14, 20, 4, 11, 16, 23, 6, 10, 15, 21];
  const sines = Int32Array.from({ length: 64 }, (_, step) => Math.abs(Math.sin(step + 1)) * 2 ** 32);
  return digest(COUNTING_WORDS, true, (state, words) => {
    let [a, b, c, d] = [state[0], state[1], state[2], state[3]];
    for (let step = 0; step < 64; step++) {
      const round = step >> 4;
      const mixed =
        round === 0 ? (b & c) | (~b & d) : round === 1 ? (d & b) | (~d & c) : round === 2 ? b ^ c ^ d : c ^ (b | ~d);
      const index = round === 0 ? step : round === 1 ? 5 * step + 1 : round === 2 ? 3 * step + 5 : 7 * step;
      const sum = (a + mixed + sines[step] + words[index & 15]) | 0;
      a = d;
      d = c;
      c = b;
      b = (b + rotateLeft(sum, rotations[round * 4 + (step & 3)])) | 0;
    }
    state.set([a, b, c, d]);
  });
}

export function sha1(): Digest {
  const constants = [2, 3, 5, 10].map((number) => Math.floor(Math.sqrt(number) * 2 ** 30));
  return digest([...COUNTING_WORDS, 0xc3d2e1f0], false, (state, words) => {
    for (let step = 0; step < 80; step++) {
      if (step >= 16)
        words[step] = rotateLeft(words[step - 3] ^ words[step - 8] ^ words[step - 14] ^ words[step - 16], 1);
      const b = state[1];
      const c = state[2];
      const d = state[3];
      const round = Math.floor(step / 20);
      const mixed = round === 0 ? (b & c) | (~b & d) : round === 2 ? (b & c) | (b & d) | (c & d) : b ^ c ^ d;
      shiftIn(state, rotateLeft(state[0], 5) + mixed + state[4] + constants[round] + words[step]);
      state[2] = rotateLeft(b, 30);
    }
  });
}

export function sha256(): Digest {
  const primes: number[] = [];
  for (let number = 2; primes.length < 64; number++) if (primes.every((prime) => number % prime)) primes.push(number);
  const fractionBits = (root: number): number => (root % 1) * 2 ** 32;
  const constants = Int32Array.from(primes, (prime) => fractionBits(Math.cbrt(prime)));
  const initial = primes.slice(0, 8).map((prime) => fractionBits(Math.sqrt(prime)));
  return digest(initial, false, (state, words) => {
    for (let step = 16; step < 64; step++) {
      const x = words[step - 15];
      const y = words[step - 2];
      const early = rotateRight(x, 7) ^ rotateRight(x, 18) ^ (x >>> 3);
      const late = rotateRight(y, 17) ^ rotateRight(y, 19) ^ (y >>> 10);
      words[step] = words[step - 16] + early + words[step - 7] + late;
    }
    for (let step = 0; step < 64; step++) {
      const a = state[0];
      const e = state[4];
      const choice = (e & state[5]) ^ (~e & state[6]);
      const majority = (a & state[1]) ^ (a & state[2]) ^ (state[1] & state[2]);
      const spread = rotateRight(e, 6) ^ rotateRight(e, 11) ^ rotateRight(e, 25);
      const sum = state[7] + spread + choice + constants[step] + words[step];
      shiftIn(state, sum + majority + (rotateRight(a, 2) ^ rotateRight(a, 13) ^ rotateRight(a, 22)));
      state[4] += sum;
    }
  });
}
