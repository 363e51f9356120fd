/**
 * A run of 64-bit integers in as few bits each as their spread needs. Everything that a chunk stores is made of these.
 *
 *     u8 bits | u8 delta | i64 base | i64 step | i64 start | a field of `bits` bits for each value, lowest bit first
 *
 * A value is `start + base + step * field`. In a delta stream it then becomes the `start` of the next. The arithmetic
 * wraps, so any integers survive, and a constant or an arithmetic progression takes no bits at all.
 */
import { BOUNDS_64 } from '../../../types/bounds.ts';
import { storeScalar } from '../../../vector/scalar.ts';
import type { IntegerStorage } from '../../../vector/vector.ts';
import { element, type FunctionBuilder, type I32, type I64, i32, i64, routine } from '../../../wasm/index.ts';
import { family } from '../family.ts';

const BITS = 0;
const DELTA = 1;
const BASE = 2;
const STEP = 10;
const START = 18;
const HEADER_BYTES = 26;
/** A wider field could straddle nine bytes, so it takes all 64 bits. */
const WIDEST_PACKED = 56;

/** The most bytes that packing `count` values touches. */
export function streamCapacity(count: number): number {
  return HEADER_BYTES + 8 * count + 8;
}

function forEachWord(code: FunctionBuilder, words: I32, count: I32, body: (word: I64) => void): void {
  const end = code.let(element(words, count, 8));
  code.for(words, end, (address) => body(code.let(i64.load(address))), 8);
}

/** The greatest common divisor of the distances from `least`, which are not all zero. */
const commonDivisor = routine(['i32', 'i32', 'i64'], 'i64', (code, words, count, least) => {
  const divisor = code.let(i64.const(0));
  forEachWord(code, words, count, (word) => {
    const rest = code.let(i64.sub(word, least));
    code.if(i64.ne(divisor, 0), () => rest.set(i64.remU(rest, divisor)));
    code.while(i64.ne(rest, 0), () => {
      const next = code.let(i64.remU(divisor, rest));
      divisor.set(rest);
      rest.set(next);
      code.if(i64.eq(divisor, 1), () => code.return(divisor));
    });
  });
  code.return(divisor);
});

/** Multiplying by an odd number's inverse modulo 2^64 divides by it exactly. Each round doubles the right bits. */
function inverse(code: FunctionBuilder, odd: I64): I64 {
  const result = code.let(odd);
  for (let round = 0; round < 5; round++) result.set(i64.mul(result, i64.sub(2, i64.mul(odd, result))));
  return result;
}

function bitsFor(code: FunctionBuilder, spread: I64): I64 {
  const bits = code.let(i64.sub(64, i64.clz(spread)));
  return code.let(i64.select(i64.gtU(bits, WIDEST_PACKED), 64, bits));
}

/** Writes the fields that the header at `stream` describes, and returns their end. */
const packFields = routine(['i32', 'i32', 'i32'], 'i32', (code, words, count, stream) => {
  const target = code.let(i32.add(stream, HEADER_BYTES));
  const bits = code.let(i32.load8U(stream, BITS));
  code.if(i32.eqz(bits), () => code.return(target));
  const carried = code.let(i64.sub(0, i64.load8U(stream, DELTA)));
  const base = code.let(i64.load(stream, BASE));
  const origin = code.let(i64.add(base, i64.load(stream, START)));
  const twos = code.let(i64.ctz(i64.load(stream, STEP)));
  const factor = inverse(code, code.let(i64.shrU(i64.load(stream, STEP), twos)));
  const kept = code.let(i64.select(i32.eq(bits, 64), 0, -1));
  const pending = code.let(i64.const(0));
  const filled = code.let(i32.const(0));
  forEachWord(code, words, count, (word) => {
    const field = i64.mul(i64.shrU(i64.sub(word, origin), twos), factor);
    pending.set(i64.or(pending, i64.shl(field, i64.extendU(filled))));
    origin.set(i64.add(base, i64.and(word, carried)));
    code.do(i64.store(target, pending));
    code.increment(filled, bits);
    code.increment(target, i32.shrU(filled, 3));
    pending.set(i64.and(i64.shrU(pending, i64.extendU(i32.and(filled, 56))), kept));
    filled.set(i32.and(filled, 7));
  });
  code.return(i32.add(target, i32.ne(filled, 0)));
});

/**
 * `packStream(words, count, stream, range)` packs at least one value and returns the end of the stream. It leaves the
 * least value, the greatest and, of two values or more, the least delta at `range`.
 */
export const packStream = routine(['i32', 'i32', 'i32', 'i32'], 'i32', (code, words, count, stream, range) => {
  const extremes = (first: I64) => {
    const least = code.let(first);
    const greatest = code.let(first);
    const include = (value: I64): void => {
      least.set(i64.select(i64.lt(value, least), value, least));
      greatest.set(i64.select(i64.gt(value, greatest), value, greatest));
    };
    return { least, greatest, include, spread: i64.sub(greatest, least) };
  };
  const first = code.let(i64.load(words));
  const values = extremes(first);
  const deltas = extremes(i64.sub(i64.load(words, 8), first));
  const previous = code.let(first);
  forEachWord(code, i32.add(words, 8), i32.sub(count, 1), (word) => {
    values.include(word);
    deltas.include(code.let(i64.sub(word, previous)));
    previous.set(word);
  });
  code.do(i64.store(range, values.least));
  code.do(i64.store(range, values.greatest, 8));
  code.do(i64.store(range, deltas.least, 16));

  const step = code.let(i64.const(1));
  code.if(i64.ne(values.spread, 0), () => step.set(commonDivisor(words, count, values.least)));
  const frameBits = bitsFor(code, i64.divU(values.spread, step));
  const deltaBits = bitsFor(code, i64.divU(deltas.spread, step));
  // A delta that wrapped would not be a multiple of the step.
  const delta = code.let(i32.and(i64.ltU(deltaBits, frameBits), i64.ltU(values.spread, 1n << 62n)));
  code.do(i64.store8(stream, i64.select(delta, deltaBits, frameBits), BITS));
  code.do(i32.store8(stream, delta, DELTA));
  code.do(i64.store(stream, i64.select(delta, deltas.least, values.least), BASE));
  code.do(i64.store(stream, step, STEP));
  code.do(i64.store(stream, i64.select(delta, i64.sub(first, deltas.least), 0), START));
  code.return(packFields(words, count, stream));
});

/**
 * `unpackStream(storage)(stream, count, target, stride, bias)` stores each value plus `bias`, and returns the end of
 * the stream.
 */
export const unpackStream = family((storage: IntegerStorage) =>
  routine(['i32', 'i32', 'i32', 'i32', 'i32'], 'i32', (code, stream, count, target, stride, bias) => {
    const fields = code.let(i32.add(stream, HEADER_BYTES));
    const bits = code.let(i32.load8U(stream, BITS));
    const mask = code.let(i64.select(i32.eq(bits, 64), -1, i64.sub(i64.shl(1, i64.extendU(bits)), 1)));
    const base = code.let(i64.load(stream, BASE));
    const step = code.let(i64.load(stream, STEP));
    const start = code.let(i64.add(i64.load(stream, START), i64.extendU(bias)));
    const end = code.let(i32.add(target, i32.mul(count, stride)));
    const position = code.let(i32.const(0));
    const unpack = (combine: (scaled: I64) => I64): void => {
      const storeNext = (address: I32): void => {
        const word = i64.load(i32.add(fields, i32.shrU(position, 3)));
        const field = i64.and(i64.shrU(word, i64.extendU(i32.and(position, 7))), mask);
        const value = code.let(combine(i64.mul(field, step)));
        storeScalar(code, storage, { lane: 'i64', value, bounds: BOUNDS_64 }, address);
        code.increment(position, bits);
      };
      code.for(target, end, storeNext, stride);
    };
    code.if(
      i32.load8U(stream, DELTA),
      () =>
        unpack((scaled) => {
          start.set(i64.add(start, i64.add(base, scaled)));
          return start;
        }),
      () => {
        base.set(i64.add(base, start));
        unpack((scaled) => i64.add(base, scaled));
      },
    );
    code.return(i32.add(fields, i32.shrU(i32.add(position, 7), 3)));
  }),
);
