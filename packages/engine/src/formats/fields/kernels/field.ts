/** The loop over a column of fields, and the reading of digits, which all the kernels share. */
import {
  element,
  type FunctionBuilder,
  type I32,
  type I64,
  type Input,
  i32,
  i64,
  type Local,
  routine,
} from '../../../wasm/index.ts';

/** The options block: i64 least, i64 greatest, u32 scale, u32 decimal mark, and the powers of ten as i64. */
export const LEAST = 0;
export const GREATEST = 8;
export const SCALE = 16;
export const MARK = 20;
export const POWERS = 24;
/** Any number of this many digits fits 63 bits. */
export const SAFE_DIGITS = 18;

export interface Field {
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
export function kernelOf(width: number, parse: (field: Field, target: I32) => void) {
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

export const everyByte = (byte: bigint): bigint => byte * 0x0101_0101_0101_0101n;

/** Misses unless every byte of the word is from 0 to 9. */
export function checkedDigits({ code, missIf }: Field, word: I64): I64 {
  const digits = code.let(word);
  missIf(i64.ne(i64.and(i64.or(digits, i64.add(digits, everyByte(0x76n))), everyByte(0x80n)), 0));
  return digits;
}

/** From 1 to 19 digits, eight at a time: neighbours are combined into pairs, then fours, then eights. */
export function readDigits(field: Field, start: I32, count: I32): I64 {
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

export const powerOfTen = ({ options }: Field, exponent: Input<'i32'>): I64 =>
  i64.load(element(options, exponent, 8), POWERS);

/** Up to eight characters as they lie in memory. */
export const wordOf = (text: string): bigint =>
  [...text].reduceRight((word, letter) => (word << 8n) | BigInt(letter.charCodeAt(0)), 0n);
