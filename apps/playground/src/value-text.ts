import { cellText } from '@caraway/app-shared/format.ts';
import type { Value } from '@caraway/client';

/** A REAL arrives as a double, whose last digits mean nothing, so it gets the fewest that tell it from its neighbours. */
export function valueText(value: Value, type: string): string {
  if (type !== 'REAL' || typeof value !== 'number') return cellText(value);
  const roundings = Array.from({ length: 9 }, (_, index) => Number(value.toPrecision(index + 1)));
  return String(roundings.find((rounded) => Math.fround(rounded) === value) ?? value);
}
