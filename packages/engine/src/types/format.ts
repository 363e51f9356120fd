/** Values as text, exactly as a cast to VARCHAR gives them. */
import { civilFromDays, dateOf, MICROS_PER_SECOND, timeOf } from './calendar.ts';
import { magnitude } from './integer.ts';
import type { DecimalType, SqlType } from './type.ts';
import type { Interval, Value } from './value.ts';

export function padded(value: number | bigint, width = 2): string {
  return String(value).padStart(width, '0');
}

function formatDecimal(value: bigint, { precision, scale }: DecimalType): string {
  if (scale === 0) return String(value);
  const digits = padded(magnitude(value), Math.min(precision, scale + 1));
  return `${value < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

function formatDouble(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'nan' : value > 0 ? 'inf' : '-inf';
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0';
  const size = Math.abs(value);
  if (size < 1e-4 || size >= 1e16) return value.toExponential().replace(/e([+-])(\d)$/, 'e$10$2');
  return Number.isInteger(value) ? `${value}.0` : String(value);
}

/** With the fewest digits that read back as the same 32-bit float. */
function formatReal(value: number): string {
  for (let digits = 1; digits <= 9 && value !== 0; digits++) {
    const shortened = Number(value.toPrecision(digits));
    if (Math.fround(shortened) === value) return formatDouble(shortened);
  }
  return formatDouble(value);
}

export function formatDate(days: number): string {
  const { year, month, day } = civilFromDays(days);
  return `${padded(year > 0 ? year : 1 - year, 4)}-${padded(month)}-${padded(day)}${year > 0 ? '' : ' (BC)'}`;
}

export function formatTime(micros: bigint): string {
  const seconds = Number(micros / MICROS_PER_SECOND);
  const fraction = `.${padded(micros % MICROS_PER_SECOND, 6)}`.replace(/\.?0*$/, '');
  return `${padded(Math.floor(seconds / 3600))}:${padded(Math.floor(seconds / 60) % 60)}:${padded(seconds % 60)}${fraction}`;
}

export function formatTimestamp(micros: bigint): string {
  return `${formatDate(dateOf(micros))} ${formatTime(timeOf(micros))}`;
}

export function formatInterval({ months, days, micros }: Interval): string {
  const parts = Object.entries({ year: Math.trunc(months / 12), month: months % 12, day: days })
    .filter(([, count]) => count !== 0)
    .map(([unit, count]) => `${count} ${unit}${Math.abs(count) === 1 ? '' : 's'}`);
  if (micros !== 0n || parts.length === 0) parts.push((micros < 0n ? '-' : '') + formatTime(magnitude(micros)));
  return parts.join(' ');
}

export function hexByte(byte: number): string {
  return byte.toString(16).toUpperCase().padStart(2, '0');
}

function formatBlob(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => {
    const character = String.fromCharCode(byte);
    return /[^ -~]|["'\\]/.test(character) ? `\\x${hexByte(byte)}` : character;
  }).join('');
}

/** The returned function does not take NULL. */
export function formatter(type: SqlType): (value: Value) => string {
  switch (type.kind) {
    case 'decimal':
      return (value) => formatDecimal(value as bigint, type);
    case 'real':
      return (value) => formatReal(value as number);
    case 'double':
      return (value) => formatDouble(value as number);
    case 'date':
      return (value) => formatDate(value as number);
    case 'time':
      return (value) => formatTime(value as bigint);
    case 'timestamp':
      return (value) => formatTimestamp(value as bigint);
    case 'interval':
      return (value) => formatInterval(value as Interval);
    case 'blob':
      return (value) => formatBlob(value as Uint8Array);
    default:
      return String;
  }
}

export function formatValue(value: Value, type: SqlType): string {
  return value === null ? 'NULL' : formatter(type)(value);
}
