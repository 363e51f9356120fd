/** What the Parquet and Arrow writers share. */
import { DatabaseError } from '../../errors.ts';
import type { Heap } from '../../memory/heap.ts';
import { BLOB, MAX_PRECISION } from '../../types/type.ts';
import type { Value } from '../../types/value.ts';
import { readValue } from '../../vector/values.ts';
import type { Vector } from '../../vector/vector.ts';

const TOO_MANY_DIGITS = 10n ** BigInt(MAX_PRECISION);

/** The values of a plain vector, with text left as its bytes. */
export function columnValues(heap: Heap, vector: Vector, count: number): Value[] {
  const source = vector.format.storage === 'text' ? { ...vector, format: { ...vector.format, type: BLOB } } : vector;
  return Array.from({ length: count }, (_, row) => readValue(heap, source, row));
}

/** Neither format has 128-bit integers, so HUGEINT is written as DECIMAL(38,0). */
export function checkedDigits(value: bigint, column: string): bigint {
  if (value < TOO_MANY_DIGITS && value > -TOO_MANY_DIGITS) return value;
  throw new DatabaseError(
    'outOfRange',
    `${value} in column "${column}" has more than the ${MAX_PRECISION} digits that this format can hold`,
    {
      hint: 'Cast the column to VARCHAR.',
    },
  );
}
