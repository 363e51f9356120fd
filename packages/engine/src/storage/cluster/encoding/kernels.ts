/** The loops that take values between vectors and the words and bytes that chunks are made of. */
import { BOUNDS_128 } from '../../../types/bounds.ts';
import { compare } from '../../../vector/compare.ts';
import { keep, loadScalar, storeScalar } from '../../../vector/scalar.ts';
import { copyBytes, loadPrefix } from '../../../vector/text.ts';
import { WIDTHS } from '../../../vector/vector.ts';
import { element, f64, type I32, i32, i64, routine } from '../../../wasm/index.ts';
import { family } from '../family.ts';

/** `countNulls(nulls, count)` */
export const countNulls = routine(['i32', 'i32'], 'i32', (code, nulls, count) => {
  const whole = code.let(i32.add(nulls, i32.and(count, -8)));
  const total = code.let(i64.popcnt(loadPrefix(whole, i32.and(count, 7))));
  code.for(nulls, whole, (address) => total.set(i64.add(total, i64.popcnt(i64.load(address)))), 8);
  code.return(i32.wrap(total));
});

const WORD_LOADS = { i8: i64.load8, i32: i64.load32, i64: i64.load };
export type WordStorage = keyof typeof WORD_LOADS;

/**
 * `gatherWords(storage)(values, stride, nulls, count, words)` widens values, of which one at least is not NULL. A NULL
 * repeats its neighbour, which widens neither the range of the values nor, by much, that of their deltas.
 */
export const gatherWords = family((storage: WordStorage) =>
  routine(['i32', 'i32', 'i32', 'i32', 'i32'], undefined, (code, values, stride, nulls, count, words) => {
    const first = code.let(i32.const(0));
    code.while(i32.load8U(i32.add(nulls, first)), () => code.increment(first));
    const word = code.let(WORD_LOADS[storage](i32.add(values, i32.mul(first, stride))));
    const hasNulls = code.let(i32.ne(nulls, 0));
    code.for(0, count, (row) => {
      const isNull = i32.and(hasNulls, i32.load8U(i32.add(nulls, row)));
      word.set(i64.select(isNull, word, WORD_LOADS[storage](values)));
      code.do(i64.store(element(words, row, 8), word));
      code.increment(values, stride);
    });
  }),
);

/** `findRange(storage)(values, nulls, count, range)` stores the least and the greatest value, 16 bytes apart. */
export const findRange = family((storage: 'i128' | 'f64') =>
  routine(['i32', 'i32', 'i32', 'i32'], undefined, (code, values, nulls, count, range) => {
    const load = (address: I32, offset = 0) => keep(code, loadScalar({ storage, bounds: BOUNDS_128 }, address, offset));
    const unset = code.let(i32.const(1));
    code.for(0, count, (row) =>
      code.if(i32.eqz(i32.load8U(i32.add(nulls, row))), () => {
        const value = load(element(values, row, WIDTHS[storage]));
        code.if(i32.or(unset, compare(code, 'lt', value, load(range))), () => storeScalar(code, storage, value, range));
        code.if(i32.or(unset, compare(code, 'gt', value, load(range, 16))), () =>
          storeScalar(code, storage, value, range, 16),
        );
        unset.set(0);
      }),
    );
  }),
);

/**
 * `scaleFloats(floats, count, factor, words)` multiplies floats into integers, and says whether dividing those gives
 * back every bit.
 */
export const scaleFloats = routine(['i32', 'i32', 'f64', 'i32'], 'i32', (code, floats, count, factor, words) => {
  code.for(0, count, (row) => {
    const float = code.let(f64.load(element(floats, row, 8)));
    const scaled = code.let(i64.truncate(f64.nearest(f64.mul(float, factor))));
    code.if(i64.ne(i64.reinterpret(f64.div(f64.fromI64(scaled), factor)), i64.reinterpret(float)), () =>
      code.return(0),
    );
    code.do(i64.store(element(words, row, 8), scaled));
  });
  code.return(1);
});

/** `unscaleFloats(words, count, factor)` works in place. */
export const unscaleFloats = routine(['i32', 'i32', 'f64'], undefined, (code, words, count, factor) => {
  code.for(0, count, (row) => {
    const address = code.let(element(words, row, 8));
    code.do(f64.store(address, f64.div(f64.fromI64(i64.load(address)), factor)));
  });
});

/** `measureText(values, count)` adds up the lengths in `text` storage. */
export const measureText = routine(['i32', 'i32'], 'f64', (code, values, count) => {
  const total = code.let(i64.const(0));
  code.for(0, count, (row) => total.set(i64.add(total, i64.load32U(element(values, row, 8), 4))));
  code.return(f64.fromI64(total));
});

/** `joinText(values, count, bytes, offsets, origin)` lays `text` end to end, with offsets that count from `origin`. */
export const joinText = routine(
  ['i32', 'i32', 'i32', 'i32', 'i32'],
  undefined,
  (code, values, count, bytes, offsets, origin) => {
    code.for(0, count, (row) => {
      const reference = code.let(element(values, row, 8));
      const length = code.let(i32.load(reference, 4));
      code.do(i32.store(element(offsets, row, 4), origin));
      code.do(copyBytes(bytes, i32.load(reference), length));
      code.increment(bytes, length);
      code.increment(origin, length);
    });
    code.do(i32.store(element(offsets, count, 4), origin));
  },
);
