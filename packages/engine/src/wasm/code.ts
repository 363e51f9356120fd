/** The tree that instructions are collected in. Branch depths and function indexes are resolved when it is encoded. */

export type ValueType = 'i32' | 'i64' | 'f64' | 'v128';

/** The target of a branch: the end of a block, or the start of a loop. */
export type Label = symbol;

/** A function with no state, copied into each module that calls it so that the compiler can inline it. */
export interface FunctionDefinition {
  readonly parameters: readonly ValueType[];
  readonly result: ValueType | undefined;
  readonly locals: readonly ValueType[];
  readonly body: Code;
}

export type Code =
  | number
  | readonly Code[]
  | { readonly kind: 'scope'; readonly label: Label | undefined; readonly body: Code }
  | { readonly kind: 'host' }
  | { readonly kind: 'depth'; readonly label: Label }
  | { readonly kind: 'index'; readonly callee: () => FunctionDefinition };

/** Code that leaves one value. It runs wherever, and as often as, it is used: `let` keeps a result. */
export interface Expr<T extends ValueType = ValueType> {
  readonly type: T;
  readonly code: Code;
}

export type I32 = Expr<'i32'>;
export type I64 = Expr<'i64'>;
export type F64 = Expr<'f64'>;
export type V128 = Expr<'v128'>;

/** An expression, or a JavaScript constant that stands for one. */
export type Input<T extends ValueType> =
  Expr<T> | (T extends 'v128' ? never : number) | (T extends 'i64' ? bigint : never);

export const TYPE_CODES: Readonly<Record<ValueType, number>> = { i32: 0x7f, i64: 0x7e, f64: 0x7c, v128: 0x7b };

export function unsignedLeb(value: number): Code {
  return value < 0x80 ? value : [(value & 0x7f) | 0x80, unsignedLeb(value >>> 7)];
}

function signedLeb(value: number): Code {
  return value >= -64 && value < 64 ? value & 0x7f : [(value & 0x7f) | 0x80, signedLeb(value >> 7)];
}

function signedLeb64(value: bigint): Code {
  return value >= -0x8000_0000n && value < 0x8000_0000n
    ? signedLeb(Number(value))
    : [Number(value & 0x7fn) | 0x80, signedLeb64(value >> 7n)];
}

/** The code of an input. Integer constants wrap, so unsigned ones can be written as they are. */
export function codeOf<T extends ValueType>(type: T, input: Input<T>): Code {
  if (typeof input === 'object') return input.code;
  if (type === 'i32') return [0x41, signedLeb(Number(input) | 0)];
  if (type === 'i64') return [0x42, signedLeb64(BigInt.asIntN(64, BigInt(input)))];
  return [0x44, ...new Uint8Array(Float64Array.of(Number(input)).buffer)];
}
