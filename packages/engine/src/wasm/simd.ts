/** The fixed-width SIMD instructions. Comparisons are signed unless they end in `U`, and give all-ones lanes. */
import { type Code, codeOf, type Expr, type Input, unsignedLeb, type V128, type ValueType } from './code.ts';
import { binary, load, store, unary } from './instructions.ts';

const prefixed = (opcode: number): Code => [0xfd, unsignedLeb(opcode)];
const lanewise = (opcode: number) => binary('v128', 'v128', prefixed(opcode));
const convert = (opcode: number) => unary('v128', 'v128', prefixed(opcode));
const summarize = (opcode: number) => unary('v128', 'i32', prefixed(opcode));

function shift(opcode: number) {
  return (vector: V128, bits: Input<'i32'>): V128 => ({
    type: 'v128',
    code: [vector.code, codeOf('i32', bits), prefixed(opcode)],
  });
}

function extract<T extends ValueType>(type: T, opcode: number) {
  return (vector: V128, lane: number): Expr<T> => ({ type, code: [vector.code, prefixed(opcode), lane] });
}

/** The three narrow integer shapes have the same instructions at the same distances. */
function integerLanes(splat: number, firstTest: number, firstOperation: number) {
  return {
    splat: unary('i32', 'v128', prefixed(splat)),
    eq: lanewise(firstTest),
    ne: lanewise(firstTest + 1),
    lt: lanewise(firstTest + 2),
    ltU: lanewise(firstTest + 3),
    gt: lanewise(firstTest + 4),
    gtU: lanewise(firstTest + 5),
    le: lanewise(firstTest + 6),
    leU: lanewise(firstTest + 7),
    ge: lanewise(firstTest + 8),
    geU: lanewise(firstTest + 9),
    allTrue: summarize(firstOperation + 3),
    bitmask: summarize(firstOperation + 4),
    shl: shift(firstOperation + 11),
    shr: shift(firstOperation + 12),
    shrU: shift(firstOperation + 13),
    add: lanewise(firstOperation + 14),
    sub: lanewise(firstOperation + 17),
    min: lanewise(firstOperation + 22),
    minU: lanewise(firstOperation + 23),
    max: lanewise(firstOperation + 24),
  };
}

export const v128 = {
  const: (bytes: readonly number[]): V128 => ({ type: 'v128', code: [prefixed(12), bytes] }),
  load: load('v128', prefixed(0)),
  store: store('v128', prefixed(11)),
  not: convert(77),
  and: lanewise(78),
  andNot: lanewise(79),
  or: lanewise(80),
  xor: lanewise(81),
  /** Takes each bit from `whenSet` or `whenClear`, as that of `mask` says. */
  select: (mask: V128, whenSet: V128, whenClear: V128): V128 => ({
    type: 'v128',
    code: [whenSet.code, whenClear.code, mask.code, prefixed(82)],
  }),
  anyTrue: summarize(83),
};

export const i8x16 = { ...integerLanes(15, 35, 96), swizzle: lanewise(14), narrow: lanewise(101) };

export const i16x8 = {
  ...integerLanes(16, 45, 128),
  narrow: lanewise(133),
  /** Loads eight bytes and widens each. */
  loadWidened: load('v128', prefixed(1)),
  loadWidenedU: load('v128', prefixed(2)),
};

export const i32x4 = {
  ...integerLanes(17, 55, 160),
  extractLane: extract('i32', 27),
  /** Widens the first four 16-bit lanes. */
  widenLow: convert(167),
  loadWidened: load('v128', prefixed(3)),
  loadWidenedU: load('v128', prefixed(4)),
};

export const i64x2 = {
  splat: unary('i64', 'v128', prefixed(18)),
  extractLane: extract('i64', 29),
  loadWidened: load('v128', prefixed(5)),
  bitmask: summarize(196),
  add: lanewise(206),
  sub: lanewise(209),
  eq: lanewise(214),
  ne: lanewise(215),
  lt: lanewise(216),
  gt: lanewise(217),
  le: lanewise(218),
  ge: lanewise(219),
};

export const f64x2 = {
  splat: unary('f64', 'v128', prefixed(20)),
  eq: lanewise(71),
  ne: lanewise(72),
  lt: lanewise(73),
  gt: lanewise(74),
  le: lanewise(75),
  ge: lanewise(76),
};

/** Replaces one byte of a vector by the byte at an address. */
export function loadByteLane(vector: V128, lane: number, address: Input<'i32'>): V128 {
  return { type: 'v128', code: [codeOf('i32', address), vector.code, prefixed(84), 0, 0, lane] };
}

/** Picks sixteen of the thirty-two bytes of two vectors. */
export function shuffle(a: V128, b: V128, lanes: readonly number[]): V128 {
  return { type: 'v128', code: [a.code, b.code, prefixed(13), lanes] };
}
