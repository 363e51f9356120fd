/** Routines over runs of bytes. They read whole words, up to 15 bytes past the end, and ignore what they find there. */
import { allocateIn } from '../memory/region.ts';
import { type I32, type I64, i8x16, i32, i64, routine, v128 } from '../wasm/index.ts';

/** 2^64 divided by the golden ratio. Multiplying by it carries every bit into the high ones. */
export const HASH_MULTIPLIER = 0x9e37_79b9_7f4a_7c15n;

/** The first `length` bytes at an address, for a length from 0 to 7. */
export function loadPrefix(address: I32, length: I32): I64 {
  return i64.and(i64.load(address), i64.sub(i64.shl(1, i64.extendU(i32.shl(length, 3))), 1));
}

/** The position of the first difference within `length` bytes, or at least `length` if there is none. */
const firstDifference = routine(['i32', 'i32', 'i32'], 'i32', (code, a, b, length) => {
  code.for(
    0,
    length,
    (position) => {
      const differing = code.let(
        i8x16.bitmask(i8x16.ne(v128.load(i32.add(a, position)), v128.load(i32.add(b, position)))),
      );
      code.if(differing, () => code.return(i32.add(position, i32.ctz(differing))));
    },
    16,
  );
  code.return(length);
});

/** `sameBytes(a, b, length)` */
export const sameBytes = routine(['i32', 'i32', 'i32'], 'i32', (code, a, b, length) => {
  code.return(i32.geU(firstDifference(a, b, length), length));
});

/** `compareBytes(a, aLength, b, bLength)` is negative, zero or positive. For UTF-8 that is code point order. */
export const compareBytes = routine(['i32', 'i32', 'i32', 'i32'], 'i32', (code, a, aLength, b, bLength) => {
  const shared = code.let(i32.select(i32.ltU(aLength, bLength), aLength, bLength));
  const position = code.let(firstDifference(a, b, shared));
  code.if(i32.geU(position, shared), () => code.return(i32.sub(aLength, bLength)));
  code.return(i32.sub(i32.load8U(i32.add(a, position)), i32.load8U(i32.add(b, position))));
});

/** `hashBytes(address, length)`. Its high bits are the well-mixed ones. */
export const hashBytes = routine(['i32', 'i32'], 'i64', (code, address, length) => {
  const hash = code.let(i64.extendU(length));
  const mix = (word: I64): void => hash.set(i64.mul(i64.xor(i64.rotl(hash, 29), word), HASH_MULTIPLIER));
  code.while(i32.geU(length, 8), () => {
    mix(i64.load(address));
    code.increment(address, 8);
    code.increment(length, -8);
  });
  mix(loadPrefix(address, length));
  code.return(hash);
});

/** `copyBytes(target, source, length)` may overwrite 15 bytes after the target's end. */
export const copyBytes = routine(['i32', 'i32', 'i32'], undefined, (code, target, source, length) => {
  code.for(
    0,
    length,
    (position) => code.do(v128.store(i32.add(target, position), v128.load(i32.add(source, position)))),
    16,
  );
});

/** `copyToRegion(region.address, source, length)` returns the address of the copy. */
export const copyToRegion = routine(['i32', 'i32', 'i32'], 'i32', (code, region, source, length) => {
  const target = code.let(allocateIn(region, length));
  // The source may be the piece just before the target: the bytes read past its end are never part of the copy.
  code.do(copyBytes(target, source, length));
  code.return(target);
});
