import { type F64, type FunctionBuilder, f64, type I32, type I64, i8x16, i32, i64, v128 } from '../../../wasm/index.ts';
import {
  type Field,
  GREATEST,
  type Kernel,
  kernelOf,
  LEAST,
  MARK,
  powerOfTen,
  readDigits,
  SAFE_DIGITS,
  SCALE,
} from './field.ts';

/** Steps over a minus sign, and says whether there was one. */
function readSign({ code, address, length }: Field): I32 {
  const negative = code.let(i32.eq(i32.load8U(address), 0x2d));
  code.increment(address, negative);
  length.set(i32.sub(length, negative));
  return negative;
}

function readWhole(field: Field, count: I32): I64 {
  field.missIf(i32.gtU(i32.sub(count, 1), SAFE_DIGITS));
  field.missIf(i32.and(i32.eq(i32.load8U(field.address), 0x30), i32.gtU(count, 1)));
  const whole = readDigits(field, field.address, count);
  field.missIf(i64.lt(whole, 0));
  return whole;
}

/** All the digits as one integer, and how many of them come before and after the decimal mark. */
function readDecimal(field: Field): { digits: I64; before: I32; after: I32 } {
  const { code, address, length, options } = field;
  const mark = code.hoist(() => code.let(i8x16.splat(i32.load(options, MARK))));
  const marked = code.let(i32.ctz(i8x16.bitmask(i8x16.eq(v128.load(address), mark))));
  const before = code.let(i32.select(i32.ltU(marked, length), marked, length));
  const digits = code.let(readWhole(field, before));
  const after = code.let(i32.const(0));
  code.if(i32.ltU(before, length), () => {
    after.set(i32.sub(i32.sub(length, before), 1));
    field.missIf(i32.or(i32.eqz(after), i32.gtU(i32.add(after, i32.select(i64.eqz(digits), 0, before)), SAFE_DIGITS)));
    const fraction = readDigits(field, i32.add(i32.add(address, before), 1), after);
    digits.set(i64.add(i64.mul(digits, powerOfTen(field, after)), fraction));
  });
  return { digits, before, after };
}

function readScaled(field: Field): I64 {
  const { digits, before, after } = readDecimal(field);
  const scale = i32.load(field.options, SCALE);
  field.missIf(i32.or(i32.gtU(after, scale), i32.gtU(i32.add(before, scale), SAFE_DIGITS)));
  return i64.mul(digits, powerOfTen(field, i32.sub(scale, after)));
}

function exactKernel(width: number, readMagnitude: (field: Field) => I64): Kernel {
  return kernelOf(width, (field, target) => {
    const { code, options } = field;
    const negative = readSign(field);
    const magnitude = code.let(readMagnitude(field));
    const value = code.let(i64.select(negative, i64.sub(0, magnitude), magnitude));
    field.missIf(i32.or(i64.lt(value, i64.load(options, LEAST)), i64.gt(value, i64.load(options, GREATEST))));
    code.do(width === 4 ? i64.store32(target, value) : i64.store(target, value));
    if (width === 16) code.do(i64.store(target, i64.shr(value, 63), 8));
  });
}

/** What rounding took from `a * b`, exactly, by Dekker's splitting into halves. */
function productError(code: FunctionBuilder, a: F64, b: F64): F64 {
  const [[aHigh, aLow], [bHigh, bLow]] = [a, b].map((value) => {
    const spread = code.let(f64.mul(value, 2 ** 27 + 1));
    const high = code.let(f64.sub(spread, f64.sub(spread, value)));
    return [high, code.let(f64.sub(value, high))];
  });
  const terms = [f64.mul(aHigh, bLow), f64.mul(aLow, bHigh), f64.mul(aLow, bLow)];
  return terms.reduce((sum, term) => f64.add(sum, term), f64.sub(f64.mul(aHigh, bHigh), f64.mul(a, b)));
}

/** Takes a number only if the nearest double prints as the same digits. */
export const doubleKernel = kernelOf(8, (field, target) => {
  const { code } = field;
  const negative = readSign(field);
  const { digits, after } = readDecimal(field);
  const power = code.let(f64.fromI64(powerOfTen(field, after)));
  const rounded = code.let(f64.fromI64(digits));
  const value = code.let(f64.div(rounded, power));
  // Longer digits may have been rounded twice. The remainder of the division corrects that, except close to a tie.
  code.if(i64.ge(digits, 1e15), () => {
    field.missIf(i64.ge(digits, 1n << 62n));
    const lost = f64.fromI64(i64.sub(digits, i64.truncate(rounded)));
    const error = productError(code, value, power);
    const remainder = code.let(f64.add(f64.sub(f64.sub(rounded, f64.mul(value, power)), error), lost));
    const correctedBy = (slack: number): F64 => f64.add(value, f64.mul(f64.div(remainder, power), 1 + slack));
    const corrected = code.let(correctedBy(2 ** -30));
    field.missIf(f64.ne(corrected, correctedBy(-(2 ** -30))));
    field.missIf(f64.ge(f64.abs(f64.sub(remainder, f64.mul(f64.sub(corrected, value), power))), 0.499));
    value.set(corrected);
  });
  code.do(f64.store(target, f64.select(negative, f64.neg(value), value)));
});

/** By the width of the values, in bytes. */
export const integerKernels = new Map(
  [4, 8, 16].map((width) => [width, exactKernel(width, (field) => readWhole(field, field.length))]),
);
export const decimalKernels = new Map([8, 16].map((width) => [width, exactKernel(width, readScaled)]));
