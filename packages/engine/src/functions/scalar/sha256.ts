/** The SHA-256 digest of FIPS 180-4. The platform's `crypto.subtle` is asynchronous. */

const BLOCK_BYTES = 64;

const PRIMES: number[] = [];
for (let number = 2; PRIMES.length < 64; number++) if (PRIMES.every((prime) => number % prime)) PRIMES.push(number);

const fractionBits = (root: number): number => (root % 1) * 2 ** 32;
const ROUND_CONSTANTS = Int32Array.from(PRIMES, (prime) => fractionBits(Math.cbrt(prime)));
const INITIAL_STATE = Int32Array.from(PRIMES.slice(0, 8), (prime) => fractionBits(Math.sqrt(prime)));

const rotate = (word: number, bits: number): number => (word >>> bits) | (word << (32 - bits));

/** `words` holds a block, and has room for the 48 words that are derived from it. */
function mixBlock(state: Int32Array, words: Int32Array): void {
  for (let step = 16; step < 64; step++) {
    const [x, y] = [words[step - 15], words[step - 2]];
    const mixed = (rotate(x, 7) ^ rotate(x, 18) ^ (x >>> 3)) + (rotate(y, 17) ^ rotate(y, 19) ^ (y >>> 10));
    words[step] = words[step - 16] + words[step - 7] + mixed;
  }
  let [a, b, c, d, e, f, g, h] = state;
  for (let step = 0; step < 64; step++) {
    const chosen = (rotate(e, 6) ^ rotate(e, 11) ^ rotate(e, 25)) + ((e & f) ^ (~e & g));
    const majority = (rotate(a, 2) ^ rotate(a, 13) ^ rotate(a, 22)) + ((a & b) ^ (a & c) ^ (b & c));
    const sum = h + chosen + ROUND_CONSTANTS[step] + words[step];
    [a, b, c, d, e, f, g, h] = [(sum + majority) | 0, a, b, c, (d + sum) | 0, e, f, g];
  }
  for (const [index, word] of [a, b, c, d, e, f, g, h].entries()) state[index] += word;
}

export function sha256(bytes: Uint8Array): Uint8Array {
  const message = new Uint8Array(Math.ceil((bytes.length + 9) / BLOCK_BYTES) * BLOCK_BYTES);
  const view = new DataView(message.buffer);
  message.set(bytes);
  message[bytes.length] = 0x80;
  view.setBigUint64(message.length - 8, BigInt(bytes.length * 8));
  const [state, words] = [INITIAL_STATE.slice(), new Int32Array(64)];
  for (let start = 0; start < message.length; start += BLOCK_BYTES) {
    for (let word = 0; word < 16; word++) words[word] = view.getInt32(start + 4 * word);
    mixBlock(state, words);
  }
  return Uint8Array.from({ length: 32 }, (_, byte) => state[byte >> 2] >>> (24 - 8 * (byte & 3)));
}
