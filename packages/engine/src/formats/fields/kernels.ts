/**
 * Parsers for the usual spelling of each type. What they accept, they read exactly as the slower parsers do, and
 * everything else they leave to those: spaces, signs of plus, leading zeros, exponents, other dates, and errors.
 */
import type { Arena } from '../../memory/arena.ts';
import { BOUNDS_64, clamp, limitsOf } from '../../types/bounds.ts';
import { DAYS_BEFORE_EPOCH, MICROS_PER_DAY } from '../../types/calendar.ts';
import { isExactType, type SqlType, scaleOf } from '../../types/type.ts';
import { plainFormat } from '../../vector/vector.ts';
import {
  element,
  type F64,
  type FunctionBuilder,
  f64,
  type I32,
  type I64,
  type Input,
  i8x16,
  i32,
  i64,
  type Local,
  routine,
  v128,
} from '../../wasm/index.ts';
import type { DecimalMark } from './field-table.ts';

/** The options block: i64 least, i64 greatest, u32 scale, u32 decimal mark, and the powers of ten as i64. */
const LEAST = 0;
const GREATEST = 8;
const SCALE = 16;
const MARK = 20;
const POWERS = 24;
/** Any number of this many digits fits 63 bits. */
const SAFE_DIGITS = 18;

interface Field {
  readonly code: FunctionBuilder;
  readonly address: Local<'i32'>;
  readonly length: Local<'i32'>;
  readonly options: I32;
  /** Leaves the field to the slower parser if the condition holds. */
  missIf(condition: I32): void;
}

/**
 * `kernel(fields, count, values, nulls, misses, options)` lists the rows that it left at `misses`, and returns how many
 * they are. An empty field is NULL.
 */
function kernelOf(width: number, parse: (field: Field, target: I32) => void) {
  return routine(
    ['i32', 'i32', 'i32', 'i32', 'i32', 'i32'],
    'i32',
    (code, fields, count, values, nulls, misses, options) => {
      const missed = code.let(i32.const(0));
      code.for(0, count, (row) =>
        code.block((done) => {
          const address = code.let(i32.load(element(fields, row, 8)));
          const length = code.let(i32.load(element(fields, row, 8), 4));
          code.do(i32.store8(i32.add(nulls, row), i32.eqz(length)));
          code.branch(done, i32.eqz(length));
          code.block((miss) => {
            const missIf = (condition: I32): void => code.branch(miss, condition);
            parse({ code, address, length, options, missIf }, code.let(element(values, row, width)));
            code.branch(done);
          });
          code.do(i32.store(element(misses, missed, 4), row));
          code.increment(missed);
        }),
      );
      code.return(missed);
    },
  );
}

export type Kernel = ReturnType<typeof kernelOf>;

const everyByte = (byte: bigint): bigint => byte * 0x0101_0101_0101_0101n;

/** Misses unless every byte of the word is from 0 to 9. */
function checkedDigits({ code, missIf }: Field, word: I64): I64 {
  const digits = code.let(word);
  missIf(i64.ne(i64.and(i64.or(digits, i64.add(digits, everyByte(0x76n))), everyByte(0x80n)), 0));
  return digits;
}

/** From 1 to 19 digits, eight at a time: neighbours are combined into pairs, then fours, then eights. */
function readDigits(field: Field, start: I32, count: I32): I64 {
  const { code } = field;
  const value = code.let(i64.const(0));
  const address = code.let(start);
  const end = code.let(i32.add(address, count));
  const taken = code.let(i32.add(i32.and(i32.sub(count, 1), 7), 1));
  code.loop((again) => {
    const aligned = i64.shl(i64.xor(i64.load(address), everyByte(0x30n)), i64.extendU(i32.sub(64, i32.shl(taken, 3))));
    const pairs = i64.and(i64.shrU(i64.mul(checkedDigits(field, aligned), 10 * 2 ** 8 + 1), 8), 0x00ff_00ff_00ff_00ffn);
    const fours = i64.and(i64.shrU(i64.mul(pairs, 100 * 2 ** 16 + 1), 16), 0x0000_ffff_0000_ffffn);
    value.set(i64.add(i64.mul(value, 1e8), i64.shrU(i64.mul(fours, 10_000 * 2 ** 32 + 1), 32)));
    code.increment(address, taken);
    taken.set(8);
    code.branch(again, i32.ltU(address, end));
  });
  return value;
}

const powerOfTen = ({ options }: Field, exponent: Input<'i32'>): I64 => i64.load(element(options, exponent, 8), POWERS);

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
const doubleKernel = kernelOf(8, (field, target) => {
  const { code } = field;
  const negative = readSign(field);
  const { digits, after } = readDecimal(field);
  const power = code.let(f64.fromI64(powerOfTen(field, after)));
  const rounded = code.let(f64.fromI64(digits));
  const value = code.let(f64.div(rounded, power));
  // Longer digits may have been rounded twice. The remainder of the division corrects that, except close to a tie.
  code.if(i64.ge(digits, 1e15), () => {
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

const wordOf = (text: string): bigint =>
  [...text].reduceRight((word, letter) => (word << 8n) | BigInt(letter.charCodeAt(0)), 0n);

/** The three numbers of eight bytes such as `12:34:56`. */
function readTriple(field: Field, address: I32, separator: string): I32[] {
  const digits = checkedDigits(field, i64.xor(i64.load(address), wordOf(`00${separator}00${separator}00`)));
  field.missIf(i64.ne(i64.and(digits, wordOf('\0\0\xff\0\0\xff')), 0));
  const pairs = field.code.let(i64.add(i64.mul(digits, 10), i64.shrU(digits, 8)));
  return [0, 24, 48].map((shift) => field.code.let(i32.and(i32.wrap(i64.shrU(pairs, shift)), 0xff)));
}

/** Two bits for each month, from 1: its days beyond 28 in a common year. */
const MONTH_LENGTHS = [3, 0, 3, 2, 3, 2, 3, 3, 2, 3, 2, 3].reduce(
  (bits, days, month) => bits | (days << (2 * month + 2)),
  0,
);

/** `YYYY-MM-DD` as days. */
function readDate(field: Field): I32 {
  const { code, address } = field;
  const [inCentury, month, day] = readTriple(field, i32.add(address, 2), '-');
  const lead = code.let(i32.wrap(checkedDigits(field, i64.xor(i64.load16U(address), wordOf('00')))));
  const century = code.let(i32.add(i32.mul(i32.and(lead, 0xff), 10), i32.shrU(lead, 8)));
  const isLeap = i32.eqz(i32.and(i32.select(inCentury, inCentury, century), 3));
  const extra = i32.add(i32.and(i32.shrU(MONTH_LENGTHS, i32.shl(month, 1)), 3), i32.and(isLeap, i32.eq(month, 2)));
  field.missIf(i32.or(i32.geU(i32.sub(month, 1), 12), i32.geU(i32.sub(day, 1), i32.add(extra, 28))));
  field.missIf(i32.eqz(century));
  // Years that start in March have their leap day last.
  const early = code.let(i32.ltU(month, 3));
  const year = code.let(i32.sub(i32.add(i32.mul(century, 100), inCentury), early));
  const centuries = code.let(i32.divU(year, 100));
  const years = i32.add(i32.sub(i32.shrU(i32.mul(year, 1461), 2), centuries), i32.shrU(centuries, 2));
  const months = i32.divU(i32.add(i32.mul(i32.add(month, i32.select(early, 9, -3)), 153), 2), 5);
  return code.let(i32.add(i32.add(years, months), i32.sub(day, 1 + DAYS_BEFORE_EPOCH)));
}

/** `HH:MM:SS` and up to six decimals, which are the rest of the field, as microseconds. */
function readClock(field: Field): I64 {
  const { code, address, length } = field;
  field.missIf(i32.gtU(i32.sub(length, 8), 7));
  const [hours, minutes, seconds] = readTriple(field, address, ':');
  field.missIf(i32.or(i32.gtU(hours, 23), i32.or(i32.gtU(minutes, 59), i32.gtU(seconds, 59))));
  const total = i32.add(i32.mul(i32.add(i32.mul(hours, 60), minutes), 60), seconds);
  const micros = code.let(i64.mul(i64.extendU(total), 1e6));
  code.if(i32.gtU(length, 8), () => {
    field.missIf(i32.or(i32.eq(length, 9), i32.ne(i32.load8U(address, 8), 0x2e)));
    const fraction = readDigits(field, i32.add(address, 9), i32.sub(length, 9));
    micros.set(i64.add(micros, i64.mul(fraction, powerOfTen(field, i32.sub(15, length)))));
  });
  return micros;
}

const KERNELS: Partial<Record<SqlType['kind'], Kernel>> = {
  double: doubleKernel,
  boolean: kernelOf(4, ({ code, address, length, missIf }, target) => {
    const spells = (word: string): I32 => {
      const lowered = i64.and(i64.or(i64.load(address), everyByte(0x20n)), wordOf('\xff'.repeat(word.length)));
      return i32.and(i32.eq(length, word.length), i64.eq(lowered, wordOf(word)));
    };
    missIf(i32.eqz(i32.or(spells('true'), spells('false'))));
    code.do(i32.store(target, i32.eq(length, 4)));
  }),
  date: kernelOf(4, (field, target) => {
    field.missIf(i32.ne(field.length, 10));
    field.code.do(i32.store(target, readDate(field)));
  }),
  time: kernelOf(8, (field, target) => field.code.do(i64.store(target, readClock(field)))),
  timestamp: kernelOf(8, (field, target) => {
    const { code, address, length } = field;
    field.missIf(i32.ltU(length, 10));
    const micros = code.let(i64.mul(i64.extend(readDate(field)), MICROS_PER_DAY));
    code.if(i32.gtU(length, 10), () => {
      field.missIf(i32.and(i32.ne(i32.load8U(address, 10), 0x20), i32.ne(i32.load8U(address, 10), 0x54)));
      const zulu = i32.eq(i32.load8U(i32.sub(i32.add(address, length), 1)), 0x5a);
      length.set(i32.sub(i32.sub(length, 11), zulu));
      code.increment(address, 11);
      micros.set(i64.add(micros, readClock(field)));
    });
    code.do(i64.store(target, micros));
  }),
};

const [NARROW_INTEGERS, INTEGERS, WIDE_INTEGERS] = [4, 8, 16].map((width) =>
  exactKernel(width, (field) => readWhole(field, field.length)),
);
const [DECIMALS, WIDE_DECIMALS] = [8, 16].map((width) => exactKernel(width, readScaled));

/** Marks NULLs, and leaves every other field to the slower parser. */
export const missEverything = kernelOf(0, ({ missIf }) => missIf(i32.const(1)));

/** `markMissing(fields, count, nulls)`, for text, which can be empty without being NULL. */
export const markMissing = routine(['i32', 'i32', 'i32'], undefined, (code, fields, count, nulls) => {
  code.for(0, count, (row) => code.do(i32.store8(i32.add(nulls, row), i32.eqz(i32.load(element(fields, row, 8))))));
});

export function kernelFor(type: SqlType): Kernel {
  const { storage } = plainFormat(type);
  if (type.kind === 'decimal') return storage === 'i64' ? DECIMALS : WIDE_DECIMALS;
  if (isExactType(type)) return storage === 'i32' ? NARROW_INTEGERS : storage === 'i64' ? INTEGERS : WIDE_INTEGERS;
  return KERNELS[type.kind] ?? missEverything;
}

/** Returns the address of a new options block. */
export function kernelOptions(arena: Arena, type: SqlType, mark: DecimalMark): number {
  const options = arena.allocate(POWERS + 8 * (SAFE_DIGITS + 1));
  const { view } = arena.heap;
  const { min, max } = isExactType(type) ? clamp(limitsOf(type), BOUNDS_64) : BOUNDS_64;
  view.setBigInt64(options + LEAST, min, true);
  view.setBigInt64(options + GREATEST, max, true);
  view.setUint32(options + SCALE, scaleOf(type), true);
  view.setUint32(options + MARK, mark.charCodeAt(0), true);
  for (let exponent = 0; exponent <= SAFE_DIGITS; exponent++) {
    view.setBigInt64(options + POWERS + 8 * exponent, 10n ** BigInt(exponent), true);
  }
  return options;
}
