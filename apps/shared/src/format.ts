import type { Value } from '@caraway/client';

export function count(amount: number, noun: string): string {
  return `${amount.toLocaleString('en')} ${noun}${amount === 1 ? '' : 's'}`;
}

export function duration(milliseconds: number): string {
  return milliseconds < 1000 ? `${milliseconds.toFixed(1)} ms` : `${(milliseconds / 1000).toFixed(2)} s`;
}

export function cellText(value: Value): string {
  if (value === null) return 'NULL';
  if (!(value instanceof Uint8Array)) return String(value);
  return Array.from(value, (byte) => `\\x${byte.toString(16).padStart(2, '0').toUpperCase()}`).join('');
}

/** A REAL arrives as a double, whose last digits mean nothing, so it gets the fewest that tell it from its neighbours. */
export function valueText(value: Value, type: string): string {
  if (type !== 'REAL' || typeof value !== 'number') return cellText(value);
  const roundings = Array.from({ length: 9 }, (_, index) => Number(value.toPrecision(index + 1)));
  return String(roundings.find((rounded) => Math.fround(rounded) === value) ?? value);
}

export const isNumeric = (type: string) => /^(\w*INT|INTEGER|DECIMAL.*|REAL|FLOAT|DOUBLE)$/.test(type);

export const isTemporal = (type: string) => type === 'DATE' || type === 'TIMESTAMP';

/** A measurement for reading: whole numbers in full, and others to about three digits. */
export function numberText(value: number | bigint): string {
  const size = Math.abs(Number(value));
  if (size >= 1e21 || (size > 0 && size < 1e-6)) return Number(value).toExponential(2);
  if (size < 1) return value.toLocaleString('en', { maximumSignificantDigits: 3 });
  return value.toLocaleString('en', { maximumFractionDigits: size < 10 ? 2 : size < 1000 ? 1 : 0 });
}

/** An amount for an axis, such as 1.5M. */
export function shortNumberText(value: number): string {
  return value.toLocaleString('en', { notation: 'compact', maximumSignificantDigits: 6 });
}
