import { DatabaseError } from '../../errors.ts';
import type { Sealed } from './backend.ts';

const PRIME_1 = 0x9e3779b1 | 0;
const PRIME_2 = 0x85ebca77 | 0;

/** The round of xxHash32. It is one-to-one in each argument, so a change within one word is always noticed. */
function mix(state: number, word: number): number {
  const sum = (state + Math.imul(word, PRIME_2)) | 0;
  return Math.imul((sum << 13) | (sum >>> 19), PRIME_1);
}

/** A 32-bit checksum of `bytes`, which must start at a multiple of 4 in their buffer, and of an integer key. */
export function checksum(key: number, bytes: Uint8Array): number {
  const words = new Int32Array(bytes.buffer, bytes.byteOffset, (bytes.length >>> 4) * 4);
  // Four independent lanes keep the multiplier busy.
  let first = key | 0;
  let second = Math.floor(key / 2 ** 32) | 0;
  let third = bytes.length | 0;
  let fourth = PRIME_1;
  for (let index = 0; index < words.length; index += 4) {
    first = mix(first, words[index]);
    second = mix(second, words[index + 1]);
    third = mix(third, words[index + 2]);
    fourth = mix(fourth, words[index + 3]);
  }
  let sum = mix(mix(mix(mix(0, first), second), third), fourth);
  for (let index = words.byteLength; index < bytes.length; index++) sum = mix(sum, bytes[index]);
  return sum >>> 0;
}

/** Copies a view out of its buffer, since storing a view would store the whole buffer. */
export function ownBuffer(bytes: Uint8Array): Uint8Array {
  return bytes.length === bytes.buffer.byteLength ? bytes : new Uint8Array(bytes);
}

export function seal(key: number, bytes: Uint8Array): Sealed {
  return { checksum: checksum(key, bytes), bytes };
}

/** Returns the bytes that were sealed under `key`, or fails with XX001, naming the value as `what`. */
export function unseal(key: number, sealed: Sealed | undefined, what: string): Uint8Array {
  if (!sealed) throw corruption(`${what} ${key} is missing`);
  const { bytes } = sealed;
  if (bytes instanceof Uint8Array && bytes.byteOffset === 0 && checksum(key, bytes) === sealed.checksum) return bytes;
  throw corruption(`${what} ${key} is damaged`);
}

export function corruption(message: string, cause?: unknown): DatabaseError {
  return new DatabaseError('corrupt', message, { hint: 'Restore the database from a backup.', cause });
}
