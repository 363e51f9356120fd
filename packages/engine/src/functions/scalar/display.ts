/** Numbers written for people to read. */
import { DatabaseError } from '../../errors.ts';
import { magnitude } from '../../types/integer.ts';
import { scalar } from '../define.ts';
import type { ScalarFunction } from '../function.ts';

const EIGHTHS = ['', ...'▏▎▍▌▋▊▉'];
const MAX_BAR_WIDTH = 1000;

/** The digit after the point is cut, not rounded. */
function byteSize(name: string, base: bigint, units: readonly string[], result: string): ScalarFunction {
  return scalar({
    name,
    signatures: ['BIGINT → VARCHAR'],
    description: `A number of bytes in ${units[0]}, ${units[1]} and so on.`,
    example: [`${name.split(',')[0]}(1500)`, result],
    total: true,
    apply(bytes: bigint) {
      const [sign, size] = [bytes < 0n ? '-' : '', magnitude(bytes)];
      const power = units.filter((_, index) => size >= base ** BigInt(index + 1)).length;
      if (power === 0) return `${bytes} byte${size === 1n ? '' : 's'}`;
      const count = size / base ** BigInt(power - 1);
      return `${sign}${count / base}.${((count % base) * 10n) / base} ${units[power - 1]}`;
    },
  });
}

function bar(value: number, min: number, max: number, width = 80): string {
  if (!(width >= 1 && width <= MAX_BAR_WIDTH)) {
    throw new DatabaseError('outOfRange', `The width of a bar must be from 1 to ${MAX_BAR_WIDTH}`);
  }
  const length = !(value > min) || Number.isNaN(max) ? 0 : value >= max ? width : (width * (value - min)) / (max - min);
  if (!Number.isFinite(length)) throw new DatabaseError('outOfRange', 'The length of a bar must be finite');
  const eighths = Math.floor(length * 8);
  return ('█'.repeat(eighths >> 3) + EIGHTHS[eighths & 7]).padEnd(width);
}

export const DISPLAY_FUNCTIONS = [
  byteSize('format_bytes, formatreadablesize', 1024n, ['KiB', 'MiB', 'GiB', 'TiB', 'PiB'], '1.4 KiB'),
  byteSize('formatreadabledecimalsize', 1000n, ['kB', 'MB', 'GB', 'TB', 'PB'], '1.5 kB'),
  scalar({
    name: 'bar',
    signatures: ['DOUBLE, DOUBLE, DOUBLE, DOUBLE? → VARCHAR'],
    description: 'A bar for a value between a minimum and a maximum, padded to a width, which is 80 if none is given.',
    example: ['bar(7, 0, 8, 4)', '███▌'],
    apply: bar,
  }),
  scalar({
    name: 'to_base',
    signatures: ['BIGINT, INTEGER, INTEGER? → VARCHAR'],
    description: 'The digits of a number in a base from 2 to 36, with zeros before them up to a length.',
    example: ['to_base(255, 16, 4)', '00FF'],
    apply(value: bigint, base: number, length = 0) {
      if (value < 0n || base < 2 || base > 36 || length < 0 || length > 64) {
        const message = 'to_base takes a number that is not negative, a base from 2 to 36 and a length up to 64';
        throw new DatabaseError('invalidParameter', message);
      }
      return value.toString(base).toUpperCase().padStart(length, '0');
    },
  }),
];
