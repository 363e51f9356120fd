/** Text as values, exactly as a cast from VARCHAR reads it. */
import { DatabaseError } from '../errors.ts';
import { fromInteger, holds } from './bounds.ts';
import { MAX_TIMESTAMP, MICROS_PER_DAY, MICROS_PER_SECOND, timeOf, validDate } from './calendar.ts';
import { magnitude, shiftDigits } from './integer.ts';
import { parseInterval } from './interval.ts';
import { findTimeZone } from './time-zone.ts';
import { isExactType, isZoned, MAX_PRECISION, type SqlType, scaleOf, typeName } from './type.ts';
import type { Value } from './value.ts';

const NUMBER = /^\s*([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?\s*$/i;
const DATE = /^\s*(-?\d{2,7})([-/\\ ])(\d\d?)\2(\d\d?)( \(BC\))?(?:[ T]\s*(\S.*)?)?$/i;
const TIME = /^(\d\d?):(\d\d?)(?::(\d\d?)(?:\.(\d*))?)?\s*(?:Z|UTC|([+-]\d\d)(?::?(\d\d))?(?::(\d\d))?)?$/i;

function withoutSeparators(text: string): string {
  return text.includes('_') ? text.replace(/(?<=\d)_(?=\d)/g, '') : text;
}

/** The number times 10^scale, rounded. */
function parseScaled(text: string, scale: number): bigint | undefined {
  const match = NUMBER.exec(withoutSeparators(text));
  if (!match) return undefined;
  const [, sign, whole, fraction = '', exponent = '0'] = match;
  const shift = scale + Number(exponent) - fraction.length;
  // Beyond these limits the result is zero or fits no type, so a huge exponent costs nothing.
  const limited = Math.max(-text.length - 1, Math.min(shift, MAX_PRECISION + 1));
  return shiftDigits(BigInt(sign + whole + fraction), limited);
}

function parseExact(text: string, type: SqlType): Value | undefined {
  const hasRadix = type.kind !== 'decimal' && /^0(x[\da-f]+|b[01]+)$/i.test(text);
  const integer = hasRadix ? BigInt(text) : parseScaled(text, scaleOf(type));
  return integer !== undefined && holds(type, integer) ? fromInteger(integer, type) : undefined;
}

function parseDouble(text: string): number | undefined {
  const digits = withoutSeparators(text);
  if (NUMBER.test(digits)) return Number(digits);
  const special = /^\s*([+-]?)(?:(nan)|inf|infinity)\s*$/i.exec(text);
  return special ? (special[2] ? Number.NaN : Number(`${special[1]}Infinity`)) : undefined;
}

function parseBoolean(text: string): boolean | undefined {
  return /^(t|true|y|yes|1)$/i.test(text) ? true : /^(f|false|n|no|0)$/i.test(text) ? false : undefined;
}

interface Clock {
  readonly micros: bigint;
  /** How far the written zone is ahead of UTC. */
  readonly offset: bigint;
}

function parseClock(text: string): Clock | undefined {
  const match = TIME.exec(text.trim());
  if (!match) return undefined;
  const [, hours, minutes, seconds = '0', fraction = '', zone = '0', zoneMinutes = '0', zoneSeconds = '0'] = match;
  const total = (h: string, m: string, s: string): bigint =>
    BigInt(Math.abs(Number(h)) * 3600 + Number(m) * 60 + Number(s)) * MICROS_PER_SECOND;
  const micros = total(hours, minutes, seconds) + BigInt(fraction.padEnd(6, '0').slice(0, 6));
  if (Number(minutes) > 59 || Number(seconds) > 59 || micros > MICROS_PER_DAY) return undefined;
  return { micros, offset: total(zone, zoneMinutes, zoneSeconds) * (zone.startsWith('-') ? -1n : 1n) };
}

function parseMoment(text: string): (Clock & { readonly days: number }) | undefined {
  const match = DATE.exec(/^\s*epoch\s*$/i.test(text) ? '1970-01-01' : text);
  if (!match) return undefined;
  const [, year, , month, day, beforeChrist, time] = match;
  const days = validDate(beforeChrist ? 1 - Number(year) : Number(year), Number(month), Number(day));
  const clock = time ? parseClock(time) : { micros: 0n, offset: 0n };
  return days === undefined || !clock ? undefined : { days, ...clock };
}

/** An offset from UTC counts only in an instant. */
function parseTimestamp(text: string, isInstant = false): bigint | undefined {
  const moment = parseMoment(text);
  if (!moment) return undefined;
  const micros = BigInt(moment.days) * MICROS_PER_DAY + moment.micros - (isInstant ? moment.offset : 0n);
  return magnitude(micros) <= MAX_TIMESTAMP ? micros : undefined;
}

/** An instant may end with the name of its zone. */
function parseInstant(text: string): bigint | undefined {
  const [, written = text, name] = /^(.*:.*\d) ([a-z][\w/+-]+)\s*$/i.exec(text) ?? [];
  const timestamp = parseTimestamp(written, true);
  if (timestamp === undefined || !name) return timestamp;
  const offset = findTimeZone(name)?.offsetOfLocal(timestamp);
  return offset === undefined || magnitude(timestamp - offset) > MAX_TIMESTAMP ? undefined : timestamp - offset;
}

function parseTime(text: string): bigint | undefined {
  const timestamp = parseTimestamp(text);
  return timestamp === undefined ? parseClock(text)?.micros : timeOf(timestamp);
}

/** ASCII, with `\xFF` for any byte. */
function parseBlob(text: string): Uint8Array | undefined {
  if (/\P{ASCII}|\\(?!x[\da-fA-F]{2})/u.test(text)) return undefined;
  const pieces = text.match(/\\x..|./gs) ?? [];
  return Uint8Array.from(pieces, (piece) => (piece.length > 1 ? Number(`0${piece.slice(1)}`) : piece.charCodeAt(0)));
}

/** The returned function gives undefined for text that is not a value of the type. */
export function parser(type: SqlType): (text: string) => Value | undefined {
  switch (type.kind) {
    case 'null':
      return () => undefined;
    case 'varchar':
      return (text) => text;
    case 'boolean':
      return parseBoolean;
    case 'double':
      return parseDouble;
    case 'real':
      return (text) => {
        const value = parseDouble(text);
        return value === undefined ? undefined : Math.fround(value);
      };
    case 'date':
      return (text) => parseMoment(text)?.days;
    case 'time':
      return parseTime;
    case 'timestamp':
      return isZoned(type) ? parseInstant : (text) => parseTimestamp(text);
    case 'interval':
      return parseInterval;
    case 'blob':
      return parseBlob;
    default:
      return (text) => parseExact(text, type);
  }
}

const EXPECTED_FORMS: Partial<Record<SqlType['kind'], string>> = {
  date: 'YYYY-MM-DD',
  time: 'HH:MM:SS',
  timestamp: 'YYYY-MM-DD HH:MM:SS',
  interval: '1 year 2 days 03:04:05',
};

export function parseValue(text: string, type: SqlType): Value {
  const value = parser(type)(text);
  if (value !== undefined) return value;
  const shown = `'${text.length > 80 ? `${text.slice(0, 80)}…` : text}'`;
  if (isExactType(type) && NUMBER.test(text)) {
    throw new DatabaseError('outOfRange', `${shown} is out of range for ${typeName(type)}`);
  }
  if ((type.kind === 'date' || type.kind === 'timestamp') && /^\s*[-+]?inf(inity)?\s*$/i.test(text)) {
    throw new DatabaseError('notSupported', `An infinite ${typeName(type)} is not supported`, {
      hint: "Use NULL, or a far day such as '9999-12-31'.",
    });
  }
  const form = EXPECTED_FORMS[type.kind];
  throw new DatabaseError(form ? 'invalidDatetime' : 'invalidText', `${shown} is not a valid ${typeName(type)}`, {
    hint: form && `Write it as ${form}.`,
  });
}
