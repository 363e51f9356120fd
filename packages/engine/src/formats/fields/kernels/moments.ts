import { DAYS_BEFORE_EPOCH, MICROS_PER_DAY, MICROS_PER_MINUTE } from '../../../types/calendar.ts';
import { type I32, type I64, i32, i64 } from '../../../wasm/index.ts';
import { checkedDigits, type Field, kernelOf, powerOfTen, readDigits, wordOf } from './field.ts';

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

const isByte = (address: I32, character: string): I32 => i32.eq(i32.load8U(address), character.charCodeAt(0));

/** Takes `+HH` or `+HH:MM` off the end of a time, if it is there, and gives its minutes. */
function readOffset(field: Field): I32 {
  const { code, address, length } = field;
  const minutes = code.let(i32.const(0));
  const end = code.let(i32.add(address, length));
  const start = code.let(i32.sub(end, i32.select(isByte(i32.sub(end, 3), ':'), 6, 3)));
  code.if(i32.and(i32.gt(length, 8), i32.or(isByte(start, '+'), isByte(start, '-'))), () => {
    const pairAt = (at: I32): I32 => i32.wrap(readDigits(field, at, i32.const(2)));
    minutes.set(i32.mul(pairAt(i32.add(start, 1)), 60));
    code.if(i32.eq(i32.sub(end, start), 6), () => code.increment(minutes, pairAt(i32.add(start, 4))));
    minutes.set(i32.select(isByte(start, '-'), i32.sub(0, minutes), minutes));
    length.set(i32.sub(start, address));
  });
  return minutes;
}

export const dateKernel = kernelOf(4, (field, target) => {
  field.missIf(i32.ne(field.length, 10));
  field.code.do(i32.store(target, readDate(field)));
});

export const timeKernel = kernelOf(8, (field, target) => field.code.do(i64.store(target, readClock(field))));

export const [timestampKernel, zonedKernel] = [false, true].map((zoned) =>
  kernelOf(8, (field, target) => {
    const { code, address, length } = field;
    field.missIf(i32.ltU(length, 10));
    const micros = code.let(i64.mul(i64.extend(readDate(field)), MICROS_PER_DAY));
    code.if(i32.gtU(length, 10), () => {
      field.missIf(i32.eqz(i32.or(isByte(i32.add(address, 10), ' '), isByte(i32.add(address, 10), 'T'))));
      const zulu = code.let(isByte(i32.sub(i32.add(address, length), 1), 'Z'));
      length.set(i32.sub(i32.sub(length, 11), zulu));
      code.increment(address, 11);
      if (zoned) {
        code.if(i32.eqz(zulu), () =>
          micros.set(i64.sub(micros, i64.mul(i64.extend(readOffset(field)), MICROS_PER_MINUTE))),
        );
      }
      micros.set(i64.add(micros, readClock(field)));
    });
    code.do(i64.store(target, micros));
  }),
);
