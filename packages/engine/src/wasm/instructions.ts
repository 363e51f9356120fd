/** The scalar instructions, named as in the WebAssembly text format. A final `U` means unsigned. */
import { type Code, codeOf, type Expr, type I32, type Input, unsignedLeb, type ValueType } from './code.ts';

/** An instruction that leaves nothing. `FunctionBuilder.do` puts it in a function. */
export interface Effect {
  readonly effect: Code;
}

export function unary<A extends ValueType, R extends ValueType>(operand: A, type: R, opcode: Code) {
  return (a: Input<A>): Expr<R> => ({ type, code: [codeOf(operand, a), opcode] });
}

export function binary<A extends ValueType, R extends ValueType>(operand: A, type: R, opcode: Code) {
  return (a: Input<A>, b: Input<A>): Expr<R> => ({ type, code: [codeOf(operand, a), codeOf(operand, b), opcode] });
}

export function load<R extends ValueType>(type: R, opcode: Code) {
  return (address: Input<'i32'>, offset = 0): Expr<R> => ({
    type,
    code: [codeOf('i32', address), opcode, 0, unsignedLeb(offset)],
  });
}

export function store<A extends ValueType>(type: A, opcode: Code) {
  return (address: Input<'i32'>, value: Input<A>, offset = 0): Effect => ({
    effect: [codeOf('i32', address), codeOf(type, value), opcode, 0, unsignedLeb(offset)],
  });
}

function common<T extends ValueType>(type: T) {
  return {
    const: (value: Input<T>): Expr<T> => ({ type, code: codeOf(type, value) }),
    /** Evaluates both values and takes no branch. */
    select: (condition: I32, whenTrue: Input<T>, whenFalse: Input<T>): Expr<T> => ({
      type,
      code: [codeOf(type, whenTrue), codeOf(type, whenFalse), condition.code, 0x1b],
    }),
  };
}

/** The two integer types have the same instructions in the same order. */
function integer<T extends 'i32' | 'i64'>(type: T, firstTest: number, firstOperation: number) {
  const test = (index: number) => binary(type, 'i32', firstTest + index);
  const operation = (index: number) => binary(type, type, firstOperation + index);
  return {
    ...common(type),
    eqz: unary(type, 'i32', firstTest),
    eq: test(1),
    ne: test(2),
    lt: test(3),
    ltU: test(4),
    gt: test(5),
    gtU: test(6),
    le: test(7),
    leU: test(8),
    ge: test(9),
    geU: test(10),
    clz: unary(type, type, firstOperation),
    ctz: unary(type, type, firstOperation + 1),
    popcnt: unary(type, type, firstOperation + 2),
    add: operation(3),
    sub: operation(4),
    mul: operation(5),
    div: operation(6),
    divU: operation(7),
    rem: operation(8),
    remU: operation(9),
    and: operation(10),
    or: operation(11),
    xor: operation(12),
    shl: operation(13),
    shr: operation(14),
    shrU: operation(15),
    rotl: operation(16),
  };
}

export const i32 = {
  ...integer('i32', 0x45, 0x67),
  load: load('i32', 0x28),
  load8: load('i32', 0x2c),
  load8U: load('i32', 0x2d),
  load16: load('i32', 0x2e),
  load16U: load('i32', 0x2f),
  store: store('i32', 0x36),
  store8: store('i32', 0x3a),
  store16: store('i32', 0x3b),
  wrap: unary('i64', 'i32', 0xa7),
  /** Saturates, and never traps. */
  truncate: unary('f64', 'i32', [0xfc, 2]),
};

export const i64 = {
  ...integer('i64', 0x50, 0x79),
  load: load('i64', 0x29),
  load8: load('i64', 0x30),
  load8U: load('i64', 0x31),
  load16: load('i64', 0x32),
  load16U: load('i64', 0x33),
  load32: load('i64', 0x34),
  load32U: load('i64', 0x35),
  store: store('i64', 0x37),
  store8: store('i64', 0x3c),
  store16: store('i64', 0x3d),
  store32: store('i64', 0x3e),
  extend: unary('i32', 'i64', 0xac),
  extendU: unary('i32', 'i64', 0xad),
  /** Saturates, and never traps. */
  truncate: unary('f64', 'i64', [0xfc, 6]),
  reinterpret: unary('f64', 'i64', 0xbd),
};

export const f64 = {
  ...common('f64'),
  load: load('f64', 0x2b),
  store: store('f64', 0x39),
  eq: binary('f64', 'i32', 0x61),
  ne: binary('f64', 'i32', 0x62),
  lt: binary('f64', 'i32', 0x63),
  gt: binary('f64', 'i32', 0x64),
  le: binary('f64', 'i32', 0x65),
  ge: binary('f64', 'i32', 0x66),
  abs: unary('f64', 'f64', 0x99),
  neg: unary('f64', 'f64', 0x9a),
  ceil: unary('f64', 'f64', 0x9b),
  floor: unary('f64', 'f64', 0x9c),
  trunc: unary('f64', 'f64', 0x9d),
  nearest: unary('f64', 'f64', 0x9e),
  sqrt: unary('f64', 'f64', 0x9f),
  add: binary('f64', 'f64', 0xa0),
  sub: binary('f64', 'f64', 0xa1),
  mul: binary('f64', 'f64', 0xa2),
  div: binary('f64', 'f64', 0xa3),
  min: binary('f64', 'f64', 0xa4),
  max: binary('f64', 'f64', 0xa5),
  copysign: binary('f64', 'f64', 0xa6),
  fromI32: unary('i32', 'f64', 0xb7),
  fromI64: unary('i64', 'f64', 0xb9),
  fromU64: unary('i64', 'f64', 0xba),
  reinterpret: unary('i64', 'f64', 0xbf),
  /** Rounds to the nearest 32-bit float. */
  roundToSingle: unary('f64', 'f64', [0xb6, 0xbb]),
};

type Address = Input<'i32'>;

export const memory = {
  /** Costs a call out of the module, so it suits long runs only. */
  copy: (target: Address, source: Address, length: Input<'i32'>): Effect => ({
    effect: [codeOf('i32', target), codeOf('i32', source), codeOf('i32', length), 0xfc, 10, 0, 0],
  }),
  fill: (target: Address, byte: Input<'i32'>, length: Input<'i32'>): Effect => ({
    effect: [codeOf('i32', target), codeOf('i32', byte), codeOf('i32', length), 0xfc, 11, 0],
  }),
};

/** The address of element `index` in an array whose elements are `width` bytes each. */
export function element(base: Address, index: Input<'i32'>, width: number): I32 {
  return i32.add(base, width === 1 ? index : i32.mul(index, width));
}

/** Calls the module's one imported function, through which generated code reaches JavaScript. */
export function callHost(callback: Input<'i32'>, argument: Input<'i32'>): I32 {
  return { type: 'i32', code: [codeOf('i32', callback), codeOf('i32', argument), 0x10, { kind: 'host' }] };
}
