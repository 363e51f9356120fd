/** Routines over UTF-8 for the text functions. Like those of `vector/text.ts`, they read whole words past the end. */
import { BOUNDS_32 } from '../../types/bounds.ts';
import { VARCHAR } from '../../types/type.ts';
import { asI32, type IntegerScalar, type TextScalar } from '../../vector/scalar.ts';
import { copyBytes, sameBytes } from '../../vector/text.ts';
import { type I32, type I64, type Input, i8x16, i32, i64, routine, type V128, v128 } from '../../wasm/index.ts';
import type { EmitContext } from '../function.ts';

export const [MINUS, POINT, ZERO] = [0x2d, 0x2e, 0x30];

export const byteAt = (address: I32, position: Input<'i32'>): I32 => i32.load8U(i32.add(address, position));
const wordAt = (address: I32, position: I32): V128 => v128.load(i32.add(address, position));

/** One bit for each of the next sixteen bytes that is among the `remaining` ones. */
function within(remaining: I32): I32 {
  return i32.select(i32.ltU(remaining, 16), i32.sub(i32.shl(1, remaining), 1), 0xffff);
}

/** One bit for each byte that starts a character, which is any but 0x80 to 0xBF. */
function characterStarts(address: I32, position: I32, length: I32): I32 {
  return i32.and(
    i8x16.bitmask(i8x16.gt(wordAt(address, position), i8x16.splat(-65))),
    within(i32.sub(length, position)),
  );
}

export function lengthScalar(value: I32): IntegerScalar {
  return { lane: 'i32', value, bounds: { min: 0n, max: BOUNDS_32.max } };
}

/** `countCharacters(address, length)` */
export const countCharacters = routine(['i32', 'i32'], 'i32', (code, address, length) => {
  const count = code.local('i32');
  code.for(0, length, (position) => code.increment(count, i32.popcnt(characterStarts(address, position, length))), 16);
  code.return(count);
});

/** `skipCharacters(address, length, count)` gives how many bytes the first `count` characters take. */
export const skipCharacters = routine(['i32', 'i32', 'i32'], 'i32', (code, address, length, count) => {
  const step = (position: I32): void => {
    const starts = code.let(characterStarts(address, position, length));
    code.if(i32.ltU(count, i32.popcnt(starts)), () => {
      const isAscii = i32.eqz(i32.and(starts, i32.add(starts, 1)));
      code.if(isAscii, () => code.return(i32.add(position, count)));
      code.for(0, count, () => starts.set(i32.and(starts, i32.sub(starts, 1))));
      code.return(i32.add(position, i32.ctz(starts)));
    });
    count.set(i32.sub(count, i32.popcnt(starts)));
  };
  code.for(0, length, step, 16);
  code.return(length);
});

/**
 * `findBytes(address, length, needle, needleLength)` gives the position of the first match, or -1. Sixteen places are
 * tested at once for the needle's first and last byte, and only those that have both are compared in full.
 */
export const findBytes = routine(['i32', 'i32', 'i32', 'i32'], 'i32', (code, address, length, needle, needleLength) => {
  code.if(i32.eqz(needleLength), () => code.return(0));
  code.if(i32.ltU(length, needleLength), () => code.return(-1));
  const lastOffset = code.let(i32.sub(needleLength, 1));
  const places = code.let(i32.sub(length, lastOffset));
  const first = code.let(i8x16.splat(byteAt(needle, 0)));
  const last = code.let(i8x16.splat(byteAt(needle, lastOffset)));
  const step = (position: I32): void => {
    const hasLast = i8x16.eq(wordAt(address, i32.add(position, lastOffset)), last);
    const candidates = code.let(i8x16.bitmask(v128.and(i8x16.eq(wordAt(address, position), first), hasLast)));
    code.while(candidates, () => {
      const place = code.let(i32.add(position, i32.ctz(candidates)));
      code.if(i32.geU(place, places), () => code.return(-1));
      code.if(sameBytes(i32.add(address, place), needle, needleLength), () => code.return(place));
      candidates.set(i32.and(candidates, i32.sub(candidates, 1)));
    });
  };
  code.for(0, places, step, 16);
  code.return(-1);
});

/** `flipCase(target, source, length, a)` changes the case of the 26 letters from `a`. Nonzero if any byte is not ASCII. */
const flipCase = routine(['i32', 'i32', 'i32', 'i32'], 'i32', (code, target, source, length, firstLetter) => {
  const others = code.local('i32');
  const step = (position: I32): void => {
    const word = code.let(wordAt(source, position));
    const isLetter = i8x16.ltU(i8x16.sub(word, i8x16.splat(firstLetter)), i8x16.splat(26));
    code.do(v128.store(i32.add(target, position), v128.xor(word, v128.and(isLetter, i8x16.splat(0x20)))));
    others.set(i32.or(others, i32.and(i8x16.bitmask(word), within(i32.sub(length, position)))));
  };
  code.for(0, length, step, 16);
  code.return(others);
});

/** Defers text that is not ASCII. */
export function changeCase(call: EmitContext, { address, length }: TextScalar, to: 'lower' | 'upper'): TextScalar {
  const target = call.code.let(call.allocate(length));
  const others = call.code.let(flipCase(target, address, length, to === 'lower' ? 0x41 : 0x61));
  call.deferIf(i32.ne(others, 0));
  return { lane: 'text', address: target, length };
}

export function concatenate(call: EmitContext, pieces = call.arguments as readonly TextScalar[]): TextScalar {
  if (pieces.length === 1) return pieces[0];
  const { code } = call;
  const length = code.let(pieces.map((piece) => piece.length).reduce((sum, next) => i32.add(sum, next)));

  const address = code.let(call.allocate(length));
  const cursor = code.let(address);
  for (const piece of pieces) {
    code.do(copyBytes(cursor, piece.address, piece.length));
    code.increment(cursor, piece.length);
  }
  return { lane: 'text', address, length };
}

/** Whether `part` is at the start or the end of `text`. */
export function hasAffix({ code }: EmitContext, text: TextScalar, part: TextScalar, side: 'start' | 'end'): I32 {
  const address = side === 'start' ? text.address : i32.add(text.address, i32.sub(text.length, part.length));
  const found = code.let(i32.geU(text.length, part.length));
  code.if(found, () => found.set(sameBytes(address, part.address, part.length)));
  return found;
}

export function dropBytes({ code }: EmitContext, { address, length }: TextScalar, count: I32): TextScalar {
  const dropped = code.let(count);
  return { lane: 'text', address: code.let(i32.add(address, dropped)), length: code.let(i32.sub(length, dropped)) };
}

const MOST_PADDING = 1 << 16;

/** Pads with one ASCII character, or cuts. Defers any other filling, and a length that is not modest. */
export function pad(call: EmitContext, side: 'start' | 'end'): TextScalar {
  const { code } = call;
  const [text, wanted, fill = call.literal(' ', VARCHAR)] = call.arguments as [TextScalar, IntegerScalar, TextScalar?];
  const [count, filling] = [asI32(wanted), fill as TextScalar];
  call.deferIf(i32.or(i32.ne(filling.length, 1), i32.gtU(count, MOST_PADDING)));
  const kept = code.let(skipCharacters(text.address, text.length, count));
  const missing = code.let(i32.sub(count, countCharacters(text.address, kept)));
  const length = code.let(i32.add(kept, missing));
  const address = code.let(call.allocate(length));
  const filler = code.let(i8x16.splat(byteAt(filling.address, 0)));
  const writePadding = (start: I32): void =>
    code.for(0, missing, (position) => code.do(v128.store(i32.add(start, position), filler)), 16);
  if (side === 'start') writePadding(address);
  code.do(copyBytes(side === 'start' ? i32.add(address, missing) : address, text.address, kept));
  if (side === 'end') writePadding(i32.add(address, kept));
  return { lane: 'text', address, length };
}

/** A sign, a point and 19 digits. */
const MAX_NUMBER_LENGTH = 21;

/** Writes an integer, or a decimal of this scale. `leadingZero` says whether one below 1 has a digit before its point. */
export function numberToText(call: EmitContext, value: I64, scale: number, leadingZero: boolean): TextScalar {
  const { code } = call;
  const room = MAX_NUMBER_LENGTH + scale;
  const end = code.let(i32.add(call.allocate(room), room));
  const address = code.let(end);
  const prepend = (byte: Input<'i32'>): void => {
    code.increment(address, -1);
    code.do(i32.store8(address, byte));
  };
  const rest = code.let(i64.select(i64.lt(value, 0), i64.sub(0, value), value));
  const prependDigit = (): void => {
    prepend(i32.add(i32.wrap(i64.remU(rest, 10)), ZERO));
    rest.set(i64.divU(rest, 10));
  };
  if (scale > 0) {
    code.for(0, scale, prependDigit);
    prepend(POINT);
  }
  if (leadingZero) prependDigit();
  code.while(i64.ne(rest, 0), prependDigit);
  code.if(i64.lt(value, 0), () => prepend(MINUS));
  return { lane: 'text', address, length: i32.sub(end, address) };
}
