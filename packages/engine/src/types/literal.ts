import { fromInteger, holds } from './bounds.ts';
import { BIGINT, DOUBLE, decimal, HUGEINT, INTEGER, MAX_PRECISION, type SqlType } from './type.ts';
import type { Value } from './value.ts';

const INTEGER_TYPES = [INTEGER, BIGINT, HUGEINT];

/** A number as SQL text has it: the narrowest of INTEGER, BIGINT and HUGEINT, a DECIMAL of its digits, or a DOUBLE. */
export function numberLiteral(text: string): { readonly value: Value; readonly type: SqlType } {
  if (/e/i.test(text)) return { value: Number(text), type: DOUBLE };
  const point = text.indexOf('.');
  if (point < 0) {
    const integer = BigInt(text);
    const type = INTEGER_TYPES.find((candidate) => holds(candidate, integer));
    if (type) return { value: fromInteger(integer, type), type };
  } else {
    const precision = text.length - (text.startsWith('-') ? 2 : 1);
    const type = decimal(precision, text.length - point - 1);
    if (precision <= MAX_PRECISION) return { value: BigInt(text.slice(0, point) + text.slice(point + 1)), type };
  }
  return { value: Number(text), type: DOUBLE };
}
