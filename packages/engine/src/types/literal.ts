import { fromInteger, holds } from './bounds.ts';
import { BIGINT, DOUBLE, decimal, HUGEINT, INTEGER, MAX_PRECISION, type SqlType } from './type.ts';
import type { Value } from './value.ts';

/** A number as SQL text has it: the narrowest of INTEGER, BIGINT and HUGEINT, a DECIMAL of its digits, or a DOUBLE. */
export function numberLiteral(text: string): { readonly value: Value; readonly type: SqlType } {
  const match = /^(-?)(\d*)(?:\.(\d*))?$/.exec(text);
  if (match) {
    const [, sign, whole, fraction] = match;
    const digits = whole + (fraction ?? '');
    const integer = BigInt(sign + digits);
    if (fraction === undefined) {
      const type = [INTEGER, BIGINT, HUGEINT].find((candidate) => holds(candidate, integer));
      if (type) return { value: fromInteger(integer, type), type };
    } else if (digits.length <= MAX_PRECISION) {
      return { value: integer, type: decimal(digits.length, fraction.length) };
    }
  }
  return { value: Number(text), type: DOUBLE };
}
