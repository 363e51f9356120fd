import { DatabaseError } from '../../errors.ts';
import { MAX_PRECISION } from '../../types/type.ts';

const TOO_MANY_DIGITS = 10n ** BigInt(MAX_PRECISION);

/** Neither Parquet nor Arrow has 128-bit integers, so HUGEINT is written as DECIMAL(38,0). */
export function checkedDigits(value: bigint, column: string): bigint {
  if (value < TOO_MANY_DIGITS && value > -TOO_MANY_DIGITS) return value;
  const message = `${value} in column "${column}" has more than the ${MAX_PRECISION} digits that this format can hold`;
  throw new DatabaseError('outOfRange', message, { hint: 'Cast the column to VARCHAR.' });
}
