/** Numbers as people and spreadsheets write them. */
import type { DecimalMark } from './field-table.ts';

/** A plain space separates thousands only before decimals. Otherwise it could be a telephone number. */
const GROUPED = {
  '.': /^[+-]?[1-9]\d{0,2}(?:([,'’\u00a0\u202f])\d{3}(?:\1\d{3})*(?:\.\d+)?|(?: \d{3})+\.\d+|(?:,\d\d)+,\d{3}(?:\.\d+)?)$/,
  ',': /^[+-]?[1-9]\d{0,2}(?:([.'’\u00a0\u202f])\d{3}(?:\1\d{3})*(?:,\d+)?|(?: \d{3})+,\d+)$/,
};
const PLAIN = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;
const SPECIAL = /^(NaN|nan|[+-]?(inf|Inf|Infinity|infinity))$/;
const EITHER_MARK = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
/** A sign of plus before this many digits is that of a telephone number. */
const TELEPHONE_DIGITS = 7;

/** The text with a decimal point and no thousands separators, or undefined if it has the other mark out of place. */
export function plainNumber(written: string, mark: DecimalMark): string | undefined {
  const text = written.trim().replace('\u2212', '-');
  const other = mark === '.' ? ',' : '.';
  const ungrouped = GROUPED[mark].test(text) ? text.replace(mark === '.' ? /[^\d.+-]/g : /[^\d,+-]/g, '') : text;
  return ungrouped.includes(other) ? undefined : ungrouped.replace(mark, '.');
}

/** Whether plain text is a number, and not a code such as `00501` or `41_10_1` that reading it as one would damage. */
export function isQuantity(text: string): boolean {
  const match = PLAIN.exec(text);
  if (!match) return SPECIAL.test(text);
  const [, sign, whole, fraction] = match;
  return !/^0\d/.test(whole) && !(sign === '+' && fraction === undefined && whole.length >= TELEPHONE_DIGITS);
}

/** Whether plain text has digits other than zero beyond `scale` decimals. */
export function exceedsScale(text: string, scale: number): boolean {
  const [, , whole = '', fraction = '', exponent = '0'] = PLAIN.exec(text) ?? [];
  return /[1-9]/.test((whole + fraction).slice(Math.max(0, whole.length + Number(exponent) + scale)));
}

function significantDigits(text: string): string {
  return text.replace(/e.*|\D/gi, '').replace(/^0+|0+$/g, '');
}

/** Whether the double that plain text was read as still has all its digits. */
export function keepsDigits(text: string, value: number): boolean {
  if (SPECIAL.test(text)) return true;
  const digits = significantDigits(text);
  if (digits === '' || digits === significantDigits(String(value))) return true;
  return digits.length <= 100 && digits === significantDigits(value.toPrecision(digits.length));
}

/** The marks with which text is a number. */
export function marksOf(text: string): DecimalMark[] {
  return (['.', ','] as const).filter((mark) => isQuantity(plainNumber(text, mark) ?? ''));
}

/** Whether text such as `1,234` is a different number with each mark. */
export function fitsEitherMark(text: string): boolean {
  return EITHER_MARK.test(text.trim());
}
