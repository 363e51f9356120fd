import { DatabaseError } from '../errors.ts';
import { fromInteger, holds, toInteger } from './bounds.ts';
import { dateOf, timeOf, timestampOf } from './calendar.ts';
import { formatter, formatValue } from './format.ts';
import { powerOfTen, roundHalfAway, roundHalfEven, shiftDigits } from './integer.ts';
import { parseValue } from './parse.ts';
import { isFloatType, isNumericType, type SqlType, scaleOf, typeName } from './type.ts';
import type { Value } from './value.ts';

/** Converts a value that is not NULL, or throws. */
export type Caster = (value: Value) => Value;

/** The greatest magnitude up to which each float type holds every integer. */
export const EXACT_DOUBLE = 2n ** 53n;
const EXACT_REAL = 2n ** 24n;

/** Rounds each 64-bit half and then their sum, which generated code can do too. */
function integerToDouble(integer: bigint): number {
  if (integer >> 64n === -1n) return Number(integer);
  return Number(BigInt.asUintN(64, integer)) + Number(integer >> 64n) * 2 ** 64;
}

/** The DOUBLE for `integer / 10^scale`. Where the integer has too many digits, whole and fraction convert apart. */
export function scaledToDouble(integer: bigint, scale: number): number {
  const unit = powerOfTen(scale);
  if (-EXACT_DOUBLE <= integer && integer <= EXACT_DOUBLE) return Number(integer) / Number(unit);
  return integerToDouble(integer / unit) + integerToDouble(integer % unit) / Number(unit);
}

function scaledToReal(integer: bigint, scale: number): number {
  const unit = powerOfTen(scale);
  const single = (part: bigint): number => Math.fround(integerToDouble(part));
  if (-EXACT_REAL <= integer && integer <= EXACT_REAL) return Math.fround(single(integer) / single(unit));
  return Math.fround(single(integer / unit) + Math.fround(single(integer % unit) / single(unit)));
}

function numericCaster(from: SqlType, to: SqlType): Caster {
  const outOfRange = (value: Value): never => {
    throw new DatabaseError('outOfRange', `${formatValue(value, from)} is out of range for ${typeName(to)}`);
  };
  const fit = (integer: bigint, value: Value): Value =>
    holds(to, integer) ? fromInteger(integer, to) : outOfRange(value);
  if (to.kind === 'boolean') return (value) => Number(value) !== 0;
  if (!isFloatType(from)) {
    if (to.kind === 'double') return (value) => scaledToDouble(toInteger(value), scaleOf(from));
    if (to.kind === 'real') return (value) => scaledToReal(toInteger(value), scaleOf(from));
    return (value) => fit(shiftDigits(toInteger(value), scaleOf(to) - scaleOf(from)), value);
  }
  if (to.kind === 'double') return (value) => value;
  if (to.kind === 'real') {
    return (value) => {
      const single = Math.fround(value as number);
      return Number.isFinite(single) === Number.isFinite(value) ? single : outOfRange(value);
    };
  }
  const unit = Number(powerOfTen(scaleOf(to)));
  const round = to.kind === 'decimal' ? roundHalfAway : roundHalfEven;
  return (value) => {
    const rounded = round((value as number) * unit);
    return Number.isFinite(rounded) ? fit(BigInt(rounded), value) : outOfRange(value);
  };
}

const isNumber = (type: SqlType): boolean => isNumericType(type) || type.kind === 'boolean';

export function canCast(from: SqlType, to: SqlType): boolean {
  if (from.kind === to.kind || from.kind === 'null' || from.kind === 'varchar' || to.kind === 'varchar') return true;
  if (from.kind === 'timestamp') return to.kind === 'date' || to.kind === 'time';
  return from.kind === 'date' ? to.kind === 'timestamp' : isNumber(from) && isNumber(to);
}

export function caster(from: SqlType, to: SqlType): Caster {
  if (!canCast(from, to)) throw new DatabaseError('cannotCast', `Cannot cast ${typeName(from)} to ${typeName(to)}`);
  if (from.kind === 'null' || (from.kind === to.kind && to.kind !== 'decimal')) return (value) => value;
  if (to.kind === 'varchar') return formatter(from);
  if (from.kind === 'varchar') return (value) => parseValue(value as string, to);
  if (to.kind === 'timestamp') return (value) => timestampOf(value as number);
  if (to.kind === 'date') return (value) => dateOf(value as bigint);
  if (to.kind === 'time') return (value) => timeOf(value as bigint);
  return numericCaster(from, to);
}

export function castValue(value: Value, from: SqlType, to: SqlType): Value {
  return value === null ? null : caster(from, to)(value);
}
